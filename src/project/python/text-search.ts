import { textMatches } from "../text-search.js";
import type { Workspace } from "../workspace.js";
import { pythonLayout } from "./layout.js";

export function pythonFilesMatching(workspace: Workspace, pattern: RegExp): string[] {
  return pythonLayout(workspace).files.filter((file) => textMatches(workspace, file, pattern));
}
