import { logEvent, type EventDetails } from "../evaluator/module-run.js";
import type { ScriptRun } from "./script-run.js";

/** Code that waits for a promise runs after every module has loaded, so it cannot see one half-loaded. */
export function logLoadEvent(run: ScriptRun, event: EventDetails): void {
  if (run.options.logsImports && !run.stack.isDeferred) logEvent(run, event);
}
