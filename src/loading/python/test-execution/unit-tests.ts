/** The tests of a project without Django that reach the application's own database, and are not meant to. */
import { reachable } from "../../../model/graph.js";
import { contains } from "../../../model/location.js";
import { words } from "../../../model/names.js";
import type { Value } from "../../../model/values.js";
import { filesImportingWord, pathsLoadedBy } from "../../../project/python/importers.js";
import { pythonLayout, type PythonProject } from "../../../project/python/layout.js";
import { textMatches } from "../../../project/text-search.js";
import { perKey, type Workspace } from "../../../project/workspace.js";
import { AIRFLOW } from "../../../libraries/python/airflow.js";
import { DJANGO } from "../../../libraries/python/django/names.js";
import { isDatabaseTest } from "../../database-tests.js";
import { hasFallback } from "../fallbacks.js";
import { hasTestPath } from "../names.js";
import { isTestCase } from "../test-runs/definitions.js";
import { approachesTo, runsLoading } from "../test-runs/runs.js";
import { isDeliberate, isTrial, mayBeReplaced, usesMocks } from "./awareness.js";
import type { TestExecution, TestUse } from "./execution.js";
import { marksOn } from "./fixtures.js";
import {
  ARRANGES_DATABASE,
  automationHasDatabase,
  conftestArrangesDatabase,
  DATABASE_MODULES,
  isNamedAsUnit,
  isNamedForDatabase,
  MOVES_FILES,
  OFFERS_TEST_DATABASE,
  pathMeansDatabase,
  projectArrangesDatabase,
  runMeansDatabase,
} from "./intent.js";
import { executionThatDoubtsPatches } from "./patched-libraries.js";
import { mayGetDatabase, planTest, RUNNER_METHODS, type Plan } from "./plan.js";
import { suiteIn, type Suite } from "./suite.js";
import { membersOf, type Test } from "./tests.js";

/** Any other mark may say that the test needs a service, or leave it out of the usual run. */
const NEUTRAL_MARKS = new Set(
  words("parametrize usefixtures filterwarnings asyncio anyio trio timeout freeze_time unit unittest unit_test fast"),
);
const DATABASE_FILE = /\.(db|sqlite3?)$/;
/** A file that shows no wish for isolation is there for the database once this many of its tests use it. */
const MANY_TESTS = 3;
/** So is a suite, once this many of its files do, and a third of those that could. */
const MANY_FILES = 3;
/** These speak for the rest, so that one file's verdict costs little. */
const MAX_FILES_ASKED = 30;

interface Outcome {
  /** The first use in each test that comes to the database unawares. */
  accidents: TestUse[];
  /** Some test or its set-up means to use it. */
  isDeliberate: boolean;
}

const clientFiles = perKey((workspace, project: PythonProject): ReadonlySet<string> => {
  const own = new Set(project.files);
  return new Set(DATABASE_MODULES.flatMap((name) => filesImportingWord(workspace, name)).filter((it) => own.has(it)));
});

function filesLoadedBy(workspace: Workspace, starts: readonly string[]): string[] {
  return [...reachable(starts, (file) => (file.endsWith(".py") ? workspace.summary(pathsLoadedBy, file) : []))];
}

function hasUnknownDecorator(value: Value | undefined): boolean {
  return value?.kind === "native" && (value.name === "decorated" || hasUnknownDecorator(value.wrapped));
}

/** Undefined if something that is not followed may give the test a database or a stand-in. */
function planOf(suite: Suite, test: Test): Plan | undefined {
  const { machine, pytest } = suite;
  const isOpaque = test.classes.some(
    (type) => machine.hasUnknownAncestor(type) || RUNNER_METHODS.some((name) => membersOf(machine, type).has(name)),
  );
  if (isOpaque || hasUnknownDecorator(test.value)) return undefined;
  if (!marksOn(machine, test, pytest?.moduleMarks).every(({ name }) => NEUTRAL_MARKS.has(name ?? ""))) return undefined;
  const plan = planTest(suite, test, isTestCase(test.classes.at(-1)) ? "unittest" : "pytest");
  return mayGetDatabase(plan) ? undefined : plan;
}

function certainUses(suite: Suite, plan: Plan): TestUse[] {
  const usesOf = (execution: TestExecution) =>
    // Airflow's tests always have its database, or variables in their environment.
    execution.execute().filter(({ conditional, library }) => !conditional && library !== DJANGO && library !== AIRFLOW);
  const start = () => executionThatDoubtsPatches(suite, plan);
  return usesOf(start()).length > 0 ? usesOf(start().followingFirstImports()) : [];
}

