/** Which pytest fixtures a test gets, and from where. */
import type { Parameter } from "../../../model/facts.js";
import { fieldOf, type Machine } from "../../../model/machine.js";
import type { ProjectModule } from "../../../model/modules.js";
import { functionBehind, type Value } from "../../../model/values.js";
import { isInside } from "../../../project/paths.js";
import { fixtureOf, MARKS_FIELD, marksIn, type Mark } from "../../../libraries/python/pytest/marks.js";
import { injectedMockCount } from "../../../libraries/python/standard-library/mock.js";
import type { PytestRun } from "../../../runners/python/pytest/runs.js";
import type { PythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { pluginsNamed, withPytestPlugins } from "../test-runs/pytest-plugins.js";
import { namesOf } from "./cases.js";
import { factoryFixtures } from "./factory-fixtures.js";
import { membersOf, type Test } from "./tests.js";

export interface FixtureDefinition {
  name: string;
  value: Value;
  autouse: boolean;
  /** It outlives one test, so a mark on the test does not reach it. */
  isShared: boolean;
  /** For a method of a test class: the name under which the class holds it. */
  member?: string;
  params?: Value;
}

/** Nearest first, as pytest looks them up. */
export type FixtureTable = readonly FixtureDefinition[];

function definitionsIn(machine: Machine, members: ReadonlyMap<string, Value>, inClass: boolean): FixtureDefinition[] {
  return [...members].flatMap(([member, value]) => {
    const fixture = fixtureOf(machine, value);
    if (!fixture) return [];
    const { name = member, autouse = true, isShared, params } = fixture;
    return { name, value, autouse, isShared, params, member: inClass ? member : undefined };
  });
}

/** The test module, its `conftest.py` files and the project's own plugins, nearest first. */
export function fixtureSources(interpreter: PythonInterpreter, file: string, pytest: PytestRun): ProjectModule[] {
  const { layout } = interpreter;
  const conftests = pytest.conftests.filter((conftest) =>
    isInside(conftest.replace(/\/?conftest\.py$/, "") || ".", file),
  );
  const modules = [file, ...conftests.toReversed()].map((source) => layout.moduleOf(source));
  return withPytestPlugins(interpreter, [...modules, ...pluginsNamed(interpreter, file, pytest.plugins)]);
}

export function moduleFixtures(
  interpreter: PythonInterpreter,
  machine: Machine,
  sources: readonly ProjectModule[],
): FixtureTable {
  return sources.flatMap((source) => [
    ...definitionsIn(machine, interpreter.namespace(source).names, false),
    ...factoryFixtures(interpreter, machine, source).map(([name, value]) => ({
      name,
      value,
      autouse: false,
      isShared: false,
    })),
  ]);
}

export function classFixtures(machine: Machine, { classes }: Test): FixtureTable {
  return classes.toReversed().flatMap((type) => definitionsIn(machine, membersOf(machine, type), true));
}

/** The marks on a test, on its classes and their bases, and on its module. */
export function marksOn(machine: Machine, test: Test, moduleMarks: Value | undefined): Mark[] {
  const holders = [test.value, test.definition, ...test.classes.flatMap(({ mro }) => mro)];
  const marks = new Set([...holders.map((holder) => fieldOf(machine, holder, MARKS_FIELD)), moduleMarks]);
  return [...marks].flatMap((value) => marksIn(machine, value));
}

/** The parameters that pytest must fill. */
export function requestedParameters(value: Value, isMethod: boolean): Parameter[] {
  const takesSelf = isMethod && !(value.kind === "descriptor" && value.type === "static");
  return (functionBehind(value)?.facts.parameters ?? [])
    .filter(({ role }) => role === "positional" || role === "keywordOnly")
    .slice(Number(takesSelf) + injectedMockCount(value))
    .filter((parameter) => !parameter.default);
}

export function parametrisedNames(machine: Machine, marks: readonly Mark[]): Set<string> {
  return new Set(marks.flatMap((mark) => namesOf(machine, mark)));
}

/** A fixture that asks for its own name gets the one that it overrides. */
export function findFixture(
  table: FixtureTable,
  name: string,
  requester?: FixtureDefinition,
): FixtureDefinition | undefined {
  const from = requester?.name === name ? table.findLastIndex(({ value }) => value === requester.value) + 1 : 0;
  return table.slice(from).find((definition) => definition.name === name);
}
