import path from "node:path";
import type { Finding } from "../model/finding.js";
import { brokenConfigFiles, type BrokenConfigFile } from "../project/config-files.js";
import { placeOf } from "../project/config-syntax.js";
import { UNREAD_BUNDLE } from "../project/javascript/bundles.js";
import { javascriptFacts } from "../project/javascript/facts.js";
import { notePassedLimit, passedLimits } from "../project/passed-limits.js";
import { pythonFacts } from "../project/python/facts.js";
import { stored, type Workspace } from "../project/workspace.js";
import { isBundle } from "../loading/conventions.js";
import { parseErrorOf } from "../loading/parse-errors.js";
import { warn } from "./warn.js";
import { dependOnPlaces } from "../checks/shared/by-file.js";

/** What could be read of such a file is no ground for a finding in it. */
const isUnread = stored("is unread", (workspace, file): boolean => {
  const { syntaxError } = (file.endsWith(".py") ? pythonFacts : javascriptFacts)(workspace, file);
  return syntaxError !== undefined && (syntaxError.kind !== "limit" || file.endsWith(".py"));
});

/** Set in our own tests, where a fault of the analysis must not pass for silence. */
const THROW_VARIABLE = "HERMETIC_THROW";

/** A file that defeats the analysis is named, and does not keep the others from being checked. */
export function findingsIfReadable(workspace: Workspace, file: string, find: () => Finding[]): Finding[] {
  try {
    const findings = isUnread(workspace, file) ? [] : find();
    dependOnPlaces(workspace, file, findings);
    return findings;
  } catch (error) {
    if (!(error instanceof RangeError || error instanceof TypeError) || process.env[THROW_VARIABLE]) throw error;
    notePassedLimit(workspace, file, `The analysis failed (${error.message}). Set ${THROW_VARIABLE}=1 to see where`);
    return [];
  }
}

/** The file, if its size or encoding rules it out. */
function skipped(workspace: Workspace, file: string): BrokenConfigFile[] {
  const { problem, excuse } = parseErrorOf(workspace, file) ?? {};
  return problem?.kind && problem !== UNREAD_BUNDLE && excuse ? [{ file, cause: problem.message }] : [];
}

/** Of the broken configs and the files past a limit so far, and of the linted file. */
export function warnOfUnreadFiles(workspace: Workspace, linted: string): void {
  const own = workspace.answer("skipped", linted, (view) => skipped(view, linted));
  const unread = [...brokenConfigFiles(workspace), ...passedLimits(workspace), ...own];
  for (const { file, cause, position, isPartial } of unread.filter((each) => !isBundle(each.file))) {
    const place = placeOf(path.relative(".", path.join(workspace.root, file)), position);
    warn(`cannot read ${isPartial ? "all of " : ""}${place}: ${cause}`);
  }
}
