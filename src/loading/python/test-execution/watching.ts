/** Runs a test for the sake of the calls that it makes. */
import { itemsOf } from "../../../model/collections.js";
import type { Step } from "../../../model/finding.js";
import type { Arguments, Machine } from "../../../model/machine.js";
import { words } from "../../../model/names.js";
import { external, UNKNOWN, type FunctionValue, type Value } from "../../../model/values.js";
import type { Workspace } from "../../../project/workspace.js";
import { HTTP_METHODS } from "../../../libraries/http.js";
import { userModel } from "../../../libraries/python/django/apps.js";
import { TEST_CLIENT } from "../../../libraries/python/django/test.js";
import { python } from "../../../evaluator/python/language.js";
import { PythonRun } from "../../../evaluator/python/run.js";
import { hasTestPath } from "../names.js";
import { isTestCase } from "../test-runs/definitions.js";
import { runsLoading } from "../test-runs/runs.js";
import { TestExecution } from "./execution.js";
import { planTest, type Plan } from "./plan.js";
import { suiteIn, type Suite } from "./suite.js";
import type { Test } from "./tests.js";

export type Reach = "testCode" | "allCode";

const REQUESTS = new Set(words(HTTP_METHODS).map((method) => `${TEST_CLIENT}.${method}`));

/** pytest-django's fixtures that bring the database, and whose values a unit test therefore never needs. */
const DATABASE_FIXTURE_VALUES = new Map<string, (machine: Machine) => Value>([
  ["admin_client", (machine) => machine.call(external(TEST_CLIENT))],
  ["django_user_model", userModel],
]);

/** The dotted name of a library's function or method. Empty for anything else. */
export function libraryNameOf(callee: Value): string {
  return callee.kind === "native" || callee.kind === "external" ? callee.name : "";
}

export function isClientRequest(callee: Value): boolean {
  return REQUESTS.has(libraryNameOf(callee));
}

/** The arguments, and the items of those that are collections. */
export function valuesGiven(machine: Machine, { positional, keywords }: Arguments): Value[] {
  return [...positional, ...(keywords?.values() ?? [])].flatMap((value) => [value, ...itemsOf(machine, value)]);
}

export abstract class WatchingRun extends PythonRun {
  /** It follows only the tests' own code, and no request, which costs a small part of a whole run. */
  isShallow = false;

  /** Sees each call before it is made. A result stands in for the call. */
  protected abstract watch(callee: Value, args: Arguments): Value | undefined;

  override call(callee: Value, args: Arguments = { positional: [] }): Value {
    const result = callee.kind === "bound" || callee.kind === "union" ? undefined : this.watch(callee, args);
    if (result) return result;
    if (callee.kind !== "function")
      return this.isShallow && isClientRequest(callee) ? UNKNOWN : super.call(callee, args);
    return this.follows(callee) ? super.call(callee, this.#withFixtureValues(args)) : this.unknownCall(args);
  }

  protected follows({ file, scope }: FunctionValue): boolean {
    // A closure is often a decorator's wrapper.
    return !this.isShallow || file === this.options.trustedFile || hasTestPath(file) || scope.kind === "function";
  }

  #withFixtureValues(args: Arguments): Arguments {
    if (this.stack.depth > 1 || !args.keywords) return args;
    const entries = [...args.keywords].map(
      ([name, value]) => [name, (value === UNKNOWN && DATABASE_FIXTURE_VALUES.get(name)?.(this)) || value] as const,
    );
    return { ...args, keywords: new Map(entries) };
  }
}

export function planAnyTest(suite: Suite, test: Test): Plan {
  return planTest(suite, test, isTestCase(test.classes.at(-1)) ? "unittest" : "pytest");
}

/** Runs a test with its set-up and its tear-down, and gives the run that watched. */
export function watchTest<Run extends WatchingRun>(
  suite: Suite,
  test: Test,
  Watcher: new (...given: ConstructorParameters<typeof PythonRun>) => Run,
  reach: Reach,
): Run {
  const execution = new TestExecution(suite, planAnyTest(suite, test), {}, (module, options) => {
    const watcher: WatchingRun = new Watcher(python, suite.interpreter, module, options);
    watcher.isShallow = reach === "testCode";
    return watcher;
  });
  (reach === "allCode" ? execution.knowingProject() : execution).execute();
  if (!(execution.run instanceof Watcher)) throw new TypeError("The test ran without its watcher");
  return execution.run;
}

/** The tests of a file that some run loads. */
export function collectedSuite(workspace: Workspace, file: string): Suite | undefined {
  return runsLoading(workspace, file).length > 0 ? suiteIn(workspace, file) : undefined;
}

export function titleOf({ classes, name }: Test): string {
  return [...classes.map((type) => type.name), name].join(".");
}

/** Where a test is defined, as the first step of a trace. */
export function stepAt(test: Test): Step {
  const { file, facts } = test.definition;
  return { file, span: { start: facts.nameSpan.start, end: facts.nameSpan.end }, label: titleOf(test) };
}
