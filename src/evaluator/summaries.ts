import type { Arguments } from "../model/machine.js";
import { isSame, UNKNOWN, type FunctionValue, type Value } from "../model/values.js";
import type { EffectLog } from "./effect-log.js";
import type { Store } from "./store.js";

/** Everything else that a call could depend on, or that would change what it adds to the log. */
type State = Pick<Store, "version"> &
  Pick<EffectLog, "events" | "eventsAreConditional" | "catcher" | "mayHaveEscaped" | "mark">;

interface Summary {
  args: Arguments;
  state: State;
  result: Value;
}

const SUMMARIES_PER_FUNCTION = 8;
/** Results that two calls may share, because neither can change them. */
const SHAREABLE = new Set<Value["kind"]>(["unknown", "constant", "external", "module"]);

function stateOf({ version }: Store, effects: EffectLog): State {
  const { events, eventsAreConditional, catcher, mayHaveEscaped, mark } = effects;
  return { version, events, eventsAreConditional, catcher, mayHaveEscaped, mark };
}

function isSameState(a: State, b: State): boolean {
  return (
    a.version === b.version &&
    a.events === b.events &&
    a.eventsAreConditional === b.eventsAreConditional &&
    a.catcher === b.catcher &&
    a.mayHaveEscaped === b.mayHaveEscaped &&
    a.mark === b.mark
  );
}

function areSameArguments(a: Arguments, b: Arguments): boolean {
  return (
    !a.open === !b.open &&
    a.receiver === b.receiver &&
    a.positional.length === b.positional.length &&
    (a.keywords?.size ?? 0) === (b.keywords?.size ?? 0) &&
    a.positional.every((value, position) => isSame(value, b.positional[position] ?? UNKNOWN)) &&
    [...(a.keywords ?? [])].every(
      ([name, value]) => b.keywords?.has(name) && isSame(value, b.keywords.get(name) ?? UNKNOWN),
    )
  );
}

/** Remembers calls that changed nothing, so that a lattice of helpers costs its size and not its number of paths. */
export class Summaries {
  readonly #byFunction = new Map<FunctionValue, Summary[]>();

  constructor(
    private readonly store: Store,
    private readonly effects: EffectLog,
  ) {}

  resultOf(callee: FunctionValue, args: Arguments, compute: () => Value): Value {
    // A closure also depends on local variables, whose changes are not tracked.
    if (callee.scope.kind === "function") return compute();
    const state = stateOf(this.store, this.effects);
    const known = this.#byFunction.get(callee) ?? [];
    const match = known.find((summary) => isSameState(summary.state, state) && areSameArguments(summary.args, args));
    if (match) return match.result;

    const result = compute();
    if (SHAREABLE.has(result.kind) && isSameState(state, stateOf(this.store, this.effects))) {
      this.#byFunction.set(callee, [{ args, state, result }, ...known.slice(0, SUMMARIES_PER_FUNCTION - 1)]);
    }
    return result;
  }
}
