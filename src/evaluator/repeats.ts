/**
 * Loops and calls inside each other multiply the paths through code that works on unknown values, such as a parser or a
 * code generator, long after the paths have stopped showing anything new. This makes them add up instead.
 */
import type { Arguments, Machine } from "../model/machine.js";
import { optionsOf, type FunctionValue, type Value } from "../model/values.js";
import { BUDGET } from "./budget.js";
import type { EffectLog } from "./effect-log.js";
import type { Knowledge } from "./knowledge.js";
import type { Store } from "./store.js";

/** What repeats need of their run. */
interface Run extends Pick<Machine, "ancestorsOf"> {
  readonly language: { readonly knowledge: Knowledge };
  readonly options: { readonly followsRepeats?: boolean };
  readonly store: Store;
  readonly effects: EffectLog;
  readonly steps: number;
}

/** What the calls of one function, or the passes of one loop, have been given and have done. */
export class History {
  /** It has used the database, returned a handle on one, or patched something. It is then always followed. */
  matters = false;
  readonly #kinds = new Set<unknown>();

  /** Notes what it is given, and tells whether any of that is of a new kind. */
  isNovel(run: Run, values: Iterable<Value>): boolean {
    const known = this.#kinds.size;
    for (const value of values) for (const option of optionsOf(value)) this.#kinds.add(kindOf(run, option));
    return this.#kinds.size > known;
  }
}

/** A run can make any number of objects and closures, so its own count by the code that they come from. */
function kindOf(run: Run, value: Value): unknown {
  switch (value.kind) {
    case "constant":
      return value.value;
    case "external":
    case "native":
      return value.name;
    case "module":
      return value.module;
    case "bound":
      return kindOf(run, value.callee);
    case "class":
      return value.source?.facts ?? value;
    case "function":
      return run.store.owns(value.slots) ? value.facts : value;
    case "instance":
      return run.store.owns(value.slots) ? kindOf(run, value.type) : value;
    case "collection":
      return run.store.owns(value.slots) ? value.type : value;
    default:
      return value.kind;
  }
}

function mayBeHandle(run: Run, value: Value): boolean {
  const { knowledge } = run.language;
  return (
    value.kind === "instance" &&
    run.ancestorsOf(value).some((ancestor) => ancestor.kind === "external" && knowledge.isDatabaseClass(ancestor.name))
  );
}

/** A repeat is a call or a pass, on an undecided path, that is given nothing new. A run has a budget for them all. */
export class Repeats {
  readonly #histories = new Map<FunctionValue, History>();
  #spent = 0;
  /** The count of steps at which the outermost running repeat began. */
  #since: number | undefined;

  constructor(
    private readonly run: Run,
    private readonly onLeftOut: () => void,
  ) {}

  /** Undefined if the call is left out. */
  call(callee: FunctionValue, args: Arguments, follow: () => Value): Value | undefined {
    const { run } = this;
    let history = this.#histories.get(callee);
    if (!history) this.#histories.set(callee, (history = new History()));
    // The callee stands in the list so that a first call is novel even with no arguments.
    const given = [callee, args.receiver ?? callee, ...args.positional, ...(args.keywords?.values() ?? [])];
    const result = this.follow(history, given, follow);
    history.matters ||= result !== undefined && optionsOf(result).some((option) => mayBeHandle(run, option));
    return result;
  }

  /** Undefined if the action is left out. */
  follow<T>(history: History, given: readonly Value[], action: () => T): T | undefined {
    const { run } = this;
    if (history.matters || run.options.followsRepeats) return action();
    const isRepeat = !history.isNovel(run, given);
    if (isRepeat && this.#spent + run.steps - (this.#since ?? run.steps) > BUDGET.stepsForRepeats) {
      run.effects.noteRaise();
      this.onLeftOut();
      return undefined;
    }
    const isOutermost = isRepeat && this.#since === undefined;
    const changes = run.effects.mark + run.store.patches;
    if (isOutermost) this.#since = run.steps;
    try {
      return action();
    } finally {
      history.matters ||= run.effects.mark + run.store.patches > changes;
      if (isOutermost) {
        this.#spent += run.steps - (this.#since ?? 0);
        this.#since = undefined;
      }
    }
  }
}
