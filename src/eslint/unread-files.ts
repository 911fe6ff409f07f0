import path from "node:path";
import { brokenConfigFiles, type BrokenConfigFile } from "../project/config-files.js";
import { javascriptFacts } from "../project/javascript/facts.js";
import type { Workspace } from "../project/workspace.js";

const warned = new Set<string>();

/** The broken configs so far, and the linted file itself if it is JavaScript that only we refuse. */
export function unreadFiles(workspace: Workspace, file: string): BrokenConfigFile[] {
  const problem = file.endsWith(".py") ? undefined : javascriptFacts(workspace, file).syntaxError;
  return [...brokenConfigFiles(workspace), ...(problem?.isLimit ? [{ file, cause: problem.message }] : [])];
}

/** ESLint has no place for a message that belongs to no rule, so this goes to standard error, once. */
export function warnOfUnreadFiles(root: string, unread: readonly BrokenConfigFile[]): void {
  for (const { file, cause } of unread) {
    const warning = `hermetic: cannot read ${path.join(root, file)}: ${cause}\n`;
    if (!warned.has(warning)) process.stderr.write(warning);
    warned.add(warning);
  }
}
