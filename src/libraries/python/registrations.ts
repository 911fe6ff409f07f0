/** What modules add to a shared object as they load: a route to an application, a receiver to a signal. */
import { setField, fieldOf, type Machine } from "../../model/machine.js";
import type { Value } from "../../model/values.js";

/** Each entry has a field of its own, so that those of several modules can be put together. */
export const REGISTRATION = "registered ";

function keysOf(machine: Machine, holder: Value, kind: string): string[] {
  return machine.ownNames(holder).names.filter((name) => name.startsWith(`${REGISTRATION}${kind} `));
}

/** `label` tells the entry from those of other modules. */
export function register(machine: Machine, holder: Value, kind: string, label: string, entry: Value): void {
  setField(machine, holder, `${REGISTRATION}${kind} ${keysOf(machine, holder, kind).length} ${label}`, entry);
}

export function registered(machine: Machine, holder: Value, kind: string): Value[] {
  return keysOf(machine, holder, kind).flatMap((key) => fieldOf(machine, holder, key) ?? []);
}
