import path from "node:path";
import { brokenConfigFiles, type BrokenConfigFile } from "../project/config-files.js";
import { placeOf } from "../project/config-syntax.js";
import { javascriptFacts } from "../project/javascript/facts.js";
import { pythonFacts } from "../project/python/facts.js";
import type { Workspace } from "../project/workspace.js";
import { parseErrorOf } from "../loading/parse-errors.js";
import { warn } from "./warn.js";

/** What could be read of such a file is no ground for a finding in it. */
export function isUnread(workspace: Workspace, file: string): boolean {
  const { syntaxError } = (file.endsWith(".py") ? pythonFacts : javascriptFacts)(workspace, file);
  return syntaxError !== undefined && (syntaxError.kind !== "limit" || file.endsWith(".py"));
}

/** The broken configs so far, and the linted file itself if it is skipped for its size or its encoding. */
export function unreadFiles(workspace: Workspace, file: string): BrokenConfigFile[] {
  const { problem, excuse } = parseErrorOf(workspace, file) ?? {};
  return [...brokenConfigFiles(workspace), ...(problem?.kind && excuse ? [{ file, cause: problem.message }] : [])];
}

export function warnOfUnreadFiles(root: string, unread: readonly BrokenConfigFile[]): void {
  for (const { file, cause, position } of unread) {
    warn(`cannot read ${placeOf(path.relative(".", path.join(root, file)), position)}: ${cause}`);
  }
}
