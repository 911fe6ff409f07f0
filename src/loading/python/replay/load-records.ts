/** What a replay needs of each module's load, stored so that only the loads that a change reaches are done again. */
import type { LoadEvent } from "../../../model/python/events.js";
import { positionless, type Move } from "../../../project/cache/positionless.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { stored } from "../../../project/workspace.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { withFrameworkImports } from "./framework-imports.js";

function moved(events: readonly LoadEvent[], move: Move): LoadEvent[] {
  return events.map((event) => {
    if (event.kind !== "try") return "trace" in event ? { ...event, trace: move.trace(event.trace) } : event;
    const handlers = event.handlers.map((handler) => ({ ...handler, events: moved(handler.events, move) }));
    return { ...event, body: moved(event.body, move), otherwise: moved(event.otherwise, move), handlers };
  });
}

export const loadRecordOf = positionless(
  "Python load",
  (workspace, file) => ({
    events: withFrameworkImports(
      workspace,
      file,
      pythonInterpreter(workspace).load(pythonLayout(workspace).moduleOf(file)).events,
    ),
    isBroken: pythonFacts(workspace, file).syntaxError !== undefined,
  }),
  (record, move) => ({ ...record, events: moved(record.events, move) }),
);

/** The names in `__all__`, if they are known. */
export const listedNamesOf = stored("listed names", (workspace, file) =>
  pythonInterpreter(workspace).exportedNames(pythonLayout(workspace).moduleOf(file)),
);
