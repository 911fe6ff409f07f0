/** A file's test classes, and how to run their tests and change their base. */
import { remember } from "../../../model/cache.js";
import type { Edit } from "../../../model/finding.js";
import type { ProjectModule } from "../../../model/modules.js";
import { external, type ClassValue } from "../../../model/values.js";
import type { Workspace } from "../../../project/workspace.js";
import { DJANGO_TEST_CASE } from "../../../libraries/python/django/test.js";
import type { PythonRun } from "../../../evaluator/python/run.js";
import type { RunOptions } from "../../../evaluator/run.js";
import { TestExecution } from "../../../loading/python/test-execution/execution.js";
import { planTest } from "../../../loading/python/test-execution/plan.js";
import type { Suite } from "../../../loading/python/test-execution/suite.js";
import { isTestCase, type Test } from "../../../loading/python/test-execution/tests.js";
import { planImport } from "./import-edits.js";

/** The classes whose tests run inside a transaction, with their siblings that have no database, and that commit. */
const FAMILIES = new Map([
  [DJANGO_TEST_CASE, { module: "django.test", simple: "SimpleTestCase", committing: "TransactionTestCase" }],
  [
    "rest_framework.test.APITestCase",
    { module: "rest_framework.test", simple: "APISimpleTestCase", committing: "APITransactionTestCase" },
  ],
]);

export function testsByClass({ tests }: Suite): Map<ClassValue, Test[]> {
  const byClass = new Map<ClassValue, Test[]>();
  for (const test of tests) {
    const owner = test.classes.at(-1);
    if (isTestCase(owner)) remember(byClass, owner, () => []).push(test);
  }
  return byClass;
}

export function executionOf(
  suite: Suite,
  test: Test,
  options: RunOptions,
  startRun?: (module: ProjectModule, options: RunOptions) => PythonRun,
): TestExecution {
  const plan = planTest(suite.machine, test, "unittest", suite.pytest);
  return new TestExecution(suite.interpreter, suite.loadedFor(test), plan, options, startRun);
}

export function hasSiblingBase({ bases }: ClassValue): boolean {
  return bases.some((base) => base.kind === "external" && FAMILIES.has(base.name));
}

/** Swaps a class's `TestCase` base for a sibling. Undefined if the class does not name that base itself. */
export function siblingBase(
  workspace: Workspace,
  { source, bases }: ClassValue,
  sibling: "simple" | "committing",
): { base: string; edits: Edit[] } | undefined {
  const families = bases.map((base) => (base.kind === "external" ? FAMILIES.get(base.name) : undefined));
  const position = families.findIndex(Boolean);
  const [family, written] = [families[position], source?.facts.bases[position]];
  if (!source || !family || !written) return undefined;
  const { module, [sibling]: name } = family;
  const wanted = { value: external(`${module}.${name}`), module, name, alias: `Django${name}` };
  const { reference, edits } = planImport(workspace, source.file, wanted, source.facts.start, [written]);
  return { base: name, edits: [...edits, { start: written.start, end: written.end, text: reference }] };
}

/** The source of the project's classes among a class's ancestors. */
export function sourceOf(workspace: Workspace, type: ClassValue): string {
  const sources = type.mro.flatMap((ancestor) => (ancestor.kind === "class" && ancestor.source) || []);
  return sources.map(({ file, facts }) => workspace.read(file)?.slice(facts.start, facts.end)).join("\n");
}
