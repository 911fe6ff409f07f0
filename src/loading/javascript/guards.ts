/** The uses of the database that a JavaScript module's guards leave. */
import type { DatabaseUse } from "../../model/effects.js";
import type { Situation } from "../../model/situations.js";
import { npmPackages } from "../../project/javascript/packages.js";
import type { Workspace } from "../../project/workspace.js";
import { BUILDS, TESTS } from "../../libraries/javascript/situations.js";
import { javascriptInterpreter } from "../../evaluator/javascript/interpreter.js";
import { unguarded } from "../guards.js";
import { isBehindMainGuard } from "./main-guards.js";

/** Where a build loads modules, a guard against tests alone leaves it broken. */
function situationsOf(workspace: Workspace, file: string): Situation[] {
  const owners = npmPackages(workspace).around(file);
  const isBuilt = [...BUILDS.keys()].some((name) => owners.some(({ dependencies }) => dependencies.has(name)));
  // A shared package may guard against the build of an application that it does not depend on.
  return [...BUILDS.values(), isBuilt ? [] : TESTS].flat();
}

export function javascriptUsesAtLoad(workspace: Workspace, file: string): DatabaseUse[] {
  const usesIn = (situation?: Situation): DatabaseUse[] => {
    const interpreter = javascriptInterpreter(workspace, situation);
    return interpreter.load(interpreter.layout.moduleOf(file)).databaseUses;
  };
  return unguarded(usesIn, () => situationsOf(workspace, file)).filter((use) => !isBehindMainGuard(workspace, use));
}
