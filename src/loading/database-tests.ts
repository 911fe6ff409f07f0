import picomatch from "picomatch";
import type { Workspace } from "../project/workspace.js";

export function databaseTestMatcher(written: readonly string[]): (file: string) => boolean {
  // A folder's name stands for all that it holds.
  const globs = written.flatMap((glob) => [glob, `${glob.replace(/\/$/, "")}/**`]);
  const matches = picomatch(globs, { dot: true });
  return (file) => matches(file);
}

const matcherOf = ({ settings }: Workspace) => databaseTestMatcher(settings.databaseTests ?? []);

/** Whether `settings.hermetic.databaseTests` says that the file uses a database on purpose. */
export function isDatabaseTest(workspace: Workspace, file: string): boolean {
  return workspace.get(matcherOf)(file);
}
