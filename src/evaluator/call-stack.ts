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

  /** The innermost frame, and how many there are. Nearly every operation reads them. */
  top: Frame;
  depth = 1;

  constructor(readonly root: Frame) {
    this.#frames = [root];
    this.top = root;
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
    const { top } = this;
    this.depth = this.#frames.push((this.top = frame));
    try {
      return action();
    } finally {
      this.#frames.pop();
      this.top = top;
      this.depth--;
    }
  }

  /** Runs an action in an outer frame, while the frames above it wait. */
  fromDepth(depth: number, action: () => void): void {
    const frames = this.#frames;
    this.#use(frames.slice(0, depth));
    try {
      action();
    } finally {
      this.#use(frames);
    }
  }

  /** The innermost frame of this function, if it has recursed as far as it may. */
  recursionOf(callee: FunctionValue, receiver: Value | undefined): Frame | undefined {
    let innermost: Frame | undefined;
    let active = 0;
    let same = 0;
    for (const frame of this.#frames) {
      if (frame.callee?.facts !== callee.facts) continue;
      innermost = frame;
      active++;
      if (frame.callee === callee && frame.receiver === receiver) same++;
    }
    return same >= BUDGET.recursionOnSameReceiver || active >= BUDGET.recursionOnAnyReceiver ? innermost : undefined;
  }

  #use(frames: Frame[]): void {
    this.#frames = frames;
    this.top = frames.at(-1) ?? this.root;
    this.depth = frames.length;
  }
}
