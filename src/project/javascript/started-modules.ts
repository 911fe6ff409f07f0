import { locate, type Command } from "../commands/command.js";
import type { Workspace } from "../workspace.js";
import { startedBy } from "./invocations.js";
import { javascriptLayout } from "./layout.js";

/** The module that a command's word names. Build output stands for its source. */
export function moduleNamed(workspace: Workspace, cwd: string, written: string): string | undefined {
  const path = locate(cwd, written);
  return path === undefined ? undefined : javascriptLayout(workspace).javascriptAt(path);
}

/** The project's modules that a command runs as programs. */
export function modulesStartedBy(workspace: Workspace, { argv, cwd }: Command): string[] {
  return startedBy(argv).paths.flatMap((path) => moduleNamed(workspace, cwd, path) ?? []);
}
