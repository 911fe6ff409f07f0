import { dictOf } from "../../model/collections.js";
import type { Arguments, Machine } from "../../model/machine.js";
import { UNKNOWN, type FunctionValue, type Slots, type Value } from "../../model/values.js";

/** The local variables with which a call starts. */
export function bindParameters(machine: Machine, callee: FunctionValue, args: Arguments): Slots {
  const slots = machine.newSlots();
  const unclaimed = new Map<string, Value>(args.keywords);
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
      value = unclaimed.get(name) ?? (args.open ? undefined : callee.defaults.get(name));
      unclaimed.delete(name);
    }
    slots.values.set(name, value ?? UNKNOWN);
  }
  return slots;
}
