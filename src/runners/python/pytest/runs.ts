/** pytest, from 7 to 9. */
import { posix } from "node:path";
import { ROOT } from "../../../project/commands/command.js";
import { ancestorsOf, folderOf, isInside, resolvePath, upFrom } from "../../../project/paths.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { pytestConfigIn } from "../../../project/python/pytest-config.js";
import { perKey, perWorkspace, type Workspace } from "../../../project/workspace.js";
import {
  COLLECTED,
  EXCLUDED,
  POSSIBLE,
  reachDespite,
  type CommandLine,
  type Obstacle,
  type Reach,
  without,
} from "../../run.js";
import { testCommands } from "../commands.js";
import { findLabel } from "../labels.js";
import { fnmatch, foldersBetween, wrongName } from "../names.js";
import { prefixRule, type Conventions, type NameRule, type PythonRun } from "../run.js";
import { mayHold, mayName, type PythonCommandLine } from "../vague-labels.js";
import { hooksIn, type Hooks } from "./hooks.js";
import { pytestOptions, type IniOption, type PytestOptions } from "./options.js";

/** Plugins that replace pytest's rules for names. */
const COLLECTING_PLUGINS = ["pytest-relaxed", "pytest-pyspec", "pytest-describe"];

/** Stands for the folders above the workspace, which a pattern's first wildcards may match. */
const ABOVE_ROOT = ROOT.repeat(3);

export interface PytestRun extends PythonRun {
  runner: "pytest";
  source: string;
  rootDirectory: string;
  importMode: "prepend" | "append" | "importlib";
  /** The test modules that it collects. */
  files: ReadonlySet<string>;
  /** The modules that `--doctest-modules` has it import as well, unless a failure to import one is passed over. */
  doctestFiles: readonly string[];
  /** Those that it loads, outermost first. */
  conftests: string[];
  isTestClass(name: string): boolean;
  isTestFunction(name: string): boolean;
  /** Each `-p`, such as `no:django`. */
  plugins: string[];
  usefixtures: string[];
  djangoSettings?: string;
  /** It has an option that only pytest-django reads. Django itself reads the environment's variable. */
  configuresDjangoPlugin: boolean;
}

/** A pattern with a slash is matched against the absolute path, and any other against the name. */
function pathMatcher(patterns: readonly string[]): (path: string) => boolean {
  const matchers = patterns.map((pattern) => {
    const matches = fnmatch(pattern.includes("/") ? `*/${pattern}` : pattern);
    return (path: string) => matches(pattern.includes("/") ? `${ABOVE_ROOT}/${path}` : posix.basename(path));
  });
  return (path) => matchers.some((matches) => matches(path));
}

function nameRule({ words, setting }: IniOption): NameRule {
  const globs = words.map(fnmatch);
  const accepts = (name: string) => words.some((word) => name.startsWith(word)) || globs.some((glob) => glob(name));
  const prefix = words.map((word) => word.replace(/\*$/, "")).find((word) => /^\w+$/.test(word));
  return { accepts, setting, prefix };
}

/** Where the run's own rules lead, before any hook has its say. */
function searcher(workspace: Workspace, { cwd }: CommandLine, options: PytestOptions): (file: string) => Reach {
  const [files, skipped] = [options.ini("python_files"), options.ini("norecursedirs")];
  const [matches, isSkipped] = [pathMatcher(files.words), pathMatcher(skipped.words)];
  // Unless it imports by path, pytest reads a dot in a file's name as a package's, and fails.
  const importsByPath = options.args.last("--import-mode") === "importlib";
  const accepts = (file: string) => matches(file) && (importsByPath || !posix.basename(file, ".py").includes("."));
  const resolveAll = (option: string) => options.args.all(option).flatMap((path) => resolvePath(cwd, path) ?? []);
  const [ignored, ignoredGlobs] = [new Set(resolveAll("--ignore")), resolveAll("--ignore-glob").map(fnmatch)];
  const isIgnored = (path: string) => ignored.has(path) || ignoredGlobs.some((matches) => matches(path));
  const targets = new Set(options.targets);

  return (file) => {
    if (targets.has(file)) return COLLECTED;
    const target = ancestorsOf(file).find((folder) => targets.has(folder));
    const folders = foldersBetween(target ?? cwd, file);
    if ([...folders, file].some(isIgnored)) return EXCLUDED;
    const folder = folders.find(isSkipped);
    if (folder !== undefined && !skipped.isDefault) return EXCLUDED;

    const obstacles: Obstacle[] = [];
    if (target === undefined) obstacles.push({ cause: "outside", setting: options.targetSetting });
    if (folder !== undefined) obstacles.push({ cause: "skippedFolder", folder, setting: skipped.setting });
    const setting = matches(file) ? `${files.setting} and have no other dot in their names` : files.setting;
    return reachDespite(
      obstacles.concat(wrongName(workspace, file, { setting, patterns: files.words, accepts }) ?? []),
    );
  };
}

/** Wherever the labels that are in doubt may lead, a search there still goes by the files' names. */
function reachInDoubt(
  workspace: Workspace,
  command: PythonCommandLine,
  { vagueLabels, configFile }: PytestOptions,
  file: string,
  obstacles: Obstacle[],
): Reach {
  if (!vagueLabels || vagueLabels.some((label) => mayName(workspace, command, label, file))) return POSSIBLE;
  if (!vagueLabels.some((label) => mayHold(workspace, command, label, file))) return reachDespite(obstacles);
  const nearest = ancestorsOf(file).flatMap((folder) => pytestConfigIn(workspace, folder)?.file ?? [])[0];
  const byName = obstacles.filter(({ cause }) => cause === "fileName");
  return byName.length > 0 && nearest === configFile ? reachDespite(byName) : POSSIBLE;
}

