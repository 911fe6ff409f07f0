/** The files with which a process starts before anything has set Django up. */
import { posix } from "node:path";
import { reachable } from "../../../model/graph.js";
import { hasRole, hasSign, type FileLoader } from "../../../model/loaders.js";
import { ancestorsOf, pathIn } from "../../../project/paths.js";
import { importersOf } from "../../../project/python/importers.js";
import { pythonInvocations } from "../../../project/python/invocations.js";
import { pythonLayout, type PythonProject } from "../../../project/python/layout.js";
import { isBelowPackage } from "../../../project/python/programs.js";
import { pytestConfigIn } from "../../../project/python/pytest-config.js";
import { TEST_FILE } from "../../../project/python/search-path.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { MANAGE } from "../../../libraries/python/django/files.js";
import { SERVER_ENTRY } from "../../../libraries/python/servers.js";
import { follows } from "../../../libraries/tool.js";
import { CONFTEST } from "../../../runners/python/pytest/files.js";
import { isInExample } from "../../../loading/conventions.js";
import { serverLoaders } from "../../../loading/python/applications.js";
import { FED_TO_A_SHELL } from "../../../loading/python/content.js";
import { crashIn, EarlyProcess, type EarlyCrash } from "../../../loading/python/django/before-setup.js";
import { pathLoaders, programLoaders } from "../../../loading/python/loaders.js";
import { hasTestPath, isNamedAsProgram } from "../../../loading/python/names.js";

export interface Start {
  /** To begin a sentence: "Running this file". */
  loader: string;
  crash: EarlyCrash;
}

