/** The cures for test files that no runner loads. */
import type { Workspace } from "../../project/workspace.js";
import type { FileChange, Refusal } from "./file-change.js";
import { javascriptImportsOf, javascriptTestFileChange } from "./javascript/test-files.js";
import { pythonImportsOf, pythonTestFileChange } from "./python/test-files.js";

export function testFileChange(workspace: Workspace, file: string): FileChange | Refusal | undefined {
  return file.endsWith(".py") ? pythonTestFileChange(workspace, file) : javascriptTestFileChange(workspace, file);
}

/** The project's files that a file's imports load, which no change may take from it. */
export function importsOf(workspace: Workspace, file: string): string[] {
  return file.endsWith(".py") ? pythonImportsOf(workspace, file) : javascriptImportsOf(workspace, file);
}