/** Going by the text of all that it loads, the only database within its reach is the application's real one. */
function canReachOnlyRealDatabase(workspace: Workspace, file: string, suite: Suite): boolean {
  const setUp = suite.tests.flatMap((test) => suite.loadedFor(test)).flatMap((module) => module.file ?? []);
  const loaded = filesLoadedBy(workspace, [...new Set(setUp)]).filter((each) => each.endsWith(".py"));
  const testCode = loaded.filter((each) => hasTestPath(each) || each === file);
  const application = loaded.filter((each) => !testCode.includes(each));
  const anyHolds = (files: string[], pattern: RegExp) => files.some((each) => textMatches(workspace, each, pattern));
  const arranges = (each: string) =>
    textMatches(workspace, each, ARRANGES_DATABASE) &&
    (!isNamedAsUnit(file) || !each.endsWith("conftest.py") || conftestArrangesDatabase(workspace, each, file));
  if (testCode.some(arranges) || anyHolds(application, OFFERS_TEST_DATABASE)) return false;
  if (!anyHolds(application, /sqlite/i)) return true;
  // A file that comes with the project is data, which is there wherever the tests run.
  return !anyHolds(testCode, MOVES_FILES) && !workspace.files().some((each) => DATABASE_FILE.test(each));
}

function isCandidate(workspace: Workspace, file: string): boolean {
  const clients = clientFiles(workspace, pythonLayout(workspace).projectOf(file));
  const isDeclared = (workspace.settings.databaseFunctions ?? []).length > 0;
  return (
    hasTestPath(file) &&
    !pathMeansDatabase(file) &&
    !isDatabaseTest(workspace, file) &&
    (clients.size > 0 || isDeclared) &&
    approachesTo(workspace, file).some(({ run, reach }) => reach.kind === "collected" && !run.isAssumed) &&
    (isDeclared || filesLoadedBy(workspace, [file]).some((each) => clients.has(each)))
  );
}

function findOutcome(workspace: Workspace, file: string): Outcome {
  const outcome: Outcome = { accidents: [], isDeliberate: false };
  const suite = textMatches(workspace, file, ARRANGES_DATABASE) ? undefined : suiteIn(workspace, file);
  if (!suite || !canReachOnlyRealDatabase(workspace, file, suite)) return outcome;
  for (const test of suite.tests) {
    const plan = planOf(suite, test);
    const uses = plan ? certainUses(suite, plan) : [];
    const isInBody = ({ trace: [start] }: TestUse) => {
      const { facts } = test.definition;
      return start !== undefined && contains(facts, start.span) && !start.label.startsWith("fixture ");
    };
    outcome.isDeliberate ||= uses.some((use) => isDeliberate(use, isInBody(use)));
    const first = uses.find((use) => !hasFallback(workspace, use) && !mayBeReplaced(workspace, file, use));
    if (first) outcome.accidents.push(first);
  }
  return outcome;
}

const outcomeOf = (workspace: Workspace, file: string): Outcome => workspace.summary(findOutcome, file);

/** How the test files that could use the real database do. */
const censusOf = perKey((workspace, project: PythonProject) => {
  const all = project.files.filter((file) => isCandidate(workspace, file));
  const stride = Math.ceil(all.length / MAX_FILES_ASKED);
  const outcomes = all.filter((_, at) => at % stride === 0).map((file) => outcomeOf(workspace, file));
  const using = outcomes.filter((it) => it.isDeliberate || it.accidents.length > 0).length;
  return {
    isCommon: using >= MANY_FILES && using * 3 >= outcomes.length,
    isDeliberate: outcomes.some((it) => it.isDeliberate),
  };
});

function isProvidedFor(workspace: Workspace, file: string, project: PythonProject): boolean {
  if (projectArrangesDatabase(workspace, project)) return true;
  const runs = runsLoading(workspace, file);
  // The server may be there for other tests, and then a run without one speaks for a unit test.
  if (isNamedAsUnit(file) && project.files.some((each) => hasTestPath(each) && pathMeansDatabase(each)))
    return runs.every((run) => runMeansDatabase(workspace, run));
  return runs.some((run) => runMeansDatabase(workspace, run)) || automationHasDatabase(workspace, project);
}

/** The first use in each of a file's tests. */
export function accidentalUses(workspace: Workspace, file: string): TestUse[] {
  const project = pythonLayout(workspace).projectOf(file);
  if (project.usesDjango || !isCandidate(workspace, file)) return [];
  const isUnit = isNamedAsUnit(file);
  if ((!isUnit && (isNamedForDatabase(file) || isTrial(workspace, file))) || isProvidedFor(workspace, file, project))
    return [];
  const { accidents, isDeliberate: isMeant } = outcomeOf(workspace, file);
  if (isMeant || accidents.length === 0) return [];
  const wantsIsolation = isUnit || usesMocks(workspace, file);
  const causes = new Set(accidents.map(({ trace }) => JSON.stringify(trace.at(-1))));
  // One forgotten mock may spoil many tests, but nobody forgets many.
  if ((wantsIsolation ? causes.size : accidents.length) >= MANY_TESTS) return [];
  const census = censusOf(workspace, project);
  return census.isCommon || (census.isDeliberate && !isUnit) ? [] : accidents;
}
