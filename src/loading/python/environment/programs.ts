/** The Python programs that load an env file, and how each is started. */
import { posix } from "node:path";
import { hasRole, hasSign, isStart, type FileLoader } from "../../../model/loaders.js";
import type { Command } from "../../../project/commands/index.js";
import { fileAbove } from "../../../project/file-search.js";
import { ancestorsOf, folderOf, pathIn } from "../../../project/paths.js";
import { importersOf, pathsLoadedBy } from "../../../project/python/importers.js";
import { pythonInvocations, type PythonInvocation } from "../../../project/python/invocations.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { fileRunAsModule } from "../../../project/python/programs.js";
import { pythonFilesMatching } from "../../../project/python/text-search.js";
import { textMatches } from "../../../project/text-search.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import * as library from "../../../libraries/python/env-files.js";
import { APPLICATION_COMMANDS } from "../../../libraries/python/servers.js";
import { importSearch, isNamedAsTest, variablesGiven, withImporters } from "../../environment/programs.js";
import type { LateLoad } from "../../environment/start-up.js";
import { importersIn, loadersOf } from "../../loaders.js";
import { applicationLoaders, serverLoaders } from "../applications.js";
import { programLoaders } from "../loaders.js";
import { startPython, type PythonLaunch } from "./process.js";

const MAIN_FILE = /(^|\/)(main|app|bot|server|run|cli)\.py$/;

const loaderFiles = stored("Python that names env loaders", (workspace) =>
  pythonFilesMatching(workspace, library.MENTIONS_LOADER),
);

export function mayReadEarlyInPython(workspace: Workspace, file: string): boolean {
  const { dependencies } = pythonLayout(workspace).projectOf(file);
  const text = workspace.read(file) ?? "";
  return (
    library.LOADER_DISTRIBUTIONS.some((name) => dependencies.has(name)) ||
    library.MENTIONS_VARIABLES.test(text) ||
    library.MENTIONS_LOADER.test(text)
  );
}

function isSettings(workspace: Workspace, file: string): boolean {
  return pythonLayout(workspace)
    .projectOf(file)
    .settingsModules.some((module) => module.file === file);
}

/** The files that may be programs, and may load an env file. */
export const pythonEnvPrograms = stored("Python that loads env files", (workspace): string[] => {
  const others = (file: string) => importersOf(workspace, file).filter((it) => !isNamedAsTest(workspace, it));
  return withImporters(loaderFiles(workspace), others).filter(
    (file) =>
      programLoaders(workspace, file).length + applicationLoaders(workspace, file).length > 0 ||
      isSettings(workspace, file) ||
      others(file).length === 0,
  );
});

function commandsWhere(workspace: Workspace, test: (invocation: PythonInvocation) => boolean): Command[] {
  // `python -m flask` is `flask`.
  return pythonInvocations(workspace)
    .filter(test)
    .map(({ command, target, args }) =>
      target.kind === "file" ? command : { ...command, argv: [target.name, ...args] },
    );
}

function commandsStarting(workspace: Workspace, file: string): Command[] {
  const servedIn = serverLoaders(workspace, file).map(({ source }) => source);
  const isFlask = textMatches(workspace, file, /\bflask\b|\bcreate_app\b/);
  return commandsWhere(workspace, ({ target, command: { cwd, env, source } }) => {
    if (target.kind === "file") return target.file === file;
    if (APPLICATION_COMMANDS.has(target.name)) return servedIn.includes(source) || (isFlask && target.name === "flask");
    return target.kind === "module" && fileRunAsModule(workspace, target.name, cwd, env.PYTHONPATH) === file;
  });
}

function leadsToLoader(workspace: Workspace, file: string, except?: string): boolean {
  return importSearch(
    (each) => (each.endsWith(".py") ? pathsLoadedBy(workspace, each).filter((path) => path !== except) : []),
    (each) => loaderFiles(workspace).includes(each),
  )(file);
}

