/** How the test libraries talk to the analysis that plays the runner's part. Without one, tests are only declared. */
import type { Arguments, Machine } from "../../../model/machine.js";
import type { Value } from "../../../model/values.js";

export type HookName = "beforeAll" | "beforeEach" | "afterEach" | "afterAll";

export interface Declared {
  title: string | undefined;
  /** `maybe` is behind a condition that could not be decided. */
  mode: "run" | "only" | "skip" | "maybe";
  /** What Vitest's `test.extend` has added, by name. */
  fixtures?: ReadonlyMap<string, Value>;
}

export interface TestRunner {
  /** `collect` runs the suite's body. */
  declareSuite(suite: Declared, collect: () => void): void;
  /** `row` is what a table passes in place of the test's context. */
  declareTest(test: Declared, body: Value, row?: Arguments): void;
  declareHook(name: HookName, body: Value): void;
  /** A module with no mock in its place, named as the running code would name it. */
  actualModule(specifier: string): Value;
  /** The module's mock, or an automatic one if it has none. */
  mockedModule(specifier: string): Value;
  noteCall(mock: Value): void;
  /** The test asserts that it has called a mock. */
  assertCalled(mock: Value): void;
  /** The running test asserts an answer that no refusal could give. */
  assertsSuccess(): boolean;
}

const runners = new WeakMap<Machine, TestRunner>();

export function attachRunner(machine: Machine, runner: TestRunner): void {
  runners.set(machine, runner);
}

export function runnerOf(machine: Machine): TestRunner | undefined {
  return runners.get(machine);
}
