import { union, type Value } from "../model/values.js";
import { BREAK, CONTINUE, flowOf, NEXT, RAISE, RAISED, RETURN, SKIPS_REST, type Flow } from "./flow.js";
import type { Run } from "./run.js";
import type { Branch, Writes } from "./store.js";

interface Outcome extends Branch {
  flow: Flow;
  /** A use of the database that is certain within the branch. */
  use: number | undefined;
}

export const DO_NOTHING = (): Flow => NEXT;

const NOTHING_DONE: Outcome = { flow: NEXT, writes: undefined, use: undefined, abandons: undefined };

function explore(run: Run, alternative: () => Flow): Outcome {
  if (alternative === DO_NOTHING) return NOTHING_DONE;
  const { effects, store } = run;
  const { mark, within } = effects;
  let flow: Flow;
  let use: number | undefined;
  let writes: Writes | undefined;
  effects.branches++;
  effects.within = { outer: within };
  store.beginBranch();
  try {
    flow = flowOf(alternative);
    use = effects.certainUseSince(mark);
  } finally {
    writes = store.endBranch();
    effects.branches--;
    effects.within = within;
  }
  const returned = !(flow & (NEXT | BREAK | CONTINUE)) && run.frame.scope.kind === "function";
  return { flow, writes, use, abandons: returned ? run.frame.scope.slots : undefined };
}

/** Runs each alternative from the same state, then joins the states. Exactly one of them runs in reality. */
export function branch(run: Run, alternatives: readonly (() => Flow)[]): Flow {
  const outcomes = alternatives.map((alternative) => explore(run, alternative));
  const survivors = outcomes.filter(({ flow }) => flow !== RAISE);
  const [first] = survivors;
  if (!first) return RAISE;
  if (first.use !== undefined && survivors.every(({ use }) => use !== undefined)) {
    if (survivors.length === outcomes.length || run.effects.catcher === "none") run.effects.promote(first.use);
  }
  // A path that raises is taken to be the exceptional one, unless something waits to catch it.
  if (survivors.length < outcomes.length) run.effects.noteRaise();
  run.store.merge(survivors);

  let joined: Flow = 0;
  for (const { flow, use } of survivors) {
    joined |= flow & ~SKIPS_REST;
    if (flow & (RETURN | BREAK | CONTINUE) && use === undefined) joined |= SKIPS_REST;
  }
  return joined;
}

/** The same for expressions: the result is the union of the alternatives' values. */
export function branchValues(run: Run, alternatives: readonly (() => Value)[]): Value {
  const values: Value[] = [];
  const collecting = alternatives.map((alternative) => (): Flow => {
    values.push(alternative());
    return NEXT;
  });
  if (branch(run, collecting) === RAISE) throw RAISED;
  return union(values);
}
