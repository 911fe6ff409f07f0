import picomatch from "picomatch";
import type { Workspace } from "../project/workspace.js";

function matcherOf({ settings }: Workspace): (file: string) => boolean {
  // A folder's name stands for all that it holds.
  const globs = (settings.databaseTests ?? []).flatMap((glob) => [glob, `${glob.replace(/\/$/, "")}/**`]);
  return picomatch(globs, { dot: true });
}

/** Whether `settings.hermetic.databaseTests` says that the file uses a database on purpose. */
export function isDatabaseTest(workspace: Workspace, file: string): boolean {
  return workspace.get(matcherOf)(file);
}
