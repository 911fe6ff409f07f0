/** The modules that `django.setup()` imports before it has filled the app registry. */
import { posix } from "node:path";
import { hasRole } from "../../../model/loaders.js";
import type { Machine } from "../../../model/machine.js";
import { stringOf, type Value } from "../../../model/values.js";
import { folderOf, isInside } from "../../../project/paths.js";
import { pythonLayout, type PythonProject } from "../../../project/python/layout.js";
import { pythonFilesMatching } from "../../../project/python/text-search.js";
import { textMatches } from "../../../project/text-search.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import { entryAt } from "../../../libraries/python/django/settings.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { installedApps } from "../../../loading/python/django/apps.js";
import { crashIn, EarlyProcess, type EarlyCrash } from "../../../loading/python/django/before-setup.js";
import { listSetting } from "../../../loading/python/django/settings.js";
import { pathLoaders } from "../../../loading/python/loaders.js";
import { escapeRegExp } from "../../shared/edits.js";
import { isCeleryApp, isSupported } from "./programs.js";

export interface StartUpCrash extends EarlyCrash {
  /** What Django was doing: "Loading the settings". */
  loader: string;
}

interface Root {
  file: string;
  loader: string;
  /** For one that Django may not load. It is asked only after a crash, since it searches the project. */
  isLoaded?: () => boolean;
}

const NAMED_AS_SETTINGS = /(^|\/)(\w*settings\w*\.py|settings\/\w+\.py)$/;

function settingsRoots(workspace: Workspace, project: PythonProject): Root[] {
  const named = project.settingsModules.flatMap(({ file }) => file ?? []);
  const folders = new Set(named.map(folderOf));
  const variants = project.files.filter(
    (file) => folders.has(folderOf(file)) && NAMED_AS_SETTINGS.test(file) && textMatches(workspace, file, /import \*/),
  );
  return [...named, ...variants].map((file) => ({ file, loader: "Loading the settings" }));
}

function classPathsIn(machine: Machine, logging: Value): string[] {
  return ["handlers", "filters", "formatters"]
    .flatMap((section) => {
      const table = entryAt(machine, logging, section);
      return (table && machine.contentsOf(table)?.items) ?? [];
    })
    .flatMap((entry) => ["()", "class"].flatMap((key) => stringOf(entryAt(machine, entry, key)) ?? []));
}

/** Logging is configured before any app is looked at. */
function loggingRoots(workspace: Workspace, project: PythonProject): Root[] {
  const interpreter = pythonInterpreter(workspace);
  const [settings] = project.settingsModules;
  const logging = settings && interpreter.global(settings, "LOGGING");
  if (!logging || interpreter.global(settings, "LOGGING_CONFIG")) return [];
  return (interpreter.experiment(settings, (machine) => classPathsIn(machine, logging)) ?? []).flatMap((path) => {
    const file = interpreter.layout.findModule(project, path.replace(/\.\w+$/, ""))?.file;
    return file === undefined ? [] : { file, loader: "Configuring LOGGING" };
  });
}

/** A library's users install its apps, and other settings than the first may list more. */
function mayBeInstalled(workspace: Workspace, project: PythonProject, configFile: string): boolean {
  if (hasRole(pathLoaders(workspace, configFile), "data")) return false;
  const isShipped = project.topPackages.some(({ directories = [] }) =>
    directories.some((it) => isInside(it, configFile)),
  );
  if (isShipped && !project.manageScript) return true;
  const app = pythonLayout(workspace)
    .moduleOf(configFile)
    .name.replace(/\.apps$/, "");
  const entry = new RegExp(String.raw`^[^#\n]*["']${escapeRegExp(app)}(\.apps\.\w+)?["'] *[,\])]`, "m");
  return pythonFilesMatching(workspace, /_APPS\b/).some(
    (file) => project.files.includes(file) && textMatches(workspace, file, entry),
  );
}

function appRoots(workspace: Workspace, project: PythonProject): Root[] {
  const loader = "Loading INSTALLED_APPS";
  const installed = installedApps(workspace, project);
  const findsConfigs = !project.usesOlder("django", [3, 2]);
  const entries = listSetting(workspace, project, "INSTALLED_APPS");
  const sure = installed.flatMap(({ module, configModule }) => {
    const isNamed = () =>
      !entries.includes(module.name) || textMatches(workspace, module.path, /^default_app_config\b/m);
    return [module.file ?? [], (findsConfigs || isNamed() ? configModule?.file : undefined) ?? []].flat();
  });
  const known = new Set(installed.map(({ configModule }) => configModule?.file));
  const others = project.files.filter(
    (file) => posix.basename(file) === "apps.py" && !known.has(file) && textMatches(workspace, file, /\bAppConfig\b/),
  );
  return [
    ...sure.map((file) => ({ file, loader })),
    ...others.map((file) => ({
      file: findsConfigs ? file : posix.join(folderOf(file), "__init__.py"),
      loader,
      isLoaded: () => mayBeInstalled(workspace, project, file),
    })),
  ].filter(({ file }) => workspace.isFile(file));
}

function crashesOf(workspace: Workspace, project: PythonProject): StartUpCrash[] {
  const layout = pythonLayout(workspace);
  const roots = [settingsRoots, loggingRoots, appRoots].flatMap((find) => find(workspace, project));
  const early = new Set(
    roots.flatMap(({ file }) => [file, ...layout.parentsOf(layout.moduleOf(file)).map(({ path }) => path)]),
  );
  const mustLoadEarly = (file: string) =>
    early.has(file) || NAMED_AS_SETTINGS.test(file) || isCeleryApp(workspace, file);
  const process = new EarlyProcess(workspace, true);
  return roots.flatMap(({ file, loader, isLoaded }) => {
    const crash = crashIn(process.import(file));
    if (!crash || isLoaded?.() === false) return [];
    // The fault is in the last module that cannot help being loaded this early.
    const blamed = crash.trace.findLast(
      (step) => mustLoadEarly(step.file) && (early.has(step.file) || !/(^|\/)models\//.test(step.file)),
    );
    const from = crash.trace.findIndex((step) => step.file === blamed?.file);
    return { loader, need: crash.need, trace: crash.trace.slice(Math.max(0, from)) };
  });
}

/** Each trace starts in the file that is at fault. */
export const startUpCrashes = stored("crashes of Django's start-up", (workspace): StartUpCrash[] =>
  pythonLayout(workspace).projects.flatMap((project) => (isSupported(project) ? crashesOf(workspace, project) : [])),
);
