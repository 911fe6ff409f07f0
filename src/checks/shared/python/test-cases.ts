/** A file's test classes, and how to run their tests and change their base. */
import type { Edit } from "../../../model/finding.js";
import { append } from "../../../model/graph.js";
import type { ClassValue } from "../../../model/values.js";
import type { Workspace } from "../../../project/workspace.js";
import { DJANGO } from "../../../libraries/python/django/names.js";
import { DJANGO_TEST_CASE } from "../../../libraries/python/django/test.js";
import { DECLARED } from "../../../evaluator/declared.js";
import { certainUsesOf, TestExecution, type TestUse } from "../../../loading/python/test-execution/execution.js";
import type { Plan } from "../../../loading/python/test-execution/plan.js";
import type { Suite } from "../../../loading/python/test-execution/suite.js";
import type { Test } from "../../../loading/python/test-execution/tests.js";
import { isTestCase, sourcesOf } from "../../../loading/python/test-runs/definitions.js";
import { replace } from "../edits.js";
import type { PythonFile } from "./file.js";
import { planImport, wantedFrom } from "./import-edits.js";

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
    if (owner && isTestCase(owner)) append(byClass, owner, test);
  }
  return byClass;
}

/** The first use of Django's database that is sure to happen. No base class or mark gives any other a test double. */
export function certainUse(suite: Suite, plan: Plan): TestUse | undefined {
  const start = (each: Plan) => new TestExecution(suite, each, { stopAtCertainUse: true });
  return certainUsesOf(suite, plan, start, ({ library }) => library === DJANGO || library === DECLARED)[0];
}

export function hasSiblingBase({ bases }: ClassValue): boolean {
  return bases.some((base) => base.kind === "external" && FAMILIES.has(base.name));
}

/** Swaps a class's `TestCase` base for a sibling. Undefined if the class does not name that base itself. */
export function siblingBase(
  file: PythonFile,
  { source, bases }: ClassValue,
  sibling: "simple" | "committing",
): { base: string; edits: Edit[] } | undefined {
  const families = bases.map((base) => (base.kind === "external" ? FAMILIES.get(base.name) : undefined));
  const position = families.findIndex(Boolean);
  const [family, written] = [families[position], source?.facts.bases[position]];
  if (!source || !family || !written) return undefined;
  const { module, [sibling]: name } = family;
  const wanted = wantedFrom(`${module}.${name}`, `Django${name}`);
  const { reference, edits } = planImport(file, wanted, source.facts.start, [written]);
  return { base: name, edits: [...edits, replace(written, reference)] };
}

/** The source of the project's classes among a class's ancestors. */
export function sourceOf(workspace: Workspace, type: ClassValue): string {
  return sourcesOf(type)
    .map(({ file, facts }) => workspace.read(file)?.slice(facts.start, facts.end))
    .join("\n");
}
