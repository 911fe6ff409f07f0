/** Calls of the project's own functions, and of those that a library describes. */
import { asCall, type Arguments } from "../model/machine.js";
import { NONE, union, UNKNOWN, type FunctionValue, type Native, type Value } from "../model/values.js";
import { BUDGET } from "./budget.js";
import { NEXT, RAISE, RAISED, resultOf, type Flow } from "./flow.js";
import { newFrame, type Frame } from "./frame.js";
import { bindParameters } from "./parameters.js";
import { runOf, type Run } from "./run.js";

/** Library functions call each other directly, as wrappers do, with no frame to count. */
const MAX_NATIVE_DEPTH = 100;

export function callFunction(run: Run, callee: FunctionValue, args: Arguments): Value {
  const { isAsync, isGenerator } = callee.facts;
  if (!isAsync && !isGenerator) return run.summaries.resultOf(callee, args, () => runBody(run, callee, args));
  return {
    kind: "deferred",
    type: isGenerator ? "generator" : "coroutine",
    resume: (machine, onYield) => runBody(runOf(machine), callee, args, onYield),
  };
}

export function callNative(run: Run, callee: Native, args: Arguments): Value {
  if (run.stack.nativeDepth >= MAX_NATIVE_DEPTH) return UNKNOWN;
  run.options.observer?.calls?.(callee.name, args, run);
  run.stack.nativeDepth++;
  try {
    return callee.invoke(asCall(run, args));
  } finally {
    run.stack.nativeDepth--;
  }
}

function runBody(run: Run, callee: FunctionValue, args: Arguments, onYield?: (value: Value) => void): Value {
  const { stack } = run;
  run.environment.noteCall?.(callee);
  if (run.shouldStop() || (stack.depth === 1 && stack.tooCostly.has(callee.facts))) return UNKNOWN;
  const receiver = args.receiver ?? args.positional[0];
  const recursion = stack.recursionOf(callee, receiver);
  // The frames below are already finding this function's effects. Its other returns stand for its value.
  if (recursion) return union([...recursion.returns, UNKNOWN]);
  if (stack.depth > BUDGET.callDepth) {
    stack.postponed.push({ callee, args, trace: stack.trace(), conditional: run.effects.doubt > 0 });
    return UNKNOWN;
  }

  if (!run.effects.eventsAreConditional) return enter(run, callee, args, onYield);
  const result = run.repeats.call(callee, args, () => enter(run, callee, args, onYield));
  if (result) return result;
  onYield?.(UNKNOWN);
  return run.unknownCall(args);
}

function enter(run: Run, callee: FunctionValue, args: Arguments, onYield: Frame["onYield"]): Value {
  const slots = bindParameters(run, callee, args);
  const scope = { kind: "function", module: callee.scope.module, slots, parent: callee.scope } as const;
  const frame = newFrame(callee.file, scope, callee, args.receiver ?? args.positional[0], onYield);
  let flow: Flow;
  try {
    flow = run.stack.inFrame(frame, () => run.execute(callee.facts.body));
  } catch (error) {
    // Many frames, each deep in nested code, can still fill the JavaScript stack.
    if (!(error instanceof RangeError)) throw error;
    run.doubtTheRest();
    return UNKNOWN;
  }
  if (flow === RAISE) throw RAISED;
  if (flow & NEXT) frame.returns.push(NONE);
  return union(frame.returns);
}

/** Runs the calls that were too deep, for their effects. */
export function runPostponed(run: Run): void {
  const { stack } = run;
  for (let next = stack.postponed.shift(); next; next = stack.postponed.shift()) {
    const { callee, args, trace, conditional } = next;
    stack.prefix = trace;
    run.when(conditional ? undefined : true, () => resultOf(() => runBody(run, callee, args)));
    stack.prefix = undefined;
  }
}
