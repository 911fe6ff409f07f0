/** Says what went wrong in a replay, with the cycle that caused it. */
import { DEFAULT_LOCAL } from "../../../model/javascript/facts.js";
import { relabel, type Crash, type Cycle } from "../../cycles.js";
import { importSteps } from "./dependencies.js";
import { stackOf, type Frame } from "./process.js";
import type { Incident } from "./uses.js";

/** From the unfinished module down to the one that needed it. */
function framesOf({ blame: { frame, blocker } }: Incident): Frame[] {
  const frames = stackOf(frame);
  const blocking = frames.findIndex(({ module }) => module.node === blocker);
  const exposed = frames.findIndex(({ isExposed }, depth) => isExposed && depth > 0);
  return frames.slice(0, (blocking > 0 ? blocking : Math.max(exposed, 0)) + 1).reverse();
}

function blamedCycle(incident: Incident): Cycle {
  const { blame, trace } = incident;
  const frames = framesOf(incident);
  const imports = frames
    .slice(1)
    .flatMap(({ via, parent, module }) =>
      via && parent ? importSteps(via.trace, parent.module.node, module.node) : [],
    );
  const taking = relabel(blame.trace, `${incident.source.name} has not finished loading`);
  const loading = frames.map(({ module }) => module.node);
  // A module may call a function of one that has finished loading, and that reads back.
  const { file } = incident.read;
  const isCalledBack = loading.length === 1 && loading[0]?.path !== file;
  return {
    members: isCalledBack ? [...loading, { path: file, name: file }] : loading,
    trace: [...imports, ...taking, ...(trace === blame.trace ? [] : trace)],
  };
}

function silentOutcome({ sees, source, name }: Incident): string {
  const what = name === "default" || name === DEFAULT_LOCAL ? "its default export" : name;
  switch (sees) {
    case "stale":
      return `silently gets an empty object, which ${source.name} replaces only afterwards`;
    case "undefined":
      return `silently gets undefined, because ${source.name} has not yet set ${what}`;
    case "either":
      return `gets undefined or throws a ReferenceError, depending on the bundler, because ${source.name} has not yet set ${what}`;
  }
}

export function crashOf(incident: Incident, start: string): Crash {
  const { read, exception, condition } = incident;
  const crash = { read, start, condition, cycle: blamedCycle(incident) };
  return exception === undefined
    ? { ...crash, exception: "", outcome: silentOutcome(incident) }
    : { ...crash, exception };
}
