import { posix } from "node:path";
import { readIni, readToml, stringsAt, valueAt } from "../../project/config-files.js";
import { resolvePath } from "../../project/paths.js";
import type { Workspace } from "../../project/workspace.js";
import { parseArguments } from "../arguments.js";
import { COLLECTED, type CommandLine, without } from "../run.js";
import { findLabel } from "./labels.js";
import { fnmatch, isModuleName, reachOfWalk, wrongName, type Walk } from "./names.js";
import { describeStart, prefixRule, unknownRun, type Conventions, type PythonRun } from "./run.js";
import type { RunnerOptions } from "./vague-labels.js";

/** A later file overrides an earlier one. */
const CONFIG_FILES = ["unittest.cfg", "nose2.cfg", "pyproject.toml"];

export const NOSE2_OPTIONS: RunnerOptions = {
  valued: [
    ...["-s --start-dir", "-t --top-level-directory --project-directory", "-c --config", "-A --attribute", "--plugin"],
    ...["--exclude-plugin", "--verbosity", "--log-level", "--coverage", "--coverage-report", "--coverage-config"],
    ...["-N --processes", "-E --eval-attribute", "--junit-xml-path"],
  ],
  flags: ["--verbose", "--quiet", "--with-coverage", "--fail-fast", "--pretty-assert", "--log-capture", "--junit-xml"],
  choosing: "-s --start-dir -t --top-level-directory --project-directory -c --config --plugin".split(" "),
};

function sectionIn(workspace: Workspace, file: string): unknown {
  return file.endsWith(".toml")
    ? valueAt(readToml(workspace, file), "tool", "nose2", "unittest")
    : valueAt(readIni(workspace, file), "unittest");
}

export function nose2ConfigIn(workspace: Workspace, directory: string): string | undefined {
  return CONFIG_FILES.map((name) => posix.join(directory, name)).find((file) =>
    file.endsWith(".cfg") ? workspace.isFile(file) : sectionIn(workspace, file),
  );
}

export function nose2Runs(workspace: Workspace, command: CommandLine): PythonRun[] {
  const args = parseArguments(command.args, NOSE2_OPTIONS);
  const configs = [...args.all("-c"), ...CONFIG_FILES.map((name) => posix.join(args.last("-t") ?? ".", name))].flatMap(
    (name) => resolvePath(command.cwd, name) ?? [],
  );
  const option = (name: string, fallback: string) => {
    const file = configs.findLast((config) => valueAt(sectionIn(workspace, config), name) !== undefined);
    const text = file === undefined ? fallback : stringsAt(sectionIn(workspace, file), name).join(" ");
    const setting = `\`${name} = ${text}\` (${file === undefined ? "the default" : `in ${file}`})`;
    return { text, words: text.split(/\s+/).filter(Boolean), setting, file };
  };

  const startDir = option("start-dir", ".");
  const start = resolvePath(command.cwd, args.last("-s") ?? startDir.text);
  const plugins = [...option("plugins", "").words, ...args.all("--plugin")];
  const isBroken = configs.some(
    (file) => /\.(cfg|ini)$/.test(file) && workspace.isFile(file) && !readIni(workspace, file),
  );
  if (command.opaque || isBroken || start === undefined || !workspace.isDirectory(start)) return [unknownRun(command)];
  const labels = args.positional.map(
    (label) => findLabel(workspace, start, label) ?? findLabel(workspace, command.cwd, label),
  );
  if (labels.includes(undefined) || plugins.some((name) => !name.startsWith("nose2."))) return [unknownRun(command)];

  const named = labels.flatMap((label) => label?.file ?? []);
  const starts = labels.length > 0 ? labels.flatMap((label) => label?.path ?? []) : [start];
  const written = labels.length > 0 ? args.positional : args.all("-s");
  const startSetting = written.length === 0 && startDir.file ? startDir.setting : describeStart(command, written);
  const pattern = option("test-file-pattern", "test*.py");
  const matches = fnmatch(pattern.text);
  const accepts = (file: string) => isModuleName(file) && matches(posix.basename(file));
  const codeDirectories = option("code-directories", "lib src").words;
  const walk: Walk = {
    starts,
    startSetting,
    enters: (name) => /test/i.test(name) || codeDirectories.includes(name),
    nameObstacle: (file) => wrongName(workspace, file, { setting: pattern.setting, patterns: [pattern.text], accepts }),
  };
  const reach = (file: string) => (named.includes(file) ? COLLECTED : reachOfWalk(workspace, walk, file));

  const prefix = option("test-method-prefix", "test");
  const names = prefixRule(prefix.text, prefix.setting);
  const conventions: Conventions = {
    caseMethods: names,
    functions: names,
    classes: {
      accepts: (name) => names.accepts(name.toLowerCase()),
      setting: prefix.setting,
      prefix: prefix.text.replace(/^./, (first) => first.toUpperCase()),
    },
    obeysDunderTest: true,
    obeysLoadTests: true,
    refusesParameters: true,
  };
  const widen = labels.length > 0 ? () => nose2Runs(workspace, without(command, args.positional)) : undefined;
  return [{ runner: "nose2", title: "nose2", command, starts, reach, conventions: () => conventions, widen }];
}
