import fs from "node:fs";
import path from "node:path";
import picomatch from "picomatch";
import { folderOf, isInside, isSourceFile, upFrom } from "../project/paths.js";
import { isExcluded, knowIncluded } from "../eslint/ignores.js";
import { staticOrigin } from "../project/static-files.js";
import { findRoot } from "../project/root.js";
import { isDiskAssumedStill, openFile } from "../project/open.js";
import { settingsFor } from "../project/configuration/lookup.js";
import type { Workspace } from "../project/workspace.js";

function isFile(absolute: string): boolean {
  try {
    return fs.statSync(absolute).isFile();
  } catch {
    return false; // A dangling or looping link.
  }
}

/** Like ESLint's own search, it does not follow links to folders. */
function walkSources(top: string): string[] {
  const files: string[] = [];
  const folders = [top];
  for (const folder of folders) {
    for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
      const absolute = path.join(folder, entry.name);
      if (entry.isDirectory() && !isExcluded(absolute + path.sep)) folders.push(absolute);
      else if (isSourceFile(entry.name) && (entry.isFile() || isFile(absolute))) files.push(absolute);
    }
  }
  return files;
}

/** Empty if another repository lies inside this one, since what is excluded there is for its own root to say. */
function ownSources(workspace: Workspace): string[] {
  const files = workspace.files();
  const isRepository = (folder: string) => workspace.entries(folder).has(".git");
  const folders = new Set([...new Set(files.map(folderOf))].flatMap(upFrom));
  if ([...folders].some((folder) => isRepository(folder) !== (folder === "."))) return [];
  return files.filter((file) => isSourceFile(file) && staticOrigin(workspace, file) === undefined);
}

/** A repository's list of files is stored, which spares the walk. */
function sourcesBelow(top: string): string[] {
  const sample = path.join(top, "module.py");
  if (!isDiskAssumedStill() || !fs.existsSync(path.join(findRoot(top, top), ".git"))) return walkSources(top);
  const { workspace, file } = openFile(sample, undefined, settingsFor(sample, undefined), top);
  const folder = folderOf(file);
  const own = workspace.answer("sources", "", ownSources).filter((each) => isInside(folder, each));
  const files = own.map((each) => path.join(workspace.root, each));
  knowIncluded(files);
  // A link may have led here, and the list does not follow those.
  return files.length > 0 ? files : walkSources(top);
}

/** The source files that an absolute file, folder or glob stands for. */
export function sourcesAt(pattern: string): { files: string[]; isSearch: boolean } {
  if (isFile(pattern)) return { files: isSourceFile(pattern) ? [pattern] : [], isSearch: false };
  if (fs.existsSync(pattern)) return { files: sourcesBelow(pattern), isSearch: true };
  // The folders that exist are no part of the glob, whatever brackets their names hold.
  let base = path.dirname(pattern);
  while (!fs.existsSync(base)) base = path.dirname(base);
  const relative = (file: string): string => path.relative(base, file).split(path.sep).join("/");
  const matches = picomatch(relative(pattern), { dot: true });
  return { files: sourcesBelow(base).filter((file) => matches(relative(file))), isSearch: true };
}
