/** Who has to put up with what a file does as it loads, without having asked for it. */
import { reachable } from "../model/graph.js";
import { hasRole, hasSign, isStart, type FileLoader } from "../model/loaders.js";
import { textMatches } from "../project/text-search.js";
import type { Workspace } from "../project/workspace.js";
import { isManagementCommand } from "../libraries/python/django/files.js";
import { isInExample } from "./conventions.js";
import { importersIn, languageOf, loadersOf } from "./loaders.js";

const DECLARES_A_TEST = /(?<![.\w])(describe|suite|it|test)(\.\w+)*\s*[(`]|\b(def test|class Test|TestCase\b)/;

/** It tries the database as it loads, to know whether to skip its tests. */
const PROBES_TO_SKIP =
  /^(?=[^]*\b(catch|except)\b)[^]*(\.(skipIf|runIf)\(|[?:]\s*(describe|it|test)\.skip\b|\.skipif\(|\bskip(If|Unless)\()/;

/** A file, and all that load it as they load themselves, the nearest first. */
export function filesLoading(workspace: Workspace, file: string): Set<string> {
  return reachable([file], (imported) =>
    importersIn(loadersOf(workspace, imported)).filter((importer) =>
      languageOf(importer).importsAtLoad(workspace, importer, imported),
    ),
  );
}

function allImporters(workspace: Workspace, start: string, end?: string): Set<string> {
  return reachable([start], (file) => (file === end ? [] : importersIn(loadersOf(workspace, file))));
}

/** A framework, a runner or another package imports it, whatever the project's own files do. */
function isImportedFromOutside(loaders: readonly FileLoader[]): boolean {
  return loaders.some(
    ({ role, sign, evidence }) =>
      (role === "imported" && (sign === "export" || sign === "tool") && evidence !== "assumed") ||
      (role === "test" && sign === "runner"),
  );
}

/** It is a fixture, a template, an example or a copy by its path, and so is all that loads it. */
export function isOnlyData(workspace: Workspace, file: string): boolean {
  const isData = (each: string) => hasRole(languageOf(each).pathLoaders(workspace, each), "data");
  const isUsed = ({ sign, source }: FileLoader) =>
    sign === "setting" || (sign !== "import" && source !== undefined && !isData(source));
  return (
    isData(file) &&
    [...allImporters(workspace, file)].every((each) => isData(each) && !loadersOf(workspace, each).some(isUsed))
  );
}

/** Nobody is harmed if it cannot be loaded. A fixture may be broken on purpose, but an example is there to be run. */
export function isIdleData(workspace: Workspace, file: string): boolean {
  return !workspace.settings.strict && !isInExample(file) && isOnlyData(workspace, file);
}

/** A program imports it, and no test, framework or other package does. */
export function isOnlyForPrograms(workspace: Workspace, file: string): boolean {
  const all = [...allImporters(workspace, file)].map((each) => loadersOf(workspace, each));
  return (
    all.every((loaders) => !hasRole(loaders, "test", "testSetup") && !isImportedFromOutside(loaders)) &&
    all.slice(1).some((loaders) => loaders.some(isStart) || hasSign(loaders, "consoleScript"))
  );
}

/** Whether an importer is there to start the program or to test it, or is a part of it. */
function belongsTo(workspace: Workspace, program: string, importer: string): boolean {
  const above = allImporters(workspace, importer, program);
  if (above.has(program)) return true;
  const isApplication = hasSign(loadersOf(workspace, program), "application");
  return [...above].every((file) => {
    const loaders = loadersOf(workspace, file);
    if (hasRole(loaders, "test", "testSetup", "data")) return true;
    if (hasRole(loaders, "databaseTool") || isImportedFromOutside(loaders)) return false;
    if (!isApplication && languageOf(importer).takesNames(workspace, importer, program)) return false;
    return loaders.some(isStart) || hasSign(loaders, "import") || languageOf(file).isShim(workspace, file);
  });
}

/**
 * `startUp`: it runs because someone started it, or its tests did. `testSetup`: it runs to prepare tests. `test`: it is
 * collected. `module`: it runs for whoever wants one of its names.
 */
export type Purpose = "startUp" | "testSetup" | "test" | "module";

/** Why a file's top level runs. */
export function purposeOf(workspace: Workspace, file: string): Purpose {
  const loaders = loadersOf(workspace, file);
  const importers = importersIn(loaders);
  if (hasRole(loaders, "testSetup")) return "testSetup";
  if (hasRole(loaders, "databaseTool") || isOnlyData(workspace, file)) return "startUp";
  if (hasRole(loaders, "test") && !hasSign(loaders, "command", "setting")) {
    if (textMatches(workspace, file, PROBES_TO_SKIP)) return "testSetup";
    if (hasSign(loaders, "runner")) return "test";
    // People give a test's name to a program that tries something out.
    const isTrial = importers.length === 0 && !textMatches(workspace, file, DECLARES_A_TEST);
    return isTrial || loaders.some(isStart) ? "startUp" : "test";
  }
  // Without a `Command`, its top level is all that it does.
  const isBareCommand = isManagementCommand(file) && !textMatches(workspace, file, /\bCommand\b/);
  if (importers.length === 0 && isBareCommand) return "startUp";
  const isOnlyForSetup = importers.every((each) => hasRole(loadersOf(workspace, each), "testSetup"));
  if (importers.length > 0 && isOnlyForSetup && !isImportedFromOutside(loaders)) return "testSetup";
  const starts = loaders.filter(isStart);
  if (
    hasSign(starts, "application", "command", "setting", "bin", "tool", "mainFile") ||
    hasSign(loaders, "consoleScript") ||
    (hasSign(starts, "name") && hasSign(starts, "content"))
  ) {
    return importers.every((importer) => belongsTo(workspace, file, importer)) ? "startUp" : "module";
  }
  // A main guard shows that the author expects an import too.
  const isProgram = starts.some(({ sign, evidence }) => sign !== "mainGuard" || evidence !== "assumed");
  const isOnlyTested = importers.every((each) => hasRole(loadersOf(workspace, each), "test", "testSetup"));
  const isSure = importers.length === 0 || hasSign(starts, "shebang");
  return isProgram && isSure && isOnlyTested && !isImportedFromOutside(loaders) ? "startUp" : "module";
}
