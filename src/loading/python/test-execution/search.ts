/** Looks for one test that does something, without running them all. */
import { posix } from "node:path";
import { reachable } from "../../../model/graph.js";
import { folderOf, isInside } from "../../../project/paths.js";
import { importersOf } from "../../../project/python/importers.js";
import type { PythonProject } from "../../../project/python/layout.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { hasTestPath } from "../names.js";
import { runsLoading } from "../test-runs/runs.js";
import type { Suite } from "./suite.js";
import type { Test } from "./tests.js";
import { collectedSuite } from "./watching.js";

const MAX_FILES = 12;
const MAX_TESTS_IN_FILE = 8;

/** The test files that may run a file's code, nearest first: itself, those that import it, and those in its folder. */
export function testFilesUsing(workspace: Workspace, project: PythonProject, file: string): string[] {
  const importers = reachable([file], (each) =>
    each === file || hasTestPath(each) ? importersOf(workspace, each) : [],
  );
  const isFoundByPath = posix.basename(file) === "conftest.py" || !hasTestPath(file);
  const neighbours = isFoundByPath ? project.files.filter((each) => isInside(folderOf(file), each)) : [];
  return [...new Set([...importers, ...neighbours])].filter((each) => runsLoading(workspace, each).length > 0);
}

/** Those whose text matches, then one of each class for the sake of its set-up, then the rest. */
function likeliestTests({ tests, interpreter }: Suite, sign: RegExp): Test[] {
  const matching = tests.filter(({ definition: { file, facts } }) =>
    sign.test(interpreter.workspace.read(file)?.slice(facts.start, facts.end) ?? ""),
  );
  const firsts = tests.filter((test, at) => at === 0 || tests[at - 1]?.classes.at(-1) !== test.classes.at(-1));
  return [...new Set([...matching.slice(0, MAX_TESTS_IN_FILE / 2), ...firsts, ...tests])].slice(0, MAX_TESTS_IN_FILE);
}

/** The first result of `examine`, among the tests that are nearest to code that matches `sign`. */
export function searchTests<Result>(
  workspace: Workspace,
  project: PythonProject,
  sign: RegExp,
  examine: (suite: Suite, test: Test) => Result | undefined,
): Result | undefined {
  const matching = project.files.filter((file) => textMatches(workspace, file, sign));
  const tried = new Set<string>();
  for (const source of [...matching.filter(hasTestPath), ...matching.filter((file) => !hasTestPath(file))]) {
    // One source must not use up the whole allowance.
    for (const file of testFilesUsing(workspace, project, source).slice(0, MAX_FILES / 3)) {
      if (tried.has(file)) continue;
      if (tried.add(file).size > MAX_FILES) return undefined;
      const suite = collectedSuite(workspace, file);
      if (!suite) continue;
      for (const test of likeliestTests(suite, sign)) {
        const result = examine(suite, test);
        if (result) return result;
      }
    }
  }
  return undefined;
}
