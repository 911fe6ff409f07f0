/** A Celery task runs in place when it is called, or through `run` and `apply`. Whether `delay` does is up to the settings. */
import { itemsOf } from "../../model/collections.js";
import type { Library } from "../../model/library.js";
import {
  argument,
  dropArguments,
  prependArguments,
  type Arguments,
  type Call,
  type Machine,
} from "../../model/machine.js";
import { FALSE, slotsOf, stringOf, UNKNOWN, type Value } from "../../model/values.js";
import { native, wrap } from "../../model/wrappers.js";
import { isDecoratable } from "./decorators.js";

/** What `apply(args, kwargs)` passes on. */
function unpacked(call: Call): Arguments {
  const { machine } = call;
  const [args, kwargs] = [argument(call, 0, "args"), argument(call, 1, "kwargs")];
  const isKnown = (value: Value | undefined) => !value || machine.contentsOf(value)?.exact === true;
  const { keys = [], items = [] } = (kwargs && isKnown(kwargs) && machine.contentsOf(kwargs)) || {};
  const names = keys.map(stringOf);
  return {
    positional: isKnown(args) ? itemsOf(machine, args) : [],
    keywords: new Map(names.flatMap((name, at) => (name === undefined ? [] : [[name, items[at] ?? UNKNOWN]]))),
    open: call.open === true || !isKnown(args) || !isKnown(kwargs) || names.includes(undefined),
  };
}

function makeTask(machine: Machine, body: Value, options: Arguments): Value {
  const isBound = machine.truth(options.keywords?.get("bind") ?? FALSE) !== false;
  const slots = machine.newSlots();
  for (const [name, value] of slotsOf(body)?.values ?? []) slots.values.set(name, value);
  const start = (runner: Machine, args: Arguments): Value => runner.call(runner.attribute(task, "run"), args);
  const task: Value = { ...wrap(machine, body, (call) => start(call.machine, call)), slots };
  slots.values.set(
    "run",
    native("run", (call) => call.machine.call(body, isBound ? prependArguments(call, task) : call)),
  );
  slots.values.set(
    "apply",
    native("apply", (call) => {
      // It keeps an exception for its result.
      call.machine.attempt("followed", () => start(call.machine, unpacked(call)));
      return UNKNOWN;
    }),
  );
  return task;
}

function decorates(machine: Machine, args: Arguments): Value {
  const [body] = args.positional;
  return body && isDecoratable(body)
    ? makeTask(machine, body, args)
    : native("decorator", (call) => makeTask(call.machine, call.first, args));
}

export const celeryTasks: Library = {
  name: "Celery",
  functions: { "celery.shared_task": { run: (call) => decorates(call.machine, call) } },
  classes: { "celery.Celery": { methods: { task: { run: (call) => decorates(call.machine, dropArguments(call)) } } } },
};
