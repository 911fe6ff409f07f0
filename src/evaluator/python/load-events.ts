import type { Effect } from "../../model/effects.js";
import type { ProjectModule } from "../../model/modules.js";
import type { LoadEvent } from "../../model/python/events.js";
import type { Scope } from "../../model/values.js";
import type { PythonRun } from "./run.js";

type Details<Event> = Event extends Effect ? Omit<Event, keyof Effect> : never;
type EventDetails = Details<LoadEvent>;

function counts({ effects, stack }: PythonRun, event: EventDetails): boolean {
  // A second star import can bring names that the first did not, and each import statement is a dependency to report.
  if (event.kind === "importAll" || (event.kind !== "read" && stack.depth <= 1)) return true;
  if (event.kind === "import") return effects.isNewEvent("import", event.modules.at(-1)?.path ?? "", "");
  return effects.isNewEvent(event.kind, event.module.path, event.name);
}

/** The details become the event. */
export function logEvent(run: PythonRun, details: EventDetails): void {
  const { effects } = run;
  if (run.options.logsImports && counts(run, details))
    effects.events.push(Object.assign(details, { trace: run.trace(), conditional: effects.eventsAreConditional }));
}

export function logPatch(run: PythonRun, module: ProjectModule, name: string): void {
  if (run.options.logsImports) run.effects.events.push({ kind: "patch", module, name });
}

/** Notes that a scope gains or loses a name, if it is a module's. */
export function logBinding(run: PythonRun, scope: Scope, kind: "bind" | "unbind", name: string): void {
  if (scope.kind !== "module" || !run.options.logsImports) return;
  if (scope === run.globals) run.effects.events.push({ kind, name });
  else if (kind === "bind") logPatch(run, scope.module, name);
}
