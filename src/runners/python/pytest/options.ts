/** pytest's command line and config, put together. */
import { posix } from "node:path";
import { fileAbove } from "../../../project/file-search.js";
import { isInside, resolvePath, upFrom } from "../../../project/paths.js";
import { pytestConfigIn, readPytestConfig, type PytestConfig, wordsOf } from "../../../project/python/pytest-config.js";
import type { Workspace } from "../../../project/workspace.js";
import { parseArguments, type ParsedArguments } from "../../arguments.js";
import { findLabel } from "../labels.js";
import { expandGlob, initOf } from "../names.js";
import { describeStart } from "../run.js";
import { pythonLayout } from "../../../project/python/layout.js";
import type { PythonCommandLine } from "../vague-labels.js";
import { PYTEST_OPTIONS } from "./option-table.js";

const DEFAULTS = {
  python_files: ["test_*.py", "*_test.py"],
  python_classes: ["Test"],
  python_functions: ["test"],
  norecursedirs: ["*.egg", ".*", "_darcs", "build", "CVS", "dist", "node_modules", "venv", "{arch}"],
  testpaths: [],
  usefixtures: [],
  collect_imported_tests: ["true"],
  DJANGO_SETTINGS_MODULE: [],
};

export interface IniOption {
  words: string[];
  isDefault: boolean;
  /** For messages: its value, and where that comes from. */
  setting: string;
}

export interface PytestOptions {
  rootDirectory: string;
  args: ParsedArguments;
  ini: (name: keyof typeof DEFAULTS) => IniOption;
  /** The files and folders that it starts from. */
  targets: string[];
  targetSetting: string;
  /** The command names its targets. */
  hasLabels: boolean;
  hasKnownConfig: boolean;
  /** It may have other targets, or another config. */
  isUncertain: boolean;
  /** If only its targets are in doubt: the labels that are not known, or are not in the project. */
  vagueLabels?: string[];
  /** None of its labels is in the project, so the command may be stale. */
  isAstray: boolean;
  configFile?: string;
}

function pathOf(workspace: Workspace, cwd: string, word: string, importable: boolean): string | undefined {
  const label = findLabel(workspace, cwd, word.replace(/::.*/s, ""));
  return label && (importable || !label.isDotted) ? label.path : undefined;
}

function commonAncestor(directories: readonly string[]): string | undefined {
  const [first] = directories;
  return first && upFrom(first).find((ancestor) => directories.every((directory) => isInside(ancestor, directory)));
}

/** The config for a run whose arguments lie in these folders, and the folder that it takes for its root. */
function locateConfig(
  workspace: Workspace,
  cwd: string,
  directories: string[],
  hasRoot: boolean,
): [PytestConfig | undefined, string] {
  const ancestor = commonAncestor(directories) ?? cwd;
  const firstConfig = (folders: string[]) => folders.map((folder) => pytestConfigIn(workspace, folder)).find(Boolean);
  const setupScript = fileAbove(workspace, ancestor, ["setup.py"]);
  // From pytest 8.1 a pyproject.toml marks the root even without pytest's table.
  const isOld = pythonLayout(workspace).projectOf(initOf(cwd)).usesOlder("pytest", [8, 1]);
  const root = (isOld ? undefined : fileAbove(workspace, ancestor, ["pyproject.toml"])) ?? setupScript;
  const config = firstConfig([ancestor, ...(root !== undefined || hasRoot ? [] : directories)].flatMap(upFrom));
  const marker = config?.file ?? root;
  return [config, marker === undefined ? (commonAncestor([cwd, ancestor]) ?? cwd) : posix.dirname(marker)];
}

