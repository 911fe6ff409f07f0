/** The files in which the evaluator has met a limit. Any analysis may meet one, so they are collected here. */
import type { BrokenConfigFile } from "./config-files.js";
import type { Workspace } from "./workspace.js";

/** With the text that the cause is true of, since this outlives edits. */
const causesByFile = (): Map<string, { cause: string; text?: string }> => new Map();

export function notePassedLimit(workspace: Workspace, file: string, cause: string): void {
  const causes = workspace.get(causesByFile);
  const text = workspace.read(file);
  if (causes.get(file)?.text !== text) causes.set(file, { cause, text });
}

export function passedLimits(workspace: Workspace): BrokenConfigFile[] {
  return [...workspace.get(causesByFile)].flatMap(([file, { cause, text }]) =>
    workspace.read(file) === text ? { file, cause, isPartial: true as const } : [],
  );
}
