/** The test files that are not meant to have a database, and which of them load a module that uses one. */
import { hasRole } from "../../../model/loaders.js";
import type { Workspace } from "../../../project/workspace.js";
import { filesLoading } from "../../bystanders.js";
import { isDatabaseTest } from "../../database-tests.js";
import { runnerLoaders } from "../loaders.js";
import { javascriptRunsCollecting } from "../test-runs/runs.js";
import { callsItselfUnit, isUnitRun, onlyFlipsASwitch, pathMeansDatabase } from "./intent.js";
import { sessionOf, type Session } from "./session.js";

const RUNNERS: readonly string[] = ["jest", "vitest", "mocha", "node:test", "bun"];
/** The nearest tests speak for the rest, so that one file's verdict costs little. */
const MAX_TESTS_ASKED = 30;

/** The session that runs a file as a unit test. Undefined if it is none, or if it cannot be judged. */
export function unitSessionOf(workspace: Workspace, file: string): Session | undefined {
  if (pathMeansDatabase(file) || isDatabaseTest(workspace, file)) return undefined;
  // That a browser runs it too changes nothing for its run under Node.
  const all = javascriptRunsCollecting(workspace, file).filter(
    ({ runner }) => runner !== "karma" && runner !== "angular",
  );
  const runs = all.some(isUnitRun) ? all.filter(isUnitRun) : all.filter((run) => !onlyFlipsASwitch(run, all));
  if (!runs.every(({ runner }) => RUNNERS.includes(runner))) return undefined;
  const sessions = runs.map((run) => sessionOf(workspace, run, file));
  if (!sessions[0]?.project.imports.leadsToGoal(file)) return undefined;
  // One run that brings a database speaks for the file, unless the file says otherwise.
  const isJudged = callsItselfUnit(workspace, file) || sessions.every(({ canJudge }) => canJudge);
  return isJudged ? sessions.find(({ canJudge }) => canJudge) : undefined;
}

function findTestsSuffering(workspace: Workspace, module: string): string[] {
  const tests = [...filesLoading(workspace, module)]
    .filter((file) => hasRole(runnerLoaders(workspace, file), "test") && unitSessionOf(workspace, file))
    .slice(0, MAX_TESTS_ASKED);
  const suffering = tests.filter((file) => {
    const session = unitSessionOf(workspace, file);
    const loadsIt = session?.outcomeOf(file).connections.some((each) => each.module.path === module);
    return loadsIt && !session?.plainlyUsesDatabase;
  });
  return suffering.length * 2 < tests.length ? [] : suffering;
}

/**
 * The unit tests that reach the real database by loading a module, if the module is to blame.
 * Where most tests mock it, the fault lies with the one that forgot to.
 */
export function testsSufferingFrom(workspace: Workspace, module: string): string[] {
  return workspace.summary(findTestsSuffering, module);
}
