/** The tests of a project without Django that reach the application's own database, and are not meant to. */
import { posix } from "node:path";
import { reachable } from "../../../model/graph.js";
import { contains } from "../../../model/location.js";
import { words } from "../../../model/names.js";
import type { Value } from "../../../model/values.js";
import { ancestorsOf } from "../../../project/paths.js";
import { filesImportingWord, pathsLoadedBy } from "../../../project/python/importers.js";
import { pythonLayout, type PythonProject } from "../../../project/python/layout.js";
import { filesMatching, textMatches } from "../../../project/text-search.js";
import { perKey, type Workspace } from "../../../project/workspace.js";
import { AIRFLOW } from "../../../libraries/python/airflow.js";
import { DJANGO } from "../../../libraries/python/django/names.js";
import { isDatabaseTest } from "../../database-tests.js";
import { hasFallback } from "../fallbacks.js";
import { hasTestPath } from "../names.js";
import { isTestCase } from "../test-runs/definitions.js";
import { runsCollecting, runsLoading } from "../test-runs/runs.js";
import { isDeliberate, isTrial, mayBeReplaced, namesOnTheWay, usesMocks, writesRows } from "./awareness.js";
import { certainUsesOf, type TestUse } from "./execution.js";
import { marksOn } from "./fixtures.js";
import {
  ARRANGES_DATABASE,
  automationHasDatabase,
  conftestMatches,
  DATABASE_MODULES,
  HAS_OWN_DATABASE,
  isNamedAsUnit,
  isNamedForDatabase,
  MOVES_FILES,
  OFFERS_STAND_IN,
  OFFERS_TEST_DATABASE,
  othersOverrideDependencies,
  pathMeansDatabase,
  projectArrangesDatabase,
  projectPreparesDatabase,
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

/** One test that forgets a mock has at least so many beside it that do not. */
const CAREFUL_TESTS = 2;
const SENDS_REQUESTS =
  /\b(TestClient|test_client|ASGITransport|AsyncClient)\b|\bclient\.(get|post|put|patch|delete)\(\s*f?["']\//;

export interface Accident extends TestUse {
  /** The application catches the failure, so the test passes without the database, and writes to it where there is one. */
  isSwallowed: boolean;
}

interface Outcome {
  /** The first use in each test that comes to the database unawares. */
  accidents: Accident[];
  /** Those of them that the file's own mocks show to be a mistake. */
  forgotten: Accident[];
  /** Some test or its set-up means to use it. */
  isDeliberate: boolean;
}

const NO_USE: Outcome = { accidents: [], forgotten: [], isDeliberate: false };

const clientFiles = perKey((workspace, project: PythonProject): ReadonlySet<string> => {
  const own = new Set(project.files);
  return new Set(DATABASE_MODULES.flatMap((name) => filesImportingWord(workspace, name)).filter((it) => own.has(it)));
});

function filesLoadedBy(workspace: Workspace, starts: readonly string[]): string[] {
  return [...reachable(starts, (file) => (file.endsWith(".py") ? pathsLoadedBy(workspace, file) : []))];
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

function certainUses(suite: Suite, plan: Plan, replaced: Set<string>): TestUse[] {
  const start = (each: Plan) => executionThatDoubtsPatches(suite, each, replaced);
  // Airflow's tests always have its database, or variables in their environment.
  return certainUsesOf(suite, plan, start, ({ library }) => library !== DJANGO && library !== AIRFLOW);
}

/** Going by the text of all that it loads, whether its tests may have another database than the application's. */
function mayHaveOtherDatabase(workspace: Workspace, file: string, inTests: RegExp, inApplication: RegExp): boolean {
  const suite = textMatches(workspace, file, inTests) ? undefined : suiteIn(workspace, file);
  if (!suite) return true;
  const setUp = suite.tests.flatMap((test) => suite.loadedFor(test)).flatMap((module) => module.file ?? []);
  const loaded = filesLoadedBy(workspace, [...new Set(setUp)]).filter((each) => each.endsWith(".py"));
  const testCode = loaded.filter((each) => hasTestPath(each) || each === file);
  const application = loaded.filter((each) => !testCode.includes(each));
  const anyHolds = (files: string[], pattern: RegExp) => files.some((each) => textMatches(workspace, each, pattern));
  const arranges = (each: string) =>
    textMatches(workspace, each, inTests) &&
    (!isNamedAsUnit(file) || !each.endsWith("conftest.py") || conftestMatches(workspace, each, file, inTests));
  if (testCode.some(arranges) || anyHolds(application, inApplication)) return true;
  if (!anyHolds(application, /sqlite/i)) return false;
  // A file that comes with the project is data, which is there wherever the tests run.
  return anyHolds(testCode, MOVES_FILES) || filesMatching(workspace, DATABASE_FILE).length > 0;
}

const canReachOnlyRealDatabase = (workspace: Workspace, file: string): boolean =>
  !mayHaveOtherDatabase(workspace, file, ARRANGES_DATABASE, OFFERS_TEST_DATABASE);

/** The application may come from a fixture. */
function withConftests(workspace: Workspace, file: string): string[] {
  const conftests = textMatches(workspace, file, SENDS_REQUESTS) ? ancestorsOf(file) : [];
  return [file, ...conftests.map((folder) => posix.join(folder, "conftest.py")).filter((it) => workspace.isFile(it))];
}

function isCandidate(workspace: Workspace, file: string): boolean {
  const clients = clientFiles(workspace, pythonLayout(workspace).projectOf(file));
  const isDeclared = (workspace.settings.databaseFunctions ?? []).length > 0;
  return (
    hasTestPath(file) &&
    !pathMeansDatabase(file) &&
    !isDatabaseTest(workspace, file) &&
    (clients.size > 0 || isDeclared) &&
    runsCollecting(workspace, file).some(({ isAssumed }) => !isAssumed) &&
    (isDeclared || filesLoadedBy(workspace, withConftests(workspace, file)).some((each) => clients.has(each)))
  );
}

const wantsIsolation = (workspace: Workspace, file: string): boolean =>
  isNamedAsUnit(file) || usesMocks(workspace, file);

function accidentAmong(workspace: Workspace, file: string, uses: TestUse[]): Accident | undefined {
  const standing = uses.filter((use) => !mayBeReplaced(workspace, file, use));
  const failing = standing.find((use) => !hasFallback(workspace, use));
  if (failing) return { ...failing, isSwallowed: false };
  const isExpected = (use: TestUse) =>
    hasFallback(workspace, { ...use, trace: use.trace.filter((it) => hasTestPath(it.file)) });
  const writing = standing.find((use) => writesRows(workspace, use) && !isExpected(use));
  return writing && wantsIsolation(workspace, file) ? { ...writing, isSwallowed: true } : undefined;
}

function findOutcome(workspace: Workspace, file: string): Outcome {
  const suite = suiteIn(workspace, file);
  if (!suite) return NO_USE;
  const runs = suite.tests.map((test) => {
    const plan = planOf(suite, test);
    const replaced = new Set<string>();
    const uses = plan ? certainUses(suite, plan, replaced) : [];
    const isInBody = ({ trace: [start] }: TestUse) =>
      start !== undefined && contains(test.definition.facts, start.span) && !start.label.startsWith("fixture ");
    const isMeant = uses.some((use) => isDeliberate(use, isInBody(use)));
    return { replaced, uses, isMeant, accident: accidentAmong(workspace, file, uses) };
  });
  const accidents = runs.flatMap(({ accident }) => accident ?? []);
  const forgotten = runs.flatMap(({ accident, replaced }) => {
    if (!accident) return [];
    const names = [...namesOnTheWay(accident)];
    const careful = runs.filter((run) => run.uses.length === 0 && names.some((name) => run.replaced.has(name)));
    const hasMissed = names.some((name) => replaced.has(name));
    return hasMissed || careful.length >= CAREFUL_TESTS * accidents.length ? accident : [];
  });
  return { accidents, forgotten, isDeliberate: runs.some(({ isMeant }) => isMeant) };
}

const outcomeOf = (workspace: Workspace, file: string): Outcome => workspace.summary(findOutcome, file);

/** How the test files that could use the real database do. */
const censusOf = perKey((workspace, project: PythonProject) => {
  const all = project.files.filter((file) => isCandidate(workspace, file));
  const stride = Math.ceil(all.length / MAX_FILES_ASKED);
  const outcomes = all
    .filter((_, at) => at % stride === 0)
    .map((file) => (workspace.summary(canReachOnlyRealDatabase, file) ? outcomeOf(workspace, file) : NO_USE));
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

/** One forgotten mock may spoil many tests, but nobody forgets many. */
const hasManyCauses = (accidents: Accident[]): boolean =>
  new Set(accidents.map(({ trace }) => JSON.stringify(trace.at(-1)))).size >= MANY_TESTS;

/** Where nothing at all says that the tests have a database. */
function unprovidedUses(workspace: Workspace, file: string, project: PythonProject): Accident[] {
  const isUnit = isNamedAsUnit(file);
  const isIsolated = wantsIsolation(workspace, file);
  if (!isUnit && (isNamedForDatabase(file) || isTrial(workspace, file))) return [];
  // Without a mock, a request is a test of the whole application.
  if (!isIsolated && textMatches(workspace, file, SENDS_REQUESTS)) return [];
  if (isProvidedFor(workspace, file, project) || !workspace.summary(canReachOnlyRealDatabase, file)) return [];
  const { accidents, isDeliberate: isMeant } = outcomeOf(workspace, file);
  if (isMeant || accidents.length === 0) return [];
  if (isIsolated ? hasManyCauses(accidents) : accidents.length >= MANY_TESTS) return [];
  const census = censusOf(workspace, project);
  return census.isCommon || (census.isDeliberate && !isUnit) ? [] : accidents;
}

/** A file that keeps this very call from the database outweighs an address or a server that the project offers. */
function forgottenMocks(workspace: Workspace, file: string, project: PythonProject): Accident[] {
  if (!usesMocks(workspace, file) || projectPreparesDatabase(workspace, project)) return [];
  if (mayHaveOtherDatabase(workspace, file, HAS_OWN_DATABASE, OFFERS_STAND_IN)) return [];
  const { accidents, forgotten, isDeliberate: isMeant } = outcomeOf(workspace, file);
  if (isMeant || forgotten.length === 0 || hasManyCauses(accidents)) return [];
  return censusOf(workspace, project).isCommon ? [] : forgotten;
}

/** The first use in each of a file's tests. */
export function accidentalUses(workspace: Workspace, file: string): Accident[] {
  const project = pythonLayout(workspace).projectOf(file);
  if (project.usesDjango || !isCandidate(workspace, file)) return [];
  if (textMatches(workspace, file, SENDS_REQUESTS) && othersOverrideDependencies(workspace, project, file)) return [];
  const unprovided = unprovidedUses(workspace, file, project);
  return unprovided.length > 0 ? unprovided : forgottenMocks(workspace, file, project);
}
