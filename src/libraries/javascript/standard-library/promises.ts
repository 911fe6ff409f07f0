/** A promise's work is done as soon as it is started, since all that matters is what started it. */
import { each, type Behaviour, type Behaviours, type Library } from "../../../model/library.js";
import { callMethod, dropArguments, fieldOf, isA, type Call, type Machine } from "../../../model/machine.js";
import {
  external,
  functionBehind,
  isNone,
  isSame,
  NEVER,
  TRUE,
  union,
  UNKNOWN,
  type Value,
} from "../../../model/values.js";
import { allStatements, expressionsIn } from "../../../model/walk.js";
import { native } from "../../../model/wrappers.js";
import { GLOBAL } from "./objects.js";

const PROMISE = `${GLOBAL}.Promise`;
const RESULT = "%result";
const REJECTED = "%rejected";
/** A property that is true of a mock function with nothing to do. */
export const IGNORES_ARGUMENTS = "%ignoresArguments";

export function promiseOf(machine: Machine, result: Value): Value {
  return machine.newInstance(external(PROMISE), { [RESULT]: result });
}

export function rejectedPromise(machine: Machine): Value {
  return machine.newInstance(external(PROMISE), { [REJECTED]: TRUE });
}

/** One that mentions its callback may well keep it, and call it later. */
function ignoresCallback(machine: Machine, callee: Value): boolean {
  if (callee.kind === "instance") return isSame(machine.attribute(callee, IGNORES_ARGUMENTS), TRUE);
  const target = callee.kind === "bound" ? callee.callee : callee;
  if (target.kind !== "function") return false;
  const { parameters, body } = target.facts;
  const names = [parameters[0]?.name, "arguments"];
  return !expressionsIn(allStatements(body)).some((it) => it.kind === "name" && names.includes(it.name));
}

/** What an executor, or a `then` method, gives to the callback that it is handed. */
function deliveredBy(machine: Machine, callee: Value): Value {
  const delivered: Value[] = [];
  const deliver = native("resolve", (call) => {
    delivered.push(call.machine.settle(call.first));
    return UNKNOWN;
  });
  machine.call(callee, { positional: [deliver, UNKNOWN] });
  return delivered.length === 0 && ignoresCallback(machine, callee) ? NEVER : union(delivered);
}

/** `await value`. Anything with a `then` method has it called, which is what runs a lazy query. */
export function settleThenable(machine: Machine, value: Value): Value {
  if (value.kind !== "instance") return value;
  if (fieldOf(machine, value, REJECTED)) return machine.raise();
  if (isA(machine, value, PROMISE)) return fieldOf(machine, value, RESULT) ?? UNKNOWN;
  const then = machine.attribute(value, "then");
  if (then.kind === "instance" && ignoresCallback(machine, then)) return NEVER;
  // A stub for the `then` of something unknown is not bound to anything.
  if (then.kind !== "bound" && !functionBehind(then)) return value;
  return deliveredBy(machine, then);
}

/** Runs a callback of `then` or `finally`. */
export function continueWith(machine: Machine, callback: Value | undefined, result: Value): Value {
  if (!callback || isNone(callback) || result === NEVER) return promiseOf(machine, result);
  return promiseOf(
    machine,
    machine.later(() => machine.settle(machine.call(callback, { positional: [result] }))),
  );
}

/** The methods of an object that does its work, `start`, only when it is awaited or given a callback. */
export function thenable(start: (machine: Machine, self: Value) => Value): Behaviours {
  const started = (method: string): Behaviour => ({
    run: ({ machine, first, positional }) =>
      callMethod(machine, promiseOf(machine, start(machine, first)), method, ...positional.slice(1)),
  });
  return { then: started("then"), catch: started("catch"), finally: started("finally") };
}

function resultOf({ machine, first }: Call): Value {
  return fieldOf(machine, first, RESULT) ?? UNKNOWN;
}

function then(call: Call, onResult: Value | undefined, onError: Value | undefined): Value {
  const { machine, first } = call;
  if (!fieldOf(machine, first, REJECTED)) return continueWith(machine, onResult, resultOf(call));
  return onError ? continueWith(machine, onError, UNKNOWN) : first;
}

function awaitsAll(needs: "every" | "some", keepsResults = false): Behaviour {
  return {
    run({ machine, first }) {
      const { items, exact } = machine.iterate(first);
      const results = items.map((item) => machine.settle(item));
      const hasSettled = (result: Value) => result !== NEVER;
      if (!results[needs](hasSettled) && (needs === "every" || exact)) return promiseOf(machine, NEVER);
      return promiseOf(machine, keepsResults ? machine.newCollection("list", { items: results, exact }) : UNKNOWN);
    },
  };
}

const RUNS_SOON: Behaviour = {
  run: (call) => void call.machine.later(() => call.machine.call(call.first, dropArguments(call))),
};

export const promises: Library = {
  name: "promises",
  functions: {
    [`${PROMISE}.resolve`]: { run: ({ machine, first }) => promiseOf(machine, machine.settle(first)) },
    [`${PROMISE}.reject`]: { run: ({ machine }) => rejectedPromise(machine) },
    [`${PROMISE}.all`]: awaitsAll("every", true),
    [`${PROMISE}.allSettled`]: awaitsAll("every"),
    ...each("race any", awaitsAll("some"), PROMISE),
    ...each("queueMicrotask setImmediate process.nextTick", RUNS_SOON, GLOBAL),
  },
  classes: {
    [PROMISE]: {
      construct: {
        run: ({ machine, second: executor }) => promiseOf(machine, deliveredBy(machine, executor)),
      },
      methods: {
        then: { run: (call) => then(call, call.positional[1], call.positional[2]) },
        catch: { run: (call) => then(call, undefined, call.positional[1]) },
        finally: {
          run: (call) => (
            continueWith(call.machine, call.positional[1], resultOf(call) === NEVER ? NEVER : UNKNOWN),
            call.first
          ),
        },
      },
    },
  },
};
