import fs from "node:fs";
import path from "node:path";
import type { ArtifactLocation } from "sarif";
import { findRoot, toWorkspacePath } from "../../project/root.js";

function holds(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}

/** The repository that the command runs in, so that a submodule's files keep their prefix, or else that of the files. */
export function sourceRootOf(files: string[], cwd: string): string {
  const here = findRoot(cwd, cwd);
  if (fs.existsSync(path.join(here, ".git")) && files.every((file) => holds(here, file))) return here;
  let common = files[0] === undefined ? cwd : path.dirname(files[0]);
  for (const file of files) {
    while (!holds(common, file) && common !== path.dirname(common)) common = path.dirname(common);
  }
  return findRoot(common, cwd);
}

/** The root itself is left out, so that the log is the same in every checkout. */
export function artifactAt(root: string, filePath: string): ArtifactLocation {
  const uri = toWorkspacePath(root, filePath).split("/").map(encodeURIComponent).join("/");
  return { uri, uriBaseId: "%SRCROOT%" };
}
