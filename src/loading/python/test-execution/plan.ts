/** Decides whether a test may use the database, and what pytest sets up before it. */
import type { Span } from "../../../model/location.js";
import type { Machine } from "../../../model/machine.js";
import { inherits, stringOf, type ClassValue, type Value } from "../../../model/values.js";
import { SIMPLE_TEST_CASE, TRANSACTION_TEST_CASE } from "../../../libraries/python/django/test.js";
import { DATABASE_FIXTURES, isPluginFixture } from "../../../libraries/python/pytest/fixtures.js";
import { isTestCase } from "../test-runs/definitions.js";
import { rowsOf, someCases, tablesOf, type Case } from "./cases.js";
import {
  classFixtures,
  findFixture,
  marksOn,
  parametrisedNames,
  requestedParameters,
  type FixtureDefinition,
  type FixtureTable,
} from "./fixtures.js";
import { membersOf, type Test } from "./tests.js";

/** What pytest knows about the test's file. */
export interface PytestContext {
  fixtures: FixtureTable;
  moduleMarks: Value | undefined;
  usefixtures: readonly string[];
  /** pytest-django is active, so that a test without the mark or a database fixture is blocked. */
  blocksDatabase: boolean;
  /** A hook may give any test the database. */
  hasAccessHook: boolean;
}

type Context = Readonly<{ machine: Machine; pytest: PytestContext | undefined }>;

export interface FixtureRequest {
  name: string;
  /** The test's parameter, if that is what asks for it. */
  parameter?: Span;
}

export type TestKind = "unittest" | "simpleTestCase" | "pytest";

export interface Plan {
  test: Test;
  kind: TestKind;
  fixtures: FixtureTable;
  requests: FixtureRequest[];
  parametrised: ReadonlySet<string>;
  /** The values of one of its cases. Without them, its parameters are unknown. */
  values?: Case;
  /** From the `urls` mark. */
  urlconf?: Value;
}

/** Overriding one of these can wrap every test in anything. */
export const RUNNER_METHODS = ["run", "__call__", "_pre_setup", "_fixture_setup", "_callTestMethod"];

function declaresDatabases(machine: Machine, type: ClassValue): boolean {
  const members = membersOf(machine, type);
  const [major = 0, minor = 0] = machine.environment.versionOf("django") ?? [];
  const hasOldFlag = major < 3 || (major === 3 && minor < 1);
  const flags = [members.get("databases"), hasOldFlag ? members.get("allow_database_queries") : undefined];
  return (
    flags.some((flag) => flag && machine.truth(flag) !== false) || RUNNER_METHODS.some((name) => members.has(name))
  );
}

/** Whether it asks, directly or through others, for such a fixture that the project does not define. */
export function requestsFixture(
  { fixtures, requests, parametrised }: Plan,
  isWanted: (name: string) => boolean,
): boolean {
  const pending: { name: string; requester?: FixtureDefinition }[] = [...requests];
  const seen = new Set<FixtureDefinition>();
  for (const { name, requester } of pending) {
    if (parametrised.has(name)) continue;
    const definition = findFixture(fixtures, name, requester);
    if (!definition && isWanted(name)) return true;
    if (!definition || seen.has(definition)) continue;
    seen.add(definition);
    for (const parameter of requestedParameters(definition.value, definition.member !== undefined)) {
      pending.push({ name: parameter.name, requester: definition });
    }
  }
  return false;
}

/** An unknown fixture may come from a plugin, and may bring the database with it. */
export function mayGetDatabase(plan: Plan): boolean {
  return requestsFixture(plan, (name) => DATABASE_FIXTURES.has(name) || !isPluginFixture(name));
}

/** What is set up before a test, whether or not it may use the database. */
export function planTest({ machine, pytest }: Context, test: Test, kind: TestKind = "unittest"): Plan {
  const owner = test.classes.at(-1);
  const marks = marksOn(machine, test, pytest?.moduleMarks);
  const fixtures = pytest ? [...classFixtures(machine, test), ...pytest.fixtures] : [];
  const named = marks.flatMap(({ name, args }) =>
    name === "usefixtures" ? args.map((arg) => stringOf(arg) ?? "") : [],
  );
  const automatic = fixtures.filter(({ autouse }) => autouse).map(({ name }) => name);
  const parameters = kind === "pytest" ? requestedParameters(test.value, owner !== undefined) : [];
  const requests = [
    ...[...(pytest?.usefixtures ?? []), ...automatic.toReversed(), ...named].map((name) => ({ name })),
    ...parameters.map((parameter) => ({ name: parameter.name, parameter })),
  ];
  const urlconf = marks.find(({ name }) => name === "urls")?.args[0];
  return { test, kind, fixtures, requests, parametrised: parametrisedNames(machine, marks), urlconf };
}

/** The same plan for some of the cases of a parametrised test. */
export function plansForCases({ machine, pytest }: Context, plan: Plan): Plan[] {
  if (plan.kind !== "pytest") return [];
  const ofFixtures = plan.requests.flatMap(({ name }) => {
    const params = plan.parametrised.has(name) ? undefined : findFixture(plan.fixtures, name)?.params;
    return params ? [rowsOf(machine, [name], params, true)] : [];
  });
  const tables = [...tablesOf(machine, marksOn(machine, plan.test, pytest?.moduleMarks)), ...ofFixtures];
  return someCases(tables).map((values) => ({ ...plan, values }));
}

/** Undefined if the test is allowed the database, or might be. */
export function planUnitTest({ machine, pytest }: Context, test: Test): Plan | undefined {
  const owner = test.classes.at(-1);
  if (test.classes.some((type) => machine.hasUnknownAncestor(type))) return undefined;
  const testCase = isTestCase(owner) ? owner : undefined;
  if (testCase && (inherits(testCase, TRANSACTION_TEST_CASE) || declaresDatabases(machine, testCase))) return undefined;
  const kind = testCase ? (inherits(testCase, SIMPLE_TEST_CASE) ? "simpleTestCase" : "unittest") : "pytest";
  if (kind === "pytest" && !pytest?.blocksDatabase) return undefined;

  const marks = marksOn(machine, test, pytest?.moduleMarks);
  if (marks.some(({ name }) => name === "skip")) return undefined;
  const plan = planTest({ machine, pytest }, test, kind);

  // Neither the mark nor a fixture lifts a SimpleTestCase's own block.
  if (kind === "simpleTestCase") return plan;
  const isMarked = marks.some(({ name }) => name === undefined || name === "django_db");
  return isMarked || pytest?.hasAccessHook || mayGetDatabase(plan) ? undefined : plan;
}