/** The author means the file to start Django by itself. */
const BOOTSTRAPS =
  /^[^#\n]*(\bdjango\.setup\(|\benviron\b.*DJANGO_SETTINGS_MODULE|\bsettings\.configure\(|\bget_[aw]sgi_application\(|(setup|init|bootstrap|configure)_django|django_(setup|init|bootstrap))/m;
const SETS_UP_AT_LOAD = /^django\.setup\(/m;
const NAMES_SETTINGS = /DJANGO_SETTINGS_MODULE|--ds\b/;
const DECLARES_TESTS = /^\s*(async )?def test|TestCase\b/m;
const SERVER_CONFIG = /(^|\/)gunicorn[._-]?conf\w*\.py$/;
/** Without one of these, only a command or the file's name can make it a start. */
const MAY_START = /__main__|DJANGO_SETTINGS_MODULE|django[._](setup|init|boot)|_django|configure\(|sgi_app|Celery\(/;

/** Before 1.9, a model could be defined at any time. */
export const isSupported = (project: PythonProject): boolean =>
  project.usesDjango && !project.usesOlder("django", [1, 9]);

export function isCeleryApp(workspace: Workspace, file: string): boolean {
  const name = posix.basename(file);
  return (
    textMatches(workspace, file, /^\w+ *(: *\w+ *)?= *[\w.]*Celery\(/m) &&
    !TEST_FILE.test(file) &&
    (/^celery(_?app)?\.py$/.test(name) || (name !== "tasks.py" && textMatches(workspace, file, BOOTSTRAPS)))
  );
}

/** Whoever imports it may have set Django up by then. A test shows nothing about how it is started otherwise. */
function isImported(workspace: Workspace, file: string): boolean {
  return importersOf(workspace, file).some((importer) => !hasTestPath(importer));
}

/** Gunicorn runs its config, and the hooks in it, before it imports the application. */
function serverMaySetUp(workspace: Workspace, project: PythonProject): boolean {
  return project.files.some((file) => /gunicorn[^/]*$/.test(file) && textMatches(workspace, file, /\bdjango\.setup\(/));
}

/** Why a server or a worker imports it first, if one does. */
function hostOf(workspace: Workspace, project: PythonProject, file: string): string | undefined {
  if (isCeleryApp(workspace, file)) return "Starting a Celery worker";
  const isLeftAlone = () =>
    !hasRole(pathLoaders(workspace, file), "imported", "test", "testSetup") && !isImported(workspace, file);
  if (SERVER_CONFIG.test(file) && isLeftAlone()) return "Starting Gunicorn";
  if (project.consoleScripts.some(({ path }) => path === file)) return "Running this console script";
  const isServed = serverLoaders(workspace, file).length > 0;
  const makesApplication = follows(SERVER_ENTRY, file) ? /^\s*app(lication)? *=/m : /^\w.*\bget_[aw]sgi_application\(/m;
  const isEntry = () => textMatches(workspace, file, makesApplication) && isLeftAlone();
  return (isServed || isEntry()) && !serverMaySetUp(workspace, project) ? "Serving this module" : undefined;
}

/** Given the name of the settings, pytest-django sets Django up before it reads any `conftest.py`. */
function pytestMaySetUp(workspace: Workspace, project: PythonProject, file: string): boolean {
  const configs = ancestorsOf(file).map((folder) => pytestConfigIn(workspace, folder)?.values);
  const commands = pythonInvocations(workspace).map(({ args, command }) => [args, command.env]);
  return (
    NAMES_SETTINGS.test(JSON.stringify([configs, commands])) ||
    (project.dependencies.has("pytest-django") && !textMatches(workspace, file, /\bsettings\.configure\(/))
  );
}

function isRunByHand(workspace: Workspace, file: string, signs: readonly FileLoader[]): boolean {
  const holds = (pattern: RegExp) => textMatches(workspace, file, pattern);
  const hasMain = hasSign(signs, "mainGuard", "mainFile");
  const isLoose = () => !isBelowPackage(workspace, file);
  if (!(holds(BOOTSTRAPS) ? hasMain || isLoose() || isNamedAsProgram(file) : hasMain && isLoose())) return false;
  // The shell, `runscript` and test runners have set Django up.
  if (holds(FED_TO_A_SHELL) || holds(/\brunscript\b/) || (!hasMain && holds(/^def run\(/m))) return false;
  const byPath = pathLoaders(workspace, file);
  if (hasRole(byPath, "imported") || (hasRole(byPath, "test") && holds(DECLARES_TESTS))) return false;
  return !isImported(workspace, file);
}

function isData(workspace: Workspace, file: string): boolean {
  return !isInExample(file) && posix.basename(file) !== "conf.py" && hasRole(pathLoaders(workspace, file), "data");
}

function outcomeOf(workspace: Workspace, file: string): { loader: string; crash: EarlyCrash | undefined } | undefined {
  const project = pythonLayout(workspace).projectOf(file);
  if (!isSupported(project)) return undefined;
  const signs = programLoaders(workspace, file);
  const isNamed = SERVER_CONFIG.test(file) || follows(SERVER_ENTRY, file) || serverLoaders(workspace, file).length > 0;
  if (signs.length === 0 && !isNamed && !MAY_START.test(workspace.read(file) ?? "")) return undefined;
  const process = new EarlyProcess(workspace);
  const host = hostOf(workspace, project, file);
  if (host !== undefined) return { loader: host, crash: crashIn(process.import(file)) };

  if (follows(CONFTEST, file)) {
    if (!textMatches(workspace, file, BOOTSTRAPS) || pytestMaySetUp(workspace, project, file)) return undefined;
    const outer = ancestorsOf(file).map((folder) => pathIn(folder, "conftest.py"));
    if (outer.some((it) => it !== file && workspace.isFile(it))) return undefined;
    return { loader: "Starting pytest", crash: crashIn(process.import(file)) };
  }

  const isStated = signs.some(({ evidence }) => evidence === "stated") || follows(MANAGE, file);
  if (!isStated && !isRunByHand(workspace, file, signs)) return undefined;
  const packages = signs.some(({ runAs }) => runAs === "path") ? undefined : process.importPackagesOf(file);
  return { loader: "Running this file", crash: packages ? undefined : crashIn(process.runAsMain(file)) };
}

/** How a process that starts with this file fails, if the failure begins in the file itself. */
export function failedStart(workspace: Workspace, file: string): Start | undefined {
  const { loader = "", crash } = outcomeOf(workspace, file) ?? {};
  return crash?.trace[0]?.file === file && !isData(workspace, file) ? { loader, crash } : undefined;
}

/** The last module of a chain that would have set Django up, had it got so far. Else the program itself. */
function culpritOf(workspace: Workspace, { trace }: EarlyCrash): string | undefined {
  return (trace.findLast(({ file }) => textMatches(workspace, file, SETS_UP_AT_LOAD)) ?? trace[0])?.file;
}

/** A failed start that is this file's fault, with a trace that begins in it. */
export function startSpoiltBy(workspace: Workspace, file: string): Start | undefined {
  const setsUpTooLate =
    SETS_UP_AT_LOAD.test(workspace.read(file) ?? "") && crashIn(new EarlyProcess(workspace).import(file));
  for (const program of setsUpTooLate ? reachable([file], (each) => importersOf(workspace, each)) : [file]) {
    const start = failedStart(workspace, program);
    if (!start || culpritOf(workspace, start.crash) !== file) continue;
    const { need, trace } = start.crash;
    const crash = { need, trace: trace.slice(trace.findIndex((step) => step.file === file)) };
    return { loader: program === file ? start.loader : `Starting ${program}`, crash };
  }
  return undefined;
}
