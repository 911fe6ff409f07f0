/** The uses of the database that a JavaScript module's guards leave. */
import type { DatabaseUse } from "../../model/effects.js";
import type { Situation } from "../../model/situations.js";
import { npmPackages } from "../../project/javascript/packages.js";
import type { Workspace } from "../../project/workspace.js";
import { storeNamed } from "../../libraries/javascript/database-packages.js";
import { BUILDS, ON_A_BUILD_SERVER, PRODUCTION, TESTS } from "../../libraries/javascript/situations.js";
import { javascriptInterpreter } from "../../evaluator/javascript/interpreter.js";
import { unguarded } from "../guards.js";
import { isBehindMainGuard } from "./main-guards.js";

function isBuilt(workspace: Workspace, file: string): boolean {
  const owners = npmPackages(workspace).around(file);
  return [...BUILDS.keys()].some((name) => owners.some(({ dependencies }) => dependencies.has(name)));
}

export function javascriptUsesAtLoad(workspace: Workspace, file: string): DatabaseUse[] {
  const usesIn = (situation?: Situation): DatabaseUse[] => {
    const interpreter = javascriptInterpreter(workspace, situation);
    return interpreter.load(interpreter.layout.moduleOf(file)).databaseUses;
  };
  const among = (uses: DatabaseUse[], situations: () => Situation[]) =>
    unguarded((situation) => (situation ? usesIn(situation) : uses), situations);
  // A shared package may guard against the build of an application that it does not depend on.
  const uses = unguarded(usesIn, () => [...BUILDS.values()].flat());
  const inTests = among(uses, () => TESTS);
  // Where a build loads modules, a guard against tests alone leaves it broken.
  const inBuild = inTests.length < uses.length && isBuilt(workspace, file) ? among(uses, () => PRODUCTION) : [];
  const isCertainInBuild = ({ statement, library }: DatabaseUse) =>
    storeNamed(library)?.isOptional === true &&
    isBuilt(workspace, file) &&
    usesIn(ON_A_BUILD_SERVER).some(
      (use) => !use.conditional && use.library === library && use.statement.start === statement.start,
    );
  return uses
    .filter((use) => (inTests.includes(use) || inBuild.includes(use)) && !isBehindMainGuard(workspace, use))
    .map((use) => (use.conditional && isCertainInBuild(use) ? { ...use, conditional: false } : use));
}
