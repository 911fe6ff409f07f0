/** Every run of Python tests that a project makes. */
import { append } from "../../../model/graph.js";
import { upFrom } from "../../../project/paths.js";
import { pythonLayout, type PythonProject } from "../../../project/python/layout.js";
import { perKey, perWorkspace, type Workspace } from "../../../project/workspace.js";
import { givenTestCommands, projectsTestedBy, runsOnlyItself, testCommands } from "../../../runners/python/commands.js";
import type { TestCommand } from "../../../runners/python/launches.js";
import { noseRuns } from "../../../runners/python/nose.js";
import { nose2Runs } from "../../../runners/python/nose2.js";
import { mayBeChosenByHook, pytestRuns, type PytestRun } from "../../../runners/python/pytest/runs.js";
import { unknownRun, type PythonRun, type PythonRunner } from "../../../runners/python/run.js";
import { moduleRun, unittestLoader, unittestRuns } from "../../../runners/python/unittest.js";
import type { Reach } from "../../../runners/run.js";
import { djangoRuns } from "./django-runs.js";
import { withLoadTests, type Run } from "./load-tests.js";

/** Commands that leave out more test files than this, and more than they name, cannot be how the suite is run. */
const MAX_FORGOTTEN_FILES = 8;

export interface ProjectRun extends Run {
  /** The projects whose tests it is meant to find. It may happen to collect others. */
  projects: readonly PythonProject[];
  /** Nobody is known to run it. It shows that a test is not lost, but never that loading a file goes wrong. */
  isAssumed: boolean;
}

function runsOf(workspace: Workspace, command: TestCommand): PythonRun[] {
  switch (command.program) {
    case "django":
      return djangoRuns(workspace, command);
    case "pytest":
      return pytestRuns(workspace).filter((run) => run.command === command);
    case "unittest":
      return unittestRuns(workspace, command);
    case "nose2":
      return nose2Runs(workspace, command);
    case "nose":
      return noseRuns(workspace, command);
    case "main":
      return [moduleRun(unittestLoader(command), command.source, command.source)];
    case "unknown":
      return [unknownRun(command)];
  }
}

/** Where the commands only sample the suite, the same runners started on all of it. */
function wholeSuiteRuns(workspace: Workspace, runs: ProjectRun[]): ProjectRun[] {
  const selective = runs.filter(({ widen, onlyExcuses }) => widen && !onlyExcuses);
  if (selective.length === 0 || givenTestCommands(workspace).length > 0) return [];
  const { files } = pythonLayout(workspace);
  const covered = new Set(files.filter((file) => runs.some((run) => run.reach(file).kind !== "missed")));
  const tried = new Set<PythonRun["widen"]>();

  return selective.flatMap(({ widen, projects }) => {
    if (!widen || tried.has(widen)) return [];
    tried.add(widen);
    const wide = widen().flatMap((run) => withLoadTests(workspace, run));
    const found = files.filter(
      (file) => !file.endsWith("__init__.py") && wide.some((run) => run.reach(file).kind === "collected"),
    );
    const forgotten = found.filter((file) => !covered.has(file));
    if (forgotten.length <= Math.max(MAX_FORGOTTEN_FILES, found.length / 2)) return [];
    for (const file of forgotten) covered.add(file);
    return wide.map((run) => ({ ...run, projects, isAssumed: true }));
  });
}

/** What is not known may be its labels, so its search of the whole folder stands for any part of it. */
function hasUnknownStart({ command, starts }: PythonRun): boolean {
  return command.opaque && starts.includes(command.cwd);
}

export const pythonRuns = perWorkspace((workspace): ProjectRun[] => {
  const runs = testCommands(workspace).flatMap((command) => {
    const projects = runsOnlyItself(command) ? [] : projectsTestedBy(workspace, command);
    return runsOf(workspace, command)
      .flatMap((run) => withLoadTests(workspace, run))
      .map((run) => ({
        ...run,
        projects,
        isAssumed: hasUnknownStart(run) || command.isLeftOver === true,
        onlyExcuses: run.onlyExcuses === true || command.isLeftOver,
      }));
  });
  return [...runs, ...wholeSuiteRuns(workspace, runs)];
});

export interface Approach {
  run: ProjectRun;
  reach: Reach;
}

/** How near each run comes to loading a file. A repository may have hundreds, so ask this of few files. */
export function approachesTo(workspace: Workspace, file: string): Approach[] {
  return pythonRuns(workspace).map((run) => ({ run, reach: run.reach(file) }));
}

/** For each path, the positions of the runs that it bounds. */
const runsByBound = perWorkspace((workspace) => {
  const positions = new Map<string, number[]>();
  for (const [position, { bounds = ["."] }] of pythonRuns(workspace).entries())
    for (const path of bounds) append(positions, path, position);
  return positions;
});

/** In the order of all runs. No other loads the file. */
function runsNear(workspace: Workspace, file: string): ProjectRun[] {
  const [runs, byBound] = [pythonRuns(workspace), runsByBound(workspace)];
  const near = new Set(upFrom(file).flatMap((path) => byBound.get(path) ?? []));
  if (near.size === runs.length || mayBeChosenByHook(workspace, file)) return runs;
  return [...near].sort((a, b) => a - b).flatMap((position) => runs[position] ?? []);
}

const loadingApproaches = perKey((workspace, file: string): Approach[] =>
  runsNear(workspace, file)
    .map((run) => ({ run, reach: run.reach(file) }))
    .filter(({ reach }) => reach.kind === "collected" || reach.kind === "possible"),
);

/** The runs that load a file as a test module, or that may. */
export function runsLoading(workspace: Workspace, file: string): ProjectRun[] {
  return loadingApproaches(workspace, file).map(({ run }) => run);
}

/** The runs that are known to load a file as a test module. */
export function runsCollecting(workspace: Workspace, file: string): ProjectRun[] {
  return loadingApproaches(workspace, file).flatMap(({ run, reach }) => (reach.kind === "collected" ? run : []));
}

export function runnersCollecting(workspace: Workspace, file: string): PythonRunner[] {
  const runners = runsCollecting(workspace, file).flatMap(({ runner }) => runner ?? []);
  return [...new Set(runners)];
}

/** `pytestRuns`, and those that a `TEST_RUNNER` starts. */
export const allPytestRuns = perWorkspace((workspace): (ProjectRun & PytestRun)[] => {
  return pythonRuns(workspace).filter((run): run is ProjectRun & PytestRun => run.runner === "pytest");
});
