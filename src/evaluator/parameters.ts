import { dictOf } from "../model/collections.js";
import type { Arguments, Machine } from "../model/machine.js";
import { NONE, UNKNOWN, type FunctionValue, type Slots, type Value } from "../model/values.js";

/** The local variables with which a call starts. */
export function bindParameters(machine: Machine, callee: FunctionValue, args: Arguments): Slots {
  const slots = machine.newSlots();
  const unclaimed = args.keywords && new Map(args.keywords);
  const { receiver } = callee.facts;
  if (receiver === "own") slots.values.set("this", args.receiver ?? UNKNOWN);
  // A missing argument is an error in Python, and `undefined` in JavaScript.
  const missing = receiver && !args.open ? NONE : UNKNOWN;
  let position = 0;
  for (const { name, role } of callee.facts.parameters) {
    let value: Value | undefined;
    if (role === "rest") {
      value = machine.newCollection("tuple", { items: args.positional.slice(position), exact: !args.open });
    } else if (role === "restKeywords") {
      value = dictOf(machine, unclaimed, !args.open);
    } else if (role === "positional" && position < args.positional.length) {
      value = args.positional[position++];
    } else {
      value = unclaimed?.get(name) ?? (args.open ? undefined : callee.defaults.get(name));
      unclaimed?.delete(name);
    }
    slots.values.set(name, value ?? missing);
  }
  return slots;
}
