import type { Arguments } from "../model/machine.js";
import { isSame, UNKNOWN, type FunctionValue, type Value } from "../model/values.js";
import type { EffectLog } from "./effect-log.js";
import type { Store } from "./store.js";

interface Summary {
  args: Arguments;
  /** Everything else that the call could depend on, or that would change what it adds to the log. */
  state: readonly unknown[];
  result: Value;
}

const SUMMARIES_PER_FUNCTION = 8;
/** Results that two calls may share, because neither can change them. */
const SHAREABLE = new Set<Value["kind"]>(["unknown", "constant", "external", "module"]);

function stateOf(store: Store, effects: EffectLog): unknown[] {
  return [
    store.version,
    effects.events,
    effects.eventsAreConditional,
    effects.catcher,
    effects.mayHaveEscaped,
    effects.mark,
  ];
}

function isSameState(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.every((part, position) => part === b[position]);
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
