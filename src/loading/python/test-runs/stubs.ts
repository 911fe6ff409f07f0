/** Objects that take the place of a runner's own, to record what the project's code asks of them. */
import type { Call, Machine } from "../../../model/machine.js";
import { optionsOf, stringOf, UNKNOWN, type ClassValue, type Value } from "../../../model/values.js";

/** `self` is each method's first argument. */
export type Methods = Record<string, (call: Call) => Value | undefined>;

export function stubClass(machine: Machine, methods: Methods): ClassValue {
  const slots = machine.newSlots();
  for (const [name, method] of Object.entries(methods)) {
    machine.write(slots, name, { kind: "native", name, invoke: (call) => method(call) ?? UNKNOWN });
  }
  const type: ClassValue = { kind: "class", name: "Stub", qualifiedName: "Stub", bases: [], mro: [], slots };
  type.mro.push(type);
  return type;
}

/** Every string that a value may be. Undefined if it may be anything else. */
export function stringsOf(value: Value): string[] | undefined {
  const strings = optionsOf(value).map(stringOf);
  return strings.every((text) => text !== undefined) ? strings : undefined;
}
