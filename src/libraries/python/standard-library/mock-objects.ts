/** A mock is an unknown value that remembers what a test has told it, such as `mock.load.return_value = 3`. */
import { dictOf } from "../../../model/collections.js";
import type { Machine } from "../../../model/machine.js";
import { words } from "../../../model/names.js";
import { isNone, NONE, stringOf, TRUE, UNKNOWN, type Slots, type Unknown, type Value } from "../../../model/values.js";

/** Keywords that configure no attribute. */
const OPTIONS = words("name spec spec_set autospec create unsafe instance target attribute");
/** These change it in ways that are not followed. */
const RECONFIGURES = words("configure_mock reset_mock attach_mock wraps new_callable");
const IS_OPAQUE = "%isOpaque";
const isSetFlag = (name: string): string => `%isSet ${name}`;

function blankMock(machine: Machine): Unknown {
  const mock = machine.newSlots();
  // A write, so that a function that makes a mock is not taken to give the same one each time.
  machine.write(mock, "side_effect", NONE);
  return { kind: "unknown", mock };
}

export function attributeOfMock(machine: Machine, mock: Slots, name: string): Value {
  if (RECONFIGURES.includes(name)) machine.write(mock, IS_OPAQUE, UNKNOWN);
  if (machine.read(mock, IS_OPAQUE)) return UNKNOWN;
  const known = machine.read(mock, name);
  if (known) return machine.read(mock, isSetFlag(name))?.kind === "union" ? UNKNOWN : known;
  const child = blankMock(machine);
  machine.write(mock, name, child);
  return child;
}

export function resultOfMock(machine: Machine, mock: Slots): Value {
  return isNone(machine.read(mock, "side_effect")) ? attributeOfMock(machine, mock, "return_value") : UNKNOWN;
}

export function setOnMock(machine: Machine, mock: Slots, name: string, value: Value | undefined): void {
  // The evaluator takes a name that is bound on one path to be bound on all, unless it holds a constant.
  machine.write(mock, isSetFlag(name), TRUE);
  machine.write(mock, name, value ?? UNKNOWN);
}

/** `options` is the dict of the keywords that it is made with, whose names may be dotted. */
export function newMock(machine: Machine, options: Value = dictOf(machine)): Value {
  const { exact, keys = [], items = [] } = machine.contentsOf(options) ?? {};
  const names = keys.map((key) => stringOf(key) ?? "");
  if (!exact || names.some((name) => RECONFIGURES.includes(name))) return UNKNOWN;
  const mock = blankMock(machine);
  for (const [position, name] of names.entries()) {
    if (OPTIONS.includes(name)) continue;
    const path = name.split(".");
    const owner = path.slice(0, -1).reduce<Value>((holder, step) => machine.attribute(holder, step), mock);
    machine.setAttribute(owner, path.at(-1) ?? "", items[position]);
  }
  return mock;
}
