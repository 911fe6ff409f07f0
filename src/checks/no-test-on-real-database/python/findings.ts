import { posix } from "node:path";
import type { Finding } from "../../../model/finding.js";
import { isInside, pathFrom } from "../../../project/paths.js";
import { pathsLoadedBy } from "../../../project/python/importers.js";
import { pythonLayout } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { filesLoading } from "../../../loading/bystanders.js";
import { hasTestPath } from "../../../loading/python/names.js";
import { pythonWipes } from "../../../loading/python/test-process/wipes.js";
import { allPytestRuns, pythonRuns, runnersCollecting } from "../../../loading/python/test-runs/runs.js";
import { mayDestroy } from "../evidence.js";
import { findingsIn, type WipeMessage } from "../findings.js";

const SIGNS =
  /\b(drop_(all|tables?|database|collection)|truncate_table|flush(db|all)|downgrade|sorted_tables)\b|\.drop\(|delete_many\(\{\}\)|\bquery(\([\w.]+\))?\.delete\(|\.delete\(\)\.execute|(?<![.\w])((sa|db|sqlalchemy)\.)?delete\([A-Za-z]\w*\)(?!\.)|\.objects(\(\))?\.delete\(|(remove|unlink)\(.*(\.db|\.sqlite|DB_|db_)/;
/** Django gives its tests a database of their own, so only another library's client is of interest there. */
const OTHER_LIBRARY = /^(sqlalchemy|sqlmodel|flask|peewee|pymongo|motor|mongoengine)/;

/** The tests that may run a fixture or a helper, with those first that name the most of its functions. */
function testsUsing(workspace: Workspace, file: string): string[] {
  if (runnersCollecting(workspace, file).length > 0 || pythonRuns(workspace).length === 0) return [file];
  const loading = [...filesLoading(workspace, file)];
  const folders = loading.filter((it) => posix.basename(it) === "conftest.py").map((it) => posix.dirname(it));
  const importing = loading.filter((it) => runnersCollecting(workspace, it).length > 0);
  // A plugin is named in a string, and serves every test.
  const served = folders.length + importing.length > 0 ? folders : ["."];
  const collected = allPytestRuns(workspace).flatMap(({ files }) => [...files]);
  const tests = new Set([...importing, ...collected.filter((test) => served.some((folder) => isInside(folder, test)))]);
  const names = [...(workspace.read(file) ?? "").matchAll(/\bdef (\w+)/g)].map(
    ([, name = ""]) => new RegExp(`\\b${name}\\b`),
  );
  const scored = [...tests].map((test) => ({
    test,
    score: names.filter((name) => name.test(workspace.read(test) ?? "")).length,
  }));
  return scored.sort((a, b) => b.score - a.score).map(({ test }) => test);
}

export function findPythonWipes(workspace: Workspace, file: string): Finding<WipeMessage>[] {
  if (!hasTestPath(file)) return [];
  const { directory, usesDjango, dependencies } = pythonLayout(workspace).projectOf(file);
  if (usesDjango && ![...dependencies].some((name) => OTHER_LIBRARY.test(name))) return [];
  if (!mayDestroy(workspace, file, SIGNS, () => [...pathsLoadedBy(workspace, file)].filter((it) => !hasTestPath(it))))
    return [];
  const isTestCode = (other: string) => hasTestPath(pathFrom(directory, other));
  return findingsIn(workspace, file, testsUsing(workspace, file), pythonWipes, isTestCode);
}