function configOf(workspace: Workspace, cwd: string, args: ParsedArguments): [PytestConfig | undefined, string] {
  const named = args.last("-c");
  if (named !== undefined) {
    const file = resolvePath(cwd, named) ?? posix.join(cwd, posix.basename(named));
    const isBroken = resolvePath(cwd, named) === undefined || !workspace.isFile(file);
    return [(!isBroken && readPytestConfig(workspace, file)) || { file, values: {}, isBroken }, posix.dirname(file)];
  }
  const paths = [...args.positional, ...args.doubtful].flatMap((word) => pathOf(workspace, cwd, word, false) ?? []);
  const directories = paths.map((path) => (workspace.isFile(path) ? posix.dirname(path) : path));
  return locateConfig(workspace, cwd, directories, args.has("--rootdir"));
}

/** A version below 9 may be just a lower bound, so a table that only pytest 9 reads may or may not count. */
function isDoubtful(workspace: Workspace, { file, values, isBroken = false, isNativeToml }: PytestConfig): boolean {
  if (!isNativeToml) return isBroken;
  const [major = Infinity] = pythonLayout(workspace).projectOf(file).versionOf("pytest") ?? [];
  return major < 9 && Object.keys(values).some((key) => /^(python_|testpaths$)/.test(key));
}

export function pytestOptions(workspace: Workspace, command: PythonCommandLine): PytestOptions {
  const { cwd, source } = command;
  const given = [...wordsOf(command.env.PYTEST_ADDOPTS), ...command.args];
  const early = parseArguments(given, PYTEST_OPTIONS);
  const [config, configRoot] = configOf(workspace, cwd, early);
  const hasKnownConfig = !config || !isDoubtful(workspace, config);
  const values = (hasKnownConfig && config?.values) || {};
  const override = (parsed: ParsedArguments, name: string) =>
    parsed
      .all("-o")
      .findLast((text) => text.startsWith(`${name}=`))
      ?.slice(name.length + 1);
  const args = parseArguments([...wordsOf(override(early, "addopts") ?? values.addopts), ...given], PYTEST_OPTIONS);
  const rootDirectory = resolvePath(cwd, args.last("--rootdir") ?? "/") ?? configRoot;

  const ini = (name: keyof typeof DEFAULTS): IniOption => {
    const overridden = override(args, name);
    const value = overridden ?? values[name];
    const isDefault = value === undefined;
    const words = isDefault ? DEFAULTS[name] : wordsOf(typeof value === "boolean" ? String(value) : value);
    const unset = config === undefined ? "the default" : `the default, since ${config.file} does not set it`;
    const origin = overridden === undefined ? `in ${config?.file ?? source}` : `\`-o\` in ${source}`;
    return { words, isDefault, setting: `\`${name} = ${words.join(" ")}\` (${isDefault ? unset : origin})` };
  };

  const importable = args.has("--pyargs");
  const find = (words: string[]) => words.map((word) => pathOf(workspace, cwd, word, importable));
  const hasLabels = args.positional.length > 0;
  const testpaths = cwd === rootDirectory && !hasLabels ? ini("testpaths").words : [];
  const chosen = hasLabels
    ? find(args.positional)
    : importable
      ? find(testpaths)
      : testpaths.flatMap((glob) => expandGlob(workspace, cwd, glob));
  const usesTestpaths = !hasLabels && chosen.length > 0;
  const missing = (hasLabels ? args.positional : testpaths).filter(
    (_, at) => at < chosen.length && chosen[at] === undefined,
  );
  const isOpen = !hasKnownConfig || (command.opaque && !command.unknownLabels);

  return {
    rootDirectory,
    args,
    ini,
    targets: [...(chosen.length > 0 ? chosen : [cwd]), ...find(args.doubtful)].filter((path) => path !== undefined),
    targetSetting: usesTestpaths ? ini("testpaths").setting : describeStart(command, args.positional),
    hasLabels,
    hasKnownConfig,
    isUncertain: command.opaque || !hasKnownConfig || chosen.includes(undefined),
    vagueLabels: isOpen ? undefined : [...(command.unknownLabels ?? []), ...missing],
    isAstray: hasLabels && missing.length === chosen.length,
    configFile: config?.file,
  };
}
