/** The runs that may prove that loading a file goes wrong. */
import { posix } from "node:path";
import { ancestorsOf, isInside } from "../../../project/paths.js";
import { perKey, perWorkspace, type Workspace } from "../../../project/workspace.js";
import type { PytestRun } from "../../../runners/python/pytest/runs.js";
import { allPytestRuns, runsCollecting, type ProjectRun } from "./runs.js";

/** A command says more than a config, and a config more than a dependency. */
function standingOf({ command }: ProjectRun): number {
  if (!command.isImplied) return 2;
  return command.isDefault ? 0 : 1;
}

/** Nobody starts a runner from further out, on no better evidence, to collect what this one does. */
function outranks(run: ProjectRun, other: ProjectRun): boolean {
  if (standingOf(run) !== standingOf(other)) return standingOf(run) > standingOf(other);
  const [folder, outer] = [run.command.cwd, other.command.cwd];
  return run.command.isImplied === true && folder !== outer && isInside(outer, folder);
}

/** Of the runs that collect a file, those that someone is known, or can be expected, to start for it. */
export const runsShownToCollect = perKey((workspace, file: string): ProjectRun[] => {
  const runs = runsCollecting(workspace, file).filter(({ isAssumed }) => !isAssumed);
  return runs.filter((run) => !runs.some((other) => outranks(other, run)));
});

function narrowed(workspace: Workspace, run: ProjectRun & PytestRun): PytestRun {
  const files = [...run.files].filter((file) => runsShownToCollect(workspace, file).includes(run));
  if (files.length === run.files.size) return run;
  const folders = new Set(files.flatMap(ancestorsOf));
  const conftests = run.conftests.filter((conftest) => folders.has(posix.dirname(conftest)));
  return { ...run, files: new Set(files), conftests, doctestFiles: [] };
}

/** Each run of pytest, with only the files that it is shown to load. */
export const shownPytestRuns = perWorkspace((workspace): PytestRun[] =>
  allPytestRuns(workspace)
    .filter(({ isAssumed }) => !isAssumed)
    .map((run) => narrowed(workspace, run)),
);
