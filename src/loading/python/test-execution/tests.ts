/** The tests that a file defines. */
import { fieldOf, type Machine } from "../../../model/machine.js";
import { functionBehind, type ClassValue, type FunctionValue, type Value } from "../../../model/values.js";
import { fixtureOf } from "../../../libraries/python/pytest/marks.js";
import { SKIPPED } from "../../../libraries/python/standard-library/unittest.js";
import type { PytestRun } from "../../../runners/python/pytest/runs.js";
import { isTestCase, lineageOf } from "../test-runs/definitions.js";

export interface Test {
  name: string;
  /** With its decorators applied. */
  value: Value;
  definition: FunctionValue;
  /** The classes around it, outermost first. */
  classes: ClassValue[];
}

/** A class's members by name, its own and those that it inherits from the project's classes. */
export function membersOf(machine: Machine, type: ClassValue): Map<string, Value> {
  const members = new Map<string, Value>();
  for (const ancestor of lineageOf(type)) {
    for (const name of ancestor.slots.values.keys()) {
      const member = members.has(name) ? undefined : machine.read(ancestor.slots, name);
      if (member) members.set(name, member);
    }
  }
  return members;
}

function isSwitchedOff(machine: Machine, value: Value): boolean {
  const holders = value.kind === "class" ? value.mro : [value];
  const flag = holders.map((holder) => fieldOf(machine, holder, "__test__")).find(Boolean);
  return (
    holders.some((holder) => fieldOf(machine, holder, SKIPPED)) || (flag !== undefined && machine.truth(flag) !== true)
  );
}

/** `pytest` is absent if pytest does not collect the file: then only `unittest.TestCase` classes hold tests. */
export function testsIn(
  machine: Machine,
  file: string,
  members: ReadonlyMap<string, Value>,
  pytest: PytestRun | undefined,
  classes: ClassValue[] = [],
): Test[] {
  const inTestCase = isTestCase(classes.at(-1));
  return [...members].flatMap(([name, value]): Test[] => {
    if (value.kind === "class") {
      const holdsTests = !inTestCase && (isTestCase(value) || pytest?.isTestClass(name));
      const isOwn = value.source?.file === file && !classes.includes(value);
      return holdsTests && isOwn && !isSwitchedOff(machine, value)
        ? testsIn(machine, file, membersOf(machine, value), pytest, [...classes, value])
        : [];
    }
    const definition = functionBehind(value);
    const isNamedAsTest = inTestCase ? name.startsWith("test") : pytest?.isTestFunction(name);
    if (!definition || !isNamedAsTest || fixtureOf(machine, value) || isSwitchedOff(machine, value)) return [];
    const isProperty = value.kind === "descriptor" && value.type === "property";
    return isProperty || (classes.length === 0 && definition.file !== file)
      ? []
      : [{ name, value, definition, classes }];
  });
}
