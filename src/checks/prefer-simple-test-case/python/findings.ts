/** `TestCase` classes that are proven not to need the database. */
import type { Finding } from "../../../model/finding.js";
import { contains, spanOf } from "../../../model/location.js";
import type { ProjectModule } from "../../../model/modules.js";
import { functionBehind, isSame, type ClassValue, type Value } from "../../../model/values.js";
import type { Workspace } from "../../../project/workspace.js";
import { subclassesNamed } from "../../../evaluator/python/subclasses.js";
import type { RunOptions } from "../../../evaluator/run.js";
import { TestExecution } from "../../../loading/python/test-execution/execution.js";
import { mayGetDatabase, planTest, RUNNER_METHODS } from "../../../loading/python/test-execution/plan.js";
import { suiteIn, type Suite } from "../../../loading/python/test-execution/suite.js";
import { membersOf, type Test } from "../../../loading/python/test-execution/tests.js";
import { PythonFile } from "../../shared/python/file.js";
import { hasSiblingBase, siblingBase, testsByClass } from "../../shared/python/test-cases.js";
import { checkedPython } from "./language.js";
import { UNPROVEN } from "./plain.js";
import { ProvingRun } from "./proving-run.js";

export type SimpleMessage = "needsNoDatabase" | "useBase";

/** Members that only a `TestCase` reads, or that change how its tests are run or checked. */
const ASKS_FOR_MORE =
  /^(fixtures|databases|multi_db|setUpTestData|available_apps|serialized_rollback|reset_sequences|client_class|runTest|doCleanups|doClassCleanups|__\w+__|_(post|fixture)_teardown|_\w+_atomics)$/;
const RUN_BY_RUNNER = /^(test|(setUp|tearDown)(Class)?$)/;

/** A subclass may need the database, and so may whatever adds tests to the class. */
function isUsedElsewhere(file: PythonFile, type: ClassValue): boolean {
  const { name, source } = type;
  const mayInherit = (other: Value): boolean =>
    other.kind !== "class" || other.mro.some((ancestor) => ancestor.kind === "unknown" || isSame(ancestor, type));
  const mention = new RegExp(String.raw`\b${name}\b`);
  return (
    subclassesNamed(file.workspace, file.path, name).some((declared) => mayInherit(declared.resolve())) ||
    file.usesOf(name).some((use) => !source || !contains(source.facts, use)) ||
    file.importers.some(({ text }) => mention.test(text))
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
  const plan = planTest(suite, test);
  if (mayGetDatabase(plan)) return false;
  const start = (module: ProjectModule, options: RunOptions) =>
    new ProvingRun(checkedPython, suite.interpreter, module, options, type);
  try {
    const execution = new TestExecution(suite, plan, {}, start);
    if (execution.run instanceof ProvingRun) execution.run.admit(type);
    execution.execute();
    return true;
  } catch (signal) {
    if (signal === UNPROVEN) return false;
    throw signal;
  }
}

export function findNeedlessTestCases(workspace: Workspace, path: string): Finding<SimpleMessage>[] {
  const file = new PythonFile(workspace, path);
  const suite = file.text.includes("TestCase") ? suiteIn(workspace, path) : undefined;
  if (!suite) return [];
  return [...testsByClass(suite)].flatMap(([type, tests]): Finding<SimpleMessage>[] => {
    const written = type.source?.facts.bases;
    if (written?.length !== 1 || !written[0] || !hasSiblingBase(type) || !isSelfContained(suite, type, tests))
      return [];
    if (!tests.every((test) => isProven(suite, type, test)) || isUsedElsewhere(file, type)) return [];
    const sibling = siblingBase(file, type, "simple");
    if (!sibling) return [];
    const data = { test: type.name, base: sibling.base };
    const suggestions = [{ messageId: "useBase" as const, data, edits: sibling.edits }];
    return [{ messageId: "needsNoDatabase", data, span: spanOf(written[0]), suggestions }];
  });
}