/** Outermost first. Every run asks this of every file. */
const conftestsDownTo = perKey((workspace, innermost: string) =>
  upFrom(innermost)
    .reverse()
    .map((folder) => ({ folder, conftest: posix.join(folder, "conftest.py") }))
    .filter(({ conftest }) => workspace.isFile(conftest)),
);

/** Any run may then load the file, wherever it starts. */
export function mayBeChosenByHook(workspace: Workspace, file: string): boolean {
  return conftestsDownTo(workspace, folderOf(file)).some(({ conftest }) => hooksIn(workspace, conftest).choosesFiles);
}

export function pytestRun(workspace: Workspace, command: PythonCommandLine): PytestRun {
  const layout = pythonLayout(workspace);
  const options = pytestOptions(workspace, command);
  const { args, ini, rootDirectory, targets } = options;
  const search = searcher(workspace, command, options);
  const conftestsAbove = (file: string) =>
    (args.has("--noconftest") ? [] : conftestsDownTo(workspace, folderOf(file)))
      .filter(({ folder }) => isInside(rootDirectory, folder) || !isInside(folder, rootDirectory))
      .map(({ conftest }) => conftest);

  const startingConftests = [command.cwd, ...targets].flatMap((path) => conftestsAbove(posix.join(path, "_")));
  const pluginNames = [...args.all("-p"), ...startingConftests.flatMap((file) => hooksIn(workspace, file).plugins)];
  const pluginHooks = pluginNames
    .flatMap((name) => findLabel(workspace, rootDirectory, name)?.file ?? [])
    .map((file) => hooksIn(workspace, file));
  const hooksAbove = (file: string): Hooks[] => [
    ...pluginHooks,
    ...conftestsAbove(file).map((conftest) => hooksIn(workspace, conftest)),
  ];

  function reach(file: string): Reach {
    const found = search(file);
    if (targets.includes(file)) return found;
    const hooks = hooksAbove(file);
    if (hooks.some(({ ignores }) => upFrom(file).some(ignores))) return EXCLUDED;
    if (found.kind !== "missed") return found;
    if (hooks.some((hook) => hook.choosesFiles)) return POSSIBLE;
    const isInDoubt = options.isUncertain && isInside(command.cwd, file);
    return isInDoubt ? reachInDoubt(workspace, command, options, file, found.obstacles) : found;
  }

  const [classes, functions] = [nameRule(ini("python_classes")), nameRule(ini("python_functions"))];
  const conventions: Conventions = {
    caseMethods: prefixRule("test"),
    classes,
    functions,
    obeysDunderTest: true,
    entersNestedClasses: true,
    refusesConstructors: true,
    ignoresImportedTests: /^(false|no?|off|0|f)$/i.test(ini("collect_imported_tests").words.join("")),
  };
  const project = layout.projectOf(posix.join(rootDirectory, "conftest.py"));
  const hasOwnRules = !options.hasKnownConfig || COLLECTING_PLUGINS.some((name) => project.dependencies.has(name));
  const searched = layout.files.filter((file) => targets.some((target) => isInside(target, file)));
  const files = new Set(searched.filter((file) => reach(file).kind === "collected"));
  const importMode = args.last("--import-mode");
  const isDoctested = (file: string) => {
    const found = reach(file).kind === "missed" ? search(file) : POSSIBLE;
    const name = posix.basename(file);
    // Before version 8.1 it took each conftest.py from those that it had already imported.
    const isSpared = name === "conftest.py" ? project.usesOlder("pytest", [8, 1]) : /^(setup|__main__)\.py$/.test(name);
    return !isSpared && found.kind === "missed" && found.obstacles.every(({ cause }) => cause === "fileName");
  };
  const importsAll = args.has("--doctest-modules") && !args.has("--doctest-ignore-import-errors");

  return {
    runner: "pytest",
    title: "pytest",
    command,
    starts: targets,
    reach,
    bounds: pluginHooks.some((hook) => hook.choosesFiles)
      ? undefined
      : [...targets, ...(options.isUncertain ? [command.cwd] : [])],
    conventions: (file) => (hasOwnRules || hooksAbove(file).some((it) => it.choosesItems) ? undefined : conventions),
    widen: options.hasLabels ? () => [pytestRun(workspace, without(command, args.positional))] : undefined,
    onlyExcuses: options.vagueLabels !== undefined && (options.isAstray || command.hasUnknownFolder),
    source: command.source,
    rootDirectory,
    importMode: importMode === "append" || importMode === "importlib" ? importMode : "prepend",
    files,
    doctestFiles: importsAll ? searched.filter(isDoctested) : [],
    conftests: [...new Set([...startingConftests, ...[...files].flatMap(conftestsAbove)])],
    isTestClass: classes.accepts,
    isTestFunction: functions.accepts,
    plugins: args.all("-p"),
    usefixtures: ini("usefixtures").words,
    djangoSettings: args.last("--ds") ?? command.env.DJANGO_SETTINGS_MODULE ?? ini("DJANGO_SETTINGS_MODULE").words[0],
    configuresDjangoPlugin: (args.last("--ds") ?? ini("DJANGO_SETTINGS_MODULE").words[0]) !== undefined,
  };
}

/** pytest as the project's commands run it or, where they run no tests, as its config and dependencies imply. */
export const pytestRuns = perWorkspace((workspace): PytestRun[] =>
  testCommands(workspace)
    .filter(({ program }) => program === "pytest")
    .map((command) => pytestRun(workspace, command)),
);
