import type { ProjectModule } from "../../model/modules.js";
import type { Scope } from "../../model/values.js";
import type { PythonRun } from "./run.js";

export function logPatch(run: PythonRun, module: ProjectModule, name: string): void {
  if (run.options.logsImports) run.effects.events.push({ kind: "patch", module, name });
}

/** Notes that a scope gains or loses a name, if it is a module's. */
export function logBinding(run: PythonRun, scope: Scope, kind: "bind" | "unbind", name: string): void {
  if (scope.kind !== "module" || !run.options.logsImports) return;
  if (scope === run.globals) run.effects.events.push({ kind, name });
  else if (kind === "bind") logPatch(run, scope.module, name);
}
