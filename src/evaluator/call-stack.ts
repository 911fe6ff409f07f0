import type { FunctionFacts } from "../model/facts.js";
import type { Step } from "../model/finding.js";
import type { Arguments } from "../model/machine.js";
import type { FunctionValue, Value } from "../model/values.js";
import { BUDGET } from "./budget.js";
import { stepsOf, type Frame } from "./frame.js";

interface PostponedCall {
  callee: FunctionValue;
  args: Arguments;
  trace: Step[];
  conditional: boolean;
}

/** A run's frames, and the calls that wait for room on them. */
export class CallStack {
  /** Callbacks around the running code that a promise or a queue would run later. */
  deferrals = 0;
  #frames: Frame[];
  /** The calls that led to the postponed call that is running. */
  prefix: Step[] | undefined;
  nativeDepth = 0;
  readonly postponed: PostponedCall[] = [];
  /** Each has used up a whole budget. A metaclass, say, would do so again for every class. */
  readonly tooCostly = new Set<FunctionFacts>();

  constructor(readonly root: Frame) {
    this.#frames = [root];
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
    return this.prefix ? [...this.prefix, ...stepsOf(this.#frames.slice(1))] : stepsOf(this.#frames);
  }

  /** The outermost running function is not followed again. */
  noteExhaustion(): void {
    const outermost = this.#frames[1]?.callee;
    if (outermost) this.tooCostly.add(outermost.facts);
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

  /** The innermost frame of this function, if it has recursed as far as it may. */
  recursionOf(callee: FunctionValue, receiver: Value | undefined): Frame | undefined {
    const active = this.#frames.filter((frame) => frame.callee?.facts === callee.facts);
    if (active.length === 0) return undefined;
    const same = active.filter((frame) => frame.callee === callee && frame.receiver === receiver);
    const exhausted = same.length >= BUDGET.recursionOnSameReceiver || active.length >= BUDGET.recursionOnAnyReceiver;
    return exhausted ? active.at(-1) : undefined;
  }
}
