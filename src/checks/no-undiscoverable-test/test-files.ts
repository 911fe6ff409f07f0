/** The cures for test files that no runner loads. */
import { fileLoadedBy, importSitesIn } from "../../project/javascript/importers.js";
import { pathsLoadedBy } from "../../project/python/importers.js";
import type { Workspace } from "../../project/workspace.js";
import type { FileChange, Refusal } from "./file-change.js";
import { javascriptTestFileChange } from "./javascript/test-files.js";
import { pythonTestFileChange } from "./python/test-files.js";

export function testFileChange(workspace: Workspace, file: string): FileChange | Refusal | undefined {
  return file.endsWith(".py") ? pythonTestFileChange(workspace, file) : javascriptTestFileChange(workspace, file);
}

/** The project's files that a file's imports load, which no change may take from it. */
export function importsOf(workspace: Workspace, file: string): string[] {
  if (file.endsWith(".py")) return pathsLoadedBy(workspace, file).filter((path) => workspace.isFile(path));
  return importSitesIn(workspace, file).flatMap((site) => fileLoadedBy(workspace, site) ?? []);
}
