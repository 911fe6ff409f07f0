import type { Effect, LoadEvent } from "../../model/effects.js";
import type { PythonRun } from "./python-run.js";

type Details<Event> = Event extends Effect ? Omit<Event, keyof Effect> : never;

function keyOf(event: Details<LoadEvent>): string {
  if (event.kind === "import") return `import ${event.modules.at(-1)?.path ?? ""}`;
  return `${event.kind} ${event.module.path} ${"name" in event ? event.name : ""}`;
}

export function logEvent(run: PythonRun, event: Details<LoadEvent>): void {
  const { effects } = run;
  if (!run.options.logsImports) return;
  // A second star import can bring names that the first did not.
  if (event.kind !== "importAll" && !effects.isNewEvent(keyOf(event))) return;
  effects.events.push({ ...event, trace: run.trace(), conditional: effects.eventsAreConditional });
}
