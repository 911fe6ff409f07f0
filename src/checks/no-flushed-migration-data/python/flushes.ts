/** The tests after which Django empties the database, and the order in which they run. */
import { inherits, type ClassValue } from "../../../model/values.js";
import { pythonLayout, type PythonProject } from "../../../project/python/layout.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import { DJANGO_TEST_CASE, TRANSACTION_TEST_CASE } from "../../../libraries/python/django/test.js";
import { hasTestPath } from "../../../loading/python/names.js";
import { marksOn } from "../../../loading/python/test-execution/fixtures.js";
import { requestsFixture, RUNNER_METHODS } from "../../../loading/python/test-execution/plan.js";
import type { Suite } from "../../../loading/python/test-execution/suite.js";
import { membersOf, type Test } from "../../../loading/python/test-execution/tests.js";
import { collectedSuite, planAnyTest, titleOf } from "../../../loading/python/test-execution/watching.js";
import { isTestCase } from "../../../loading/python/test-runs/definitions.js";

export interface FlushingTest {
  test: Test;
  /** The rows of the migrations are put back before it. */
  restores: boolean;
}

const FLUSHING_NAMES = String.raw`\w*(Transaction|LiveServer)TestCase|transactional_db|live_server|django_db_reset_sequences`;
const FLUSHING_MARK = /\b(transaction|reset_sequences)\s*=\s*True|django_db\(True/;
const FEW_FILES = 6;
const DEFINITION = /^(?:class|def) (?!test_)(\w+)\(([^)]*)\)/gm;
/** A class that has one of these decides for itself what is flushed. */
const OWN_FLUSH = [...RUNNER_METHODS, "_fixture_teardown", "_post_teardown", "available_apps"];

/** The test files that name a base class or a fixture that flushes, directly or through the project's own. */
const filesThatMayFlush = stored("files that may flush", (workspace): string[] => {
  const texts = pythonLayout(workspace)
    .files.filter(hasTestPath)
    .map((file) => ({ file, text: workspace.read(file) ?? "" }));
  const [names, found] = [new Set([FLUSHING_NAMES]), new Set<string>()];
  for (let added = [FLUSHING_NAMES]; added.length > 0;) {
    const pattern = new RegExp(String.raw`\b(${added.join("|")})\b`);
    const matching = texts.filter(({ text }) => pattern.test(text));
    for (const { file } of matching) found.add(file);
    added = matching
      .flatMap(({ text }) => [...text.matchAll(DEFINITION)])
      .flatMap(([, name = "", bases = ""]) => (pattern.test(bases) && !names.has(name) ? name : []));
    for (const name of added) names.add(name);
  }
  return texts.filter(({ file, text }) => found.has(file) || FLUSHING_MARK.test(text)).map(({ file }) => file);
});

export const mayFlush = stored("a file may flush", (workspace, file) => filesThatMayFlush(workspace).includes(file));

export const hasFewFlushes = stored("few files flush", (workspace) => filesThatMayFlush(workspace).length <= FEW_FILES);

function flushingClass({ machine }: Suite, test: Test, type: ClassValue): FlushingTest[] {
  if (!inherits(type, TRANSACTION_TEST_CASE) || inherits(type, DJANGO_TEST_CASE) || machine.hasUnknownAncestor(type))
    return [];
  const members = membersOf(machine, type);
  const restores = members.get("serialized_rollback");
  if (OWN_FLUSH.some((name) => members.has(name))) return [];
  return [{ test, restores: restores !== undefined && machine.truth(restores) !== false }];
}

function flushingFunction(suite: Suite, test: Test): FlushingTest[] {
  const { machine, pytest } = suite;
  const mark = marksOn(machine, test, pytest?.moduleMarks).find(({ name }) => name === "django_db");
  const option = (name: string, position: number) => {
    const value = mark?.option(name) ?? mark?.args[position];
    return value ? machine.truth(value) : false;
  };
  const requests = (pattern: RegExp) => requestsFixture(planAnyTest(suite, test), (name) => pattern.test(name));
  const flushes =
    option("transaction", 0) === true ||
    option("reset_sequences", 1) === true ||
    requests(/^(transactional_db|live_server|django_db_reset_sequences)$/);
  if (!flushes || mark?.option("available_apps")) return [];
  return [
    { test, restores: option("serialized_rollback", 3) !== false || requests(/^django_db_serialized_rollback$/) },
  ];
}

/** In the order in which they run: pytest keeps that of the file, except among a TestCase's methods, which unittest sorts. */
export function flushingTestsIn(suite: Suite): FlushingTest[] {
  const { tests, pytest, machine } = suite;
  const rankOf = (test: Test) =>
    tests.findIndex(
      (other) => other === test || (isTestCase(test.classes.at(-1)) && other.classes.at(-1) === test.classes.at(-1)),
    );
  return tests
    .flatMap((test) => {
      const type = test.classes.at(-1);
      if (marksOn(machine, test, pytest?.moduleMarks).some(({ name }) => name === "skip")) return [];
      return type && isTestCase(type) ? flushingClass(suite, test, type) : flushingFunction(suite, test);
    })
    .sort((a, b) => (pytest ? rankOf(a.test) - rankOf(b.test) : 0) || (titleOf(a.test) < titleOf(b.test) ? -1 : 1));
}

/** The tests that flush in some of the project's files, in the order of their paths. */
export function* flushesElsewhere(
  workspace: Workspace,
  project: PythonProject,
  accepts: (file: string) => boolean,
): Generator<FlushingTest> {
  for (const file of filesThatMayFlush(workspace)) {
    const suite =
      accepts(file) && pythonLayout(workspace).projectOf(file) === project && collectedSuite(workspace, file);
    if (suite) yield* flushingTestsIn(suite);
  }
}
