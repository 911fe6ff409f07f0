/** Programs that run for someone who only wanted a name from them. */
import { hasRole, hasSign } from "../../model/loaders.js";
import { textMatches } from "../../project/text-search.js";
import type { Workspace } from "../../project/workspace.js";
import { filesLoading, isOnlyData } from "../bystanders.js";
import { importersIn, loadersOf } from "../loaders.js";
import { isLoadedForItsExports } from "./autoloaders.js";
import { takesNames } from "./imports.js";
import { isNamedAsProgram, isNamedAsTestCode } from "./names.js";
import { declinesDatabaseIn, testsSufferingFrom } from "./test-execution/unit-tests.js";

const SERVES = /\.listen\(|\bserve\(/;
const SEED = /(^|\/)seed[^/]*$/i;

/** A unit test mocks the database layer, or wants only a helper from a script. */
function harmsItsTests(workspace: Workspace, program: string): boolean {
  const isServer = hasSign(loadersOf(workspace, program), "application") || textMatches(workspace, program, SERVES);
  return testsSufferingFrom(workspace, program).some(
    (test) => declinesDatabaseIn(workspace, test) || (!isServer && takesNames(workspace, test, program)),
  );
}

/** A module that is no part of the seeding takes a name from the seed, which then runs. */
function seedsForOthers(workspace: Workspace, seed: string): boolean {
  const loaders = loadersOf(workspace, seed);
  const isOutsider = (file: string) =>
    !/seed/i.test(file) &&
    !isNamedAsProgram(file) &&
    !isNamedAsTestCode(file) &&
    !filesLoading(workspace, file).has(seed);
  return (
    SEED.test(seed) &&
    hasRole(loaders, "databaseTool") &&
    importersIn(loaders).some((file) => takesNames(workspace, file, seed) && isOutsider(file))
  );
}

export function runsUnasked(workspace: Workspace, program: string): boolean {
  return (
    !isOnlyData(workspace, program) &&
    (seedsForOthers(workspace, program) ||
      isLoadedForItsExports(workspace, program) ||
      harmsItsTests(workspace, program))
  );
}
