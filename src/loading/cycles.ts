/** Cycles of imports, and the crashes that they cause, in terms that fit any language. */
import type { Step } from "../model/finding.js";
import type { Location } from "../model/location.js";

/** A module or a package. There is one object for each. */
export interface Unit {
  /** Unique in the workspace. */
  readonly path: string;
  readonly name: string;
}

export interface Cycle {
  /** Each imports the next, and the last needs the first. */
  members: Unit[];
  /** A member that has finished loading, and only lends the function in which the read is. */
  lender?: Unit;
  trace: Step[];
}

/** A read that fails because a cycle is still loading. */
export interface Crash {
  read: Location;
  /** What the runtime prints. */
  exception: string;
  /** What happens instead, if the runtime need not throw. It follows the word "this". */
  outcome?: string;
  cycle: Cycle;
  /** The entry point, or the module that is imported first, as a message names it. */
  start: string;
  /** An import or read on the way that runs only under a condition which could not be decided. */
  condition?: Location;
  /** It needs no other order of imports: `start` is a real entry point. */
  isToday?: boolean;
}

const MAX_NAMES_SHOWN = 4;

/** `a → b → a`, without the middle of a long cycle. */
export function describeCycle({ members }: Cycle): string {
  const names = [...members, ...members.slice(0, 1)].map(({ name }) => name);
  const hidden = names.length - MAX_NAMES_SHOWN;
  if (hidden > 1) names.splice(MAX_NAMES_SHOWN / 2, hidden, `(${hidden} more)`);
  return names.join(" → ");
}

/** The same trace, with its last step saying this. */
export function relabel(trace: readonly Step[], label: string): Step[] {
  return trace.map((step, position) => (position === trace.length - 1 ? { ...step, label } : step));
}

/** The same for a cycle wherever it is entered. */
export function cycleKey({ members, lender }: Cycle): string {
  return members
    .filter((member) => member !== lender)
    .map(({ path }) => path)
    .sort()
    .join("\n");
}

export function locationKey({ file, span }: Location): string {
  return `${file}:${span.start}`;
}

/** By code unit, so that no locale changes what is reported. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

export function compareLocations(a: Location, b: Location): number {
  return compareText(a.file, b.file) || a.span.start - b.span.start;
}

function distanceToCycle({ start, cycle, isToday }: Crash): number {
  return isToday ? -1 : Number(start !== cycle.members[0]?.name);
}

/** The best one to show is certain, started in its cycle, and short. */
export function compareHazards(a: Crash, b: Crash): number {
  return (
    Number(a.condition !== undefined) - Number(b.condition !== undefined) ||
    distanceToCycle(a) - distanceToCycle(b) ||
    a.cycle.members.length - b.cycle.members.length ||
    compareLocations(a.read, b.read)
  );
}
