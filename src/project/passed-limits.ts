/** The files in which the evaluator has met a limit. Any analysis may meet one, so they are collected here. */
import type { BrokenConfigFile } from "./config-files.js";
import type { Workspace } from "./workspace.js";

const PASSED = "passed limit";

export function notePassedLimit(workspace: Workspace, file: string, cause: string): void {
  // The note is true of this text.
  workspace.read(file);
  workspace.note(PASSED, { file, cause, isPartial: true } satisfies BrokenConfigFile);
}

/** The first for each file. */
export function passedLimits(workspace: Workspace): BrokenConfigFile[] {
  const all = workspace.notes(PASSED) as BrokenConfigFile[];
  return all.filter(({ file }, position) => all.findIndex((other) => other.file === file) === position);
}
