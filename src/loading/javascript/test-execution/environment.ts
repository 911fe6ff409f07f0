/** Whether a test file runs with a browser's globals, which code asks with `typeof window`. */
import type { Workspace } from "../../../project/workspace.js";
import type { JavaScriptTestRun } from "../test-runs/runs.js";

const HAS_WINDOW: Record<string, boolean | undefined> = { jsdom: true, "happy-dom": true, node: false };
const CHANGES_WINDOW = /\b(global(This)?|stubGlobal)\b.{0,20}\bwindow\b/;

/** Undefined unless the file or the config names the environment, and nothing may change it. */
export function hasWindow(workspace: Workspace, run: JavaScriptTestRun, file: string): boolean | undefined {
  const read = (path: string | undefined) => (path === undefined ? "" : (workspace.read(path) ?? ""));
  if ([file, ...run.setupFiles].some((path) => CHANGES_WINDOW.test(read(path)))) return undefined;
  const isOverruled =
    read(run.configFile).includes("environmentMatchGlobs") ||
    run.command?.argv.some((word) => /^--(env|dom|browser|test-?env)/i.test(word));
  const own = /@(?:vitest|jest)-environment\s+(\S+)/.exec(read(file))?.[1];
  const name = own ?? (isOverruled ? undefined : run.environment);
  return HAS_WINDOW[name?.replace("jest-environment-", "") ?? ""];
}
