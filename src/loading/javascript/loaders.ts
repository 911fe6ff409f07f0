/** Who loads a JavaScript or TypeScript file. */
import { posix } from "node:path";
import { reachable } from "../../model/graph.js";
import {
  hasRole,
  hasSign,
  isStart,
  MAKES_THE_APPLICATION,
  type Evidence,
  type FileLoader,
  type Role,
} from "../../model/loaders.js";
import { javascriptFacts } from "../../project/javascript/facts.js";
import { fileLoadedBy, javascriptImportersOf } from "../../project/javascript/importers.js";
import { javascriptLayout } from "../../project/javascript/layout.js";
import { npmPackages } from "../../project/javascript/packages.js";
import { folderOf, isInside, pathFrom, pathIn } from "../../project/paths.js";
import { textMatches } from "../../project/text-search.js";
import { stored, Workspace } from "../../project/workspace.js";
import { MAKES_APPLICATION } from "../../libraries/javascript/servers.js";
import { javascriptTools } from "../../libraries/javascript/tools.js";
import { javascriptInterpreter } from "../../evaluator/javascript/interpreter.js";
import { byName, importedBy, isInProgramFolder, toolLoaders } from "../conventions.js";
import { applicationStarts } from "./applications.js";
import { isCopy } from "./copies.js";
import { entryLoaders } from "./entries.js";
import { exportedNames } from "./imports.js";
import { runsToItsEnd } from "./jobs.js";
import {
  dataFoldersAround,
  isAmongRouters,
  isNamedAsData,
  isNamedAsProgram,
  isNamedAsSetup,
  isNamedAsTest,
  isNamedAsTypeTest,
} from "./names.js";
import { javascriptRunsCollecting, javascriptTestRuns, type JavaScriptTestRun } from "./test-runs/runs.js";
import { typeTestLoaders } from "./type-tests.js";

function findSetupFiles(workspace: Workspace): Map<string, FileLoader> {
  return new Map(
    javascriptTestRuns(workspace).flatMap((run) =>
      [...run.setupFiles, ...run.globalSetup].map((file) => [file, byRunner("testSetup", run)] as const),
    ),
  );
}

function byRunner(role: Role, { runner, command, configFile, source }: JavaScriptTestRun): FileLoader {
  const evidence = (command ?? configFile) ? "stated" : "conventional";
  return { role, evidence, sign: "runner", reason: `${runner}, going by ${configFile ?? source}`, source };
}

/** The runners that collect a file, or load it first. */
export function runnerLoaders(workspace: Workspace, file: string): FileLoader[] {
  const setup = workspace.get(findSetupFiles).get(file);
  return [...(setup ? [setup] : []), ...javascriptRunsCollecting(workspace, file).map((run) => byRunner("test", run))];
}

/** What the file's path says, to a tool or to anyone. */
export function pathLoaders(workspace: Workspace, file: string): FileLoader[] {
  const { directory } = javascriptLayout(workspace).packageOf(file);
  const isDeclared = (name: string) =>
    npmPackages(workspace)
      .around(file)
      .some(({ dependencies }) => dependencies.has(name));
  const byTools = (path: string) =>
    toolLoaders(javascriptTools, pathFrom(directory, path), isDeclared, (it) => textMatches(workspace, file, it));
  // Among a framework's routes, `templates` or `demo` is only a part of a URL.
  const isAmongRoutes = (folder: string) =>
    folder !== directory &&
    isInside(directory, folder) &&
    byTools(pathIn(folderOf(folder), posix.basename(file))).some(({ alsoIn }) => alsoIn !== undefined);
  const dataFolders = dataFoldersAround(directory, file);
  const isData = isNamedAsData(directory, file) && !(dataFolders.length > 0 && dataFolders.every(isAmongRoutes));
  return [
    ...byTools(file),
    ...typeTestLoaders(workspace, file),
    ...(isNamedAsTypeTest(file) ? [byName("typesOnly", "a test of types")] : []),
    ...(isNamedAsTest(file) ? [byName("test", "a test")] : []),
    ...(isData || isCopy(workspace, file) ? [byName("data", "a fixture, a template or a copy")] : []),
  ];
}

/** Only the compiler reads it. */
export const isTypeTest = stored("is a test of types", (workspace, file): boolean => {
  const isOnlyChecked = (each: string) =>
    hasRole(pathLoaders(workspace, each), "typesOnly") &&
    runnerLoaders(workspace, each).length === 0 &&
    entryLoaders(workspace, each).every(({ evidence }) => evidence === "assumed");
  return (
    isOnlyChecked(file) && [...reachable([file], (each) => runtimeImportersOf(workspace, each))].every(isOnlyChecked)
  );
});

/** The importers whose import the compiler keeps. */
function runtimeImportersOf(workspace: Workspace, file: string): string[] {
  const { layout, linker } = javascriptInterpreter(workspace);
  return javascriptImportersOf(workspace, file).filter((importer) => {
    const kept = new Set(linker.keptImports(layout.moduleOf(importer)).map(({ specifier }) => specifier));
    return javascriptFacts(workspace, importer).specifiers.some(
      ({ specifier, how, typeOnly }) =>
        (how === "import" ? kept.has(specifier) : !typeOnly) &&
        fileLoadedBy(workspace, { file: importer, specifier, how: how === "require" ? how : "import" }) === file,
    );
  });
}

/** It is the file that puts a server together, or that starts one. */
function makesApplication(workspace: Workspace, file: string): boolean {
  return !isAmongRouters(file) && textMatches(workspace, file, MAKES_APPLICATION);
}

/** What is left to go by, for a file that nothing is known to start or to collect. */
function likelyLoaders(workspace: Workspace, file: string, known: FileLoader[]): FileLoader[] {
  const isImported = hasSign(known, "import");
  const program = (reason: string, evidence: Evidence = "assumed"): FileLoader[] => [
    { role: "program", evidence, sign: "content", reason },
  ];
  // A config that cannot be read may name it.
  if (!isImported && isNamedAsSetup(file)) return [byName("testSetup", "a test runner's set-up")];
  if (known.some(isStart) || hasRole(known, "test", "testSetup", "typesOnly")) return [];
  if (exportedNames(workspace, file).length === 0) {
    // A build imports its hooks whatever they export.
    if (known.some(({ alsoIn }) => alsoIn) && applicationStarts(workspace).some((it) => it.file === file)) return [];
    const isLaunched = isImported && isInProgramFolder(file);
    return [
      ...program("it exports nothing", isImported ? "assumed" : "conventional"),
      ...(isLaunched ? [byName("program", "a program")] : []),
    ];
  }
  if (known.some(({ sign, role }) => sign === "export" || (sign === "tool" && role === "imported"))) return [];
  if (hasSign(known, "main")) return program("`node .` runs a package's main file");
  if (!isImported && runsToItsEnd(workspace, file)) return program("it runs one job, and then ends", "conventional");
  if (isNamedAsProgram(file)) return [byName("program", "a program")];
  return known.length > 0
    ? []
    : [{ role: "imported", evidence: "conventional", sign: "content", reason: "it exports names" }];
}

export function javascriptLoaders(workspace: Workspace, file: string): FileLoader[] {
  const runners = runnerLoaders(workspace, file);
  const known = [
    ...entryLoaders(workspace, file),
    ...runners,
    ...(hasRole(runners, "test") ? [] : pathLoaders(workspace, file)),
    ...(runners.length === 0 && makesApplication(workspace, file) ? [MAKES_THE_APPLICATION] : []),
    ...runtimeImportersOf(workspace, file).map(importedBy),
  ];
  return [...known, ...likelyLoaders(workspace, file, known)];
}
