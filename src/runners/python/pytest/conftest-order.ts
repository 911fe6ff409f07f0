/** pytest gives the name `conftest` to one file at a time, as it enters each folder. */
import { posix } from "node:path";
import { ancestorsOf, isInside, pathIn } from "../../../project/paths.js";
import type { Workspace } from "../../../project/workspace.js";
import { pytestImportOf } from "./module-names.js";
import type { PytestRun } from "./runs.js";

const isTopLevel = (workspace: Workspace, file: string) => pytestImportOf(workspace, file)?.name === "conftest";

/** By name at each level, with files and folders together. */
export function inWalkOrder(files: string[]): string[] {
  const keyOf = (file: string) => file.replaceAll("/", "\0");
  return files.sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
}

/** For each of some collected files, the conftest that has the name by the time that the file is imported. */
export function conftestHolders(
  workspace: Workspace,
  run: PytestRun,
  conftests: readonly string[],
  files: readonly string[],
): Map<string, string> {
  const holders = new Map<string, string>();
  const unloaded = new Set(conftests.filter((file) => isTopLevel(workspace, file)));
  const collected = inWalkOrder([...new Set([...unloaded, ...files])]);
  const wanted = new Set(files);
  let holder: string | undefined;
  const enter = (folder: string) => {
    for (const above of ancestorsOf(pathIn(folder, "_")).reverse()) {
      const conftest = pathIn(above, "conftest.py");
      if (unloaded.delete(conftest)) holder = conftest;
    }
  };

  // Before it collects, it loads those of its targets, and of the `test*` folders in them.
  for (const start of run.starts) {
    enter(start);
    const folders = collected.map((file) => posix.dirname(file));
    for (const folder of folders)
      if (posix.dirname(folder) === start && posix.basename(folder).startsWith("test")) enter(folder);
  }
  for (const file of run.starts.flatMap((start) => collected.filter((each) => isInside(start, each)))) {
    enter(posix.dirname(file));
    if (holder !== undefined && wanted.has(file)) holders.set(file, holder);
  }
  return holders;
}

/** Each `conftest.py` that `--doctest-modules` collects after another has taken the name, with that other. */
export function displacedConftests(workspace: Workspace, run: PytestRun): Map<string, string> {
  const conftests = run.doctestFiles.filter((file) => isTopLevel(workspace, file));
  return new Map(
    [...conftestHolders(workspace, run, conftests, conftests)].filter(([file, holder]) => file !== holder),
  );
}
