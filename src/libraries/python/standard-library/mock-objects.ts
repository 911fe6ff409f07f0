/** A mock is an unknown value that remembers what a test has told it, such as `mock.load.return_value = 3`. */
import { dictOf } from "../../../model/collections.js";
import type { Machine } from "../../../model/machine.js";
import { words } from "../../../model/names.js";
import { isNone, NONE, stringOf, TRUE, UNKNOWN, type Slots, type Unknown, type Value } from "../../../model/values.js";
import { isFresh } from "../fresh-state.js";

/** Keywords that configure no attribute. */
const OPTIONS = words("name spec spec_set autospec create unsafe instance target attribute");
/** These change it in ways that are not followed. */
const RECONFIGURES = words("configure_mock reset_mock attach_mock mock_add_spec wraps new_callable __dict__ __class__");
/** What it records of its calls. */
const RECORDS = /^(called|(call|await)_(count|args|args_list)|(mock|method)_calls)$/;
const IS_OPAQUE = "%isOpaque";
/** It copies an object that may have a length, which would then be zero. */
const MAY_BE_EMPTY = "%mayBeEmpty";
const isSetFlag = (name: string): string => `%isSet ${name}`;

function blankMock(machine: Machine, mayBeEmpty: boolean): Unknown {
  const mock = machine.newSlots();
  // A write, so that a function that makes a mock is not taken to give the same one each time.
  machine.write(mock, "side_effect", NONE);
  if (mayBeEmpty) machine.write(mock, MAY_BE_EMPTY, TRUE);
  return { kind: "unknown", mock };
}

/** For a change that is not followed. */
export function obscureMock(machine: Machine, value: Value): void {
  if (value.kind === "unknown" && value.mock) machine.write(value.mock, IS_OPAQUE, UNKNOWN);
}

function isAsMade(machine: Machine, mock: Slots, ...names: string[]): boolean {
  return isFresh(machine, "attributes") && [IS_OPAQUE, ...names].every((name) => !machine.read(mock, name));
}

/** Whether it is known to be true, and so not `None`, though nothing else is known of it. */
export function isSomething(machine: Machine, value: Value): boolean {
  if (value.kind !== "unknown") return false;
  return value.mock ? isAsMade(machine, value.mock, MAY_BE_EMPTY, "__bool__", "__len__") : value.isTruthy === true;
}

export function neverRaises(machine: Machine, mock: Slots): boolean {
  return isAsMade(machine, mock) && isNone(machine.read(mock, "side_effect"));
}

function mayHaveLength(machine: Machine, spec: Value): boolean {
  const isSized = (ancestor: Value) =>
    ancestor.kind === "class"
      ? ancestor.slots.values.has("__len__")
      : ancestor.kind !== "external" || !/^(abc\.ABC|builtins\.object|django\.db\.models\.Model)$/.test(ancestor.name);
  return spec.kind !== "class" || machine.ancestorsOf(spec).some(isSized);
}

export function attributeOfMock(machine: Machine, mock: Slots, name: string): Value {
  if (RECONFIGURES.includes(name)) machine.write(mock, IS_OPAQUE, UNKNOWN);
  if (machine.read(mock, IS_OPAQUE)) return UNKNOWN;
  const known = machine.read(mock, name);
  if (known) return machine.read(mock, isSetFlag(name))?.kind === "union" ? UNKNOWN : known;
  if (RECORDS.test(name)) return UNKNOWN;
  const child = blankMock(machine, machine.read(mock, MAY_BE_EMPTY) !== undefined);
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
export function newMock(machine: Machine, options: Value = dictOf(machine), spec?: Value): Value {
  const { exact, keys = [], items = [] } = machine.contentsOf(options) ?? {};
  const names = keys.map((key) => stringOf(key) ?? "");
  if (!exact || names.some((name) => RECONFIGURES.includes(name))) return UNKNOWN;
  const specs = [
    ...(spec ? [spec] : []),
    ...items.filter((_, at) => /^(spec|spec_set|autospec)$/.test(names[at] ?? "")),
  ];
  const mock = blankMock(
    machine,
    specs.some((it) => mayHaveLength(machine, it)),
  );
  for (const [position, name] of names.entries()) {
    if (OPTIONS.includes(name)) continue;
    const path = name.split(".");
    const owner = path.slice(0, -1).reduce<Value>((holder, step) => machine.attribute(holder, step), mock);
    machine.setAttribute(owner, path.at(-1) ?? "", items[position]);
  }
  return mock;
}
