/** `TestCase` classes that are proven not to need the database. */
import type { Finding } from "../../../model/finding.js";
import { contains, spanOf } from "../../../model/location.js";
import { functionBehind, isSame, type ClassValue, type Value } from "../../../model/values.js";
import { importersOf } from "../../../project/python/importers.js";
import type { Workspace } from "../../../project/workspace.js";
import { subclassesNamed } from "../../../evaluator/python/subclasses.js";
import { mayGetDatabase, planTest, RUNNER_METHODS } from "../../../loading/python/test-execution/plan.js";
import { suiteIn, type Suite } from "../../../loading/python/test-execution/suite.js";
import { membersOf, type Test } from "../../../loading/python/test-execution/tests.js";
import { editorFor } from "../../shared/python/import-edits.js";
import { executionOf, hasSiblingBase, siblingBase, testsByClass } from "../../shared/python/test-cases.js";
import { checkedPython } from "./language.js";
import { UNPROVEN } from "./plain.js";
import { ProvingRun } from "./proving-run.js";

export type SimpleMessage = "needsNoDatabase" | "useBase";

/** Members that only a `TestCase` reads, or that change how its tests are run or checked. */
const ASKS_FOR_MORE =
  /^(fixtures|databases|multi_db|setUpTestData|available_apps|serialized_rollback|reset_sequences|client_class|runTest|doCleanups|doClassCleanups|__\w+__|_(post|fixture)_teardown|_\w+_atomics)$/;
const RUN_BY_RUNNER = /^(test|(setUp|tearDown)(Class)?$)/;

/** A subclass may need the database, and so may whatever adds tests to the class. */
function isUsedElsewhere(workspace: Workspace, file: string, type: ClassValue): boolean {
  const { name, source } = type;
  const mayInherit = (other: Value): boolean =>
    other.kind !== "class" || other.mro.some((ancestor) => ancestor.kind === "unknown" || isSame(ancestor, type));
  const mention = new RegExp(String.raw`\b${name}\b`);
  return (
    subclassesNamed(workspace, file, name).some((declared) => mayInherit(declared.resolve())) ||
    editorFor(workspace, file)
      .usesOf(name)
      .some((use) => !source || !contains(source.facts, use)) ||
    importersOf(workspace, file).some((importer) => mention.test(workspace.read(importer) ?? ""))
  );
}

/** Whether running the tests runs everything that the class may ever run. */
function isSelfContained({ machine }: Suite, type: ClassValue, tests: readonly Test[]): boolean {
  const isDefinition = type.source?.facts.body.every(({ kind }) => /^(function|assign|class)$/.test(kind));
  return (
    isDefinition === true &&
    [...membersOf(machine, type)].every(([name, member]) => {
      if (ASKS_FOR_MORE.test(name) || RUNNER_METHODS.includes(name)) return false;
      if (!RUN_BY_RUNNER.test(name)) return true;
      return name.startsWith("test") ? tests.some((test) => test.name === name) : functionBehind(member) !== undefined;
    })
  );
}

function isProven(suite: Suite, type: ClassValue, test: Test): boolean {
  if (mayGetDatabase(planTest(suite.machine, test, "unittest", suite.pytest))) return false;
  try {
    const execution = executionOf(
      suite,
      test,
      {},
      (module, options) => new ProvingRun(checkedPython, suite.interpreter, module, options, type),
    );
    if (execution.run instanceof ProvingRun) execution.run.admit(type);
    execution.execute();
    return true;
  } catch (signal) {
    if (signal === UNPROVEN) return false;
    throw signal;
  }
}

export function findNeedlessTestCases(workspace: Workspace, file: string): Finding<SimpleMessage>[] {
  const suite = workspace.read(file)?.includes("TestCase") ? suiteIn(workspace, file) : undefined;
  if (!suite) return [];
  return [...testsByClass(suite)].flatMap(([type, tests]): Finding<SimpleMessage>[] => {
    const written = type.source?.facts.bases;
    if (written?.length !== 1 || !written[0] || !hasSiblingBase(type) || !isSelfContained(suite, type, tests))
      return [];
    if (!tests.every((test) => isProven(suite, type, test)) || isUsedElsewhere(workspace, file, type)) return [];
    const sibling = siblingBase(workspace, type, "simple");
    if (!sibling) return [];
    const data = { test: type.name, base: sibling.base };
    const suggestions = [{ messageId: "useBase" as const, data, edits: sibling.edits }];
    return [{ messageId: "needsNoDatabase", data, span: spanOf(written[0]), suggestions }];
  });
}
