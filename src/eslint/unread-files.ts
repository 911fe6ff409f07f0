import path from "node:path";
import { brokenConfigFiles, type BrokenConfigFile } from "../project/config-files.js";
import { javascriptFacts } from "../project/javascript/facts.js";
import { pythonFacts } from "../project/python/facts.js";
import type { Workspace } from "../project/workspace.js";
import { parseErrorOf } from "../loading/parse-errors.js";

const warned = new Set<string>();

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

/** ESLint has no place for a message that belongs to no rule, so this goes to standard error, once. */
export function warnOfUnreadFiles(root: string, unread: readonly BrokenConfigFile[]): void {
  for (const { file, cause } of unread) {
    const warning = `hermetic: cannot read ${path.join(root, file)}: ${cause}\n`;
    if (!warned.has(warning)) process.stderr.write(warning);
    warned.add(warning);
  }
}
