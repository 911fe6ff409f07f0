import { setField, type Call, type Machine } from "./machine.js";
import { NONE, slotsOf, union, UNKNOWN, type Contents, type Deferred, type Native, type Value } from "./values.js";

/** What a library's decorator returns. Like `functools.wraps`, it keeps the function's own attributes. */
export function wrap(machine: Machine, wrapped: Value, invoke: (call: Call) => Value): Native {
  return { kind: "native", name: "wrapper", wrapped, slots: slotsOf(wrapped) ?? machine.newSlots(), invoke };
}

/** Calls something inside a context manager, and awaits it there if it is asynchronous. */
export function callWithin(machine: Machine, context: Value, action: (entered: Value) => Value): Value {
  const results: Value[] = [];
  machine.within(context, (entered) => {
    const result = action(entered);
    results.push(result.kind === "deferred" && result.type === "coroutine" ? machine.settle(result) : result);
  });
  return union(results);
}

/** A context manager used as a decorator. */
export function wrapInContext(machine: Machine, wrapped: Value, context: Value): Native {
  return wrap(machine, wrapped, (call) => callWithin(call.machine, context, () => call.machine.call(wrapped, call)));
}

export function native(name: string, invoke: (call: Call) => Value): Native {
  return { kind: "native", name, invoke };
}

/** A decorator that leaves a field on what it decorates. */
export function marking(name: string, field: string, value: Value): Native {
  return native(name, ({ machine, first }) => (setField(machine, first, field, value), first));
}

/** An iterator that does its work only when it is consumed. */
export function lazily(produce: (machine: Machine) => Omit<Contents, "kind">): Deferred {
  return {
    kind: "deferred",
    type: "generator",
    resume(machine, onYield) {
      const { items, exact } = produce(machine);
      for (const item of exact ? items : [...items, UNKNOWN]) onYield(item);
      return NONE;
    },
  };
}

/** An awaitable that does its work only when it is awaited. */
export function whenAwaited(work: (machine: Machine) => Value): Deferred {
  return { kind: "deferred", type: "coroutine", resume: work };
}