/** Nothing else is known to come first in its process. */
function startsItsProcess(workspace: Workspace, file: string, loaders: readonly FileLoader[]): boolean {
  if (loaders.some((it) => (isStart(it) || it.sign === "consoleScript") && it.evidence === "stated")) return true;
  if (!loaders.some((it) => isStart(it) && (it.evidence !== "assumed" || it.sign === "mainGuard"))) return false;
  // It is left to `flask run`, which loads the file itself.
  const isFlask = textMatches(workspace, file, /\bFlask\(|\bfrom flask\b/);
  if (isFlask && !textMatches(workspace, file, /__main__|\.run\(/)) return false;
  const importers = importersIn(loaders).filter((importer) => !isNamedAsTest(workspace, importer));
  if (importers.length === 0) return true;
  const own = pathsLoadedBy(workspace, file);
  return (
    (hasSign(loaders, "application") || MAIN_FILE.test(file)) &&
    importers.every((importer) => own.includes(importer) || !leadsToLoader(workspace, importer, file))
  );
}

/** A launcher or a server's config loads the file, and then names this module in a string. */
function isStartedByLoader(workspace: Workspace, file: string): boolean {
  const stem = posix.basename(file, ".py").replace(/\W/g, "\\$&");
  const named = new RegExp(`["'./]${stem}(:\\w+|\\.py)["']`);
  return (
    textMatches(workspace, file, /\.run\([^)]*\benv_file\b/) ||
    loaderFiles(workspace).some(
      (other) =>
        other !== file &&
        (/(^|\/)(gunicorn[\w.]*|sitecustomize)\.py$/.test(other) || textMatches(workspace, other, named)),
    )
  );
}

function launchOf(workspace: Workspace, file: string): PythonLaunch | undefined {
  const project = pythonLayout(workspace).projectOf(file);
  const loaders = loadersOf(workspace, file);
  const launch = (as: PythonLaunch["as"], commands: Command[], preloads: string[] = []): PythonLaunch | undefined => {
    // Pipenv loads `.env` for whatever it runs.
    if (commands.length === 0 && fileAbove(workspace, folderOf(file), ["Pipfile"])) return undefined;
    const variables = variablesGiven(workspace, file, commands, loaders);
    return variables && { as, preloads, variables };
  };

  if (hasRole(loaders, "data")) return undefined;
  if (isSettings(workspace, file)) {
    const { manageScript } = project;
    if (manageScript === undefined) return launch("import", []);
    return leadsToLoader(workspace, manageScript, file)
      ? undefined
      : launch("import", commandsStarting(workspace, manageScript));
  }
  if (hasRole(loaders, "testSetup")) {
    if (project.usesDjango || library.PYTEST_PLUGINS.some((name) => project.dependencies.has(name))) return undefined;
    const outer = ancestorsOf(file)
      .slice(1)
      .reverse()
      .map((folder) => pathIn(folder, "conftest.py"));
    const commands = commandsWhere(workspace, ({ target }) => target.kind !== "file" && target.name === "pytest");
    return launch(
      "import",
      commands,
      outer.filter((path) => workspace.isFile(path)),
    );
  }
  if (!startsItsProcess(workspace, file, loaders)) return undefined;
  const runAs = loaders.find((loader) => loader.runAs)?.runAs;
  const isImported = hasSign(loaders, "consoleScript") || serverLoaders(workspace, file).length > 0;
  const commands = commandsStarting(workspace, file);
  if (runAs === undefined)
    return launch(isImported || hasSign(loaders, "application", "tool") ? "import" : "path", commands);
  return launch(runAs === "path" && !isImported ? "path" : "module", commands);
}

export function lateLoadInPython(workspace: Workspace, file: string): LateLoad | undefined {
  const launch = launchOf(workspace, file);
  const late = launch && startPython(workspace, file, launch);
  if (!late || isStartedByLoader(workspace, file)) return undefined;
  const restarts = serverLoaders(workspace, file).length === 0 && textMatches(workspace, file, library.RESTARTS_ITSELF);
  return restarts ? { ...late, reads: late.reads.filter(({ harm }) => harm === "crashes") } : late;
}
