import type { FunctionFacts } from "../model/facts.js";
import type { Step } from "../model/finding.js";
import type { Arguments, Machine } from "../model/machine.js";
import { NONE, union, UNKNOWN, type FunctionValue, type Native, type Value } from "../model/values.js";
import { BUDGET } from "./budget.js";
import { flowOf, NEXT, RAISE, RAISED, type Flow } from "./flow.js";
import { stepsOf, type Frame } from "./frame.js";
import { bindParameters } from "./parameters.js";
import type { Run } from "./run.js";
import { executeBlock } from "./statements.js";
import { Summaries } from "./summaries.js";

interface PostponedCall {
  callee: FunctionValue;
  args: Arguments;
  trace: Step[];
  conditional: boolean;
}

/** Library functions call each other directly, as wrappers do, with no frame to count. */
const MAX_NATIVE_DEPTH = 100;

function isRun(machine: Machine): machine is Run {
  return "stack" in machine;
}

/** Deferred code learns which run it is part of only when it is resumed. */
export function runOf(machine: Machine): Run {
  if (!isRun(machine)) throw new TypeError("Only a run can resume code");
  return machine;
}

/** A run's frames, and the calls of the project's own functions. */
export class CallStack {
  /** Callbacks around the running code that a promise or a queue would run later. */
  deferrals = 0;
  #frames: Frame[];
  /** The calls that led to the postponed call that is running. */
  #prefix: Step[] | undefined;
  #nativeDepth = 0;
  readonly #postponed: PostponedCall[] = [];
  readonly #summaries: Summaries;
  /** Each has used up a whole budget. A metaclass, say, would do so again for every class. */
  readonly #tooCostly = new Set<FunctionFacts>();

  constructor(
    private readonly run: Run,
    readonly root: Frame,
  ) {
    this.#frames = [root];
    this.#summaries = new Summaries(run);
  }

  get top(): Frame {
    return this.#frames.at(-1) ?? this.root;
  }

  get depth(): number {
    return this.#frames.length;
  }

  /** Whether the running code would wait until the statement that started it, and all loading, has finished. */
  get isDeferred(): boolean {
    return this.deferrals > 0 || this.#frames.some((frame) => frame.hasAwaited && frame !== this.root);
  }

  trace(): Step[] {
    return this.#prefix ? [...this.#prefix, ...stepsOf(this.#frames.slice(1))] : stepsOf(this.#frames);
  }

  call(callee: FunctionValue, args: Arguments): Value {
    const { isAsync, isGenerator } = callee.facts;
    if (!isAsync && !isGenerator) return this.#summaries.resultOf(callee, args, () => this.runBody(callee, args));
    return {
      kind: "deferred",
      type: isGenerator ? "generator" : "coroutine",
      resume: (machine, onYield) => runOf(machine).stack.runBody(callee, args, onYield),
    };
  }

  callNative(callee: Native, { positional, keywords, open }: Arguments): Value {
    if (this.#nativeDepth >= MAX_NATIVE_DEPTH) return UNKNOWN;
    this.#nativeDepth++;
    try {
      return callee.invoke({ machine: this.run, first: positional[0] ?? UNKNOWN, positional, keywords, open });
    } finally {
      this.#nativeDepth--;
    }
  }

  runBody(callee: FunctionValue, args: Arguments, onYield?: (value: Value) => void): Value {
    const { run } = this;
    if (run.shouldStop() || (this.depth === 1 && this.#tooCostly.has(callee.facts))) return UNKNOWN;
    const receiver = args.receiver ?? args.positional[0];
    const recursion = this.#recursionOf(callee, receiver);
    // The frames below are already finding this function's effects. Its other returns stand for its value.
    if (recursion) return union([...recursion.returns, UNKNOWN]);
    if (this.depth > BUDGET.callDepth) {
      this.#postponed.push({ callee, args, trace: this.trace(), conditional: run.effects.doubt > 0 });
      return UNKNOWN;
    }

    const slots = bindParameters(run, callee, args);
    const scope = { kind: "function", module: callee.scope.module, slots, parent: callee.scope } as const;
    const frame: Frame = { file: callee.file, scope, callee, receiver, returns: [], onYield };
    let flow: Flow;
    try {
      flow = this.inFrame(frame, () => executeBlock(run, callee.facts.body));
    } catch (error) {
      // Many frames, each deep in nested code, can still fill the JavaScript stack.
      if (!(error instanceof RangeError)) throw error;
      run.doubtTheRest();
      return UNKNOWN;
    }
    if (flow === RAISE) throw RAISED;
    return union(flow & NEXT ? [...frame.returns, NONE] : frame.returns);
  }

  /** The outermost running function is not followed again. */
  noteExhaustion(): void {
    const outermost = this.#frames[1]?.callee;
    if (outermost) this.#tooCostly.add(outermost.facts);
  }

  inFrame<T>(frame: Frame, action: () => T): T {
    this.#frames.push(frame);
    try {
      return action();
    } finally {
      this.#frames.pop();
    }
  }

  /** Runs an action in an outer frame, while the frames above it wait. */
  fromDepth(depth: number, action: () => void): void {
    const frames = this.#frames;
    this.#frames = frames.slice(0, depth);
    try {
      action();
    } finally {
      this.#frames = frames;
    }
  }

  /** Runs the calls that were too deep, for their effects. */
  runPostponed(): void {
    for (let next = this.#postponed.shift(); next; next = this.#postponed.shift()) {
      const { callee, args, trace, conditional } = next;
      const resume = (): void => {
        flowOf(() => (this.runBody(callee, args), NEXT));
      };
      this.#prefix = trace;
      if (conditional) this.run.maybe(resume);
      else resume();
      this.#prefix = undefined;
    }
  }

  /** The innermost frame of this function, if it has recursed as far as it may. */
  #recursionOf(callee: FunctionValue, receiver: Value | undefined): Frame | undefined {
    const active = this.#frames.filter((frame) => frame.callee?.facts === callee.facts);
    if (active.length === 0) return undefined;
    const same = active.filter((frame) => frame.callee === callee && frame.receiver === receiver);
    const exhausted = same.length >= BUDGET.recursionOnSameReceiver || active.length >= BUDGET.recursionOnAnyReceiver;
    return exhausted ? active.at(-1) : undefined;
  }
}
