/** nose, and its fork pynose. */
import { posix } from "node:path";
import { attempt } from "../../model/attempt.js";
import { readIni } from "../../project/config-files.js";
import { isInside, resolvePath } from "../../project/paths.js";
import type { Workspace } from "../../project/workspace.js";
import { parseArguments } from "../arguments.js";
import { without } from "../run.js";
import { findLabel } from "./labels.js";
import { initOf, reachOfWalk, wrongName, type Walk } from "./names.js";
import { describeStart, unknownRun, type Conventions, type NameRule, type PythonRun } from "./run.js";
import { vagueRunOf } from "./unittest.js";
import type { PythonCommandLine, RunnerOptions } from "./vague-labels.js";

const DEFAULT_MATCH = "(?:^|[_./-])[Tt]est";
const SOURCE_FOLDERS = ["lib", "src"];

export const NOSE_OPTIONS: RunnerOptions = {
  valued: [
    ...["--where -w", "--match -m --testmatch", "--include -i", "--exclude -e", "--ignore-files -I", "--config -c"],
    ...["--attr -a", "--eval-attr -A", "--debug -l", "--tests", "--verbosity", "--processes", "--exclude-dir"],
    ...["--cover-package", "--cover-html-dir", "--cover-min-percentage", "--xunit-file", "--logging-level"],
  ],
  flags: `--verbose --quiet --stop --nocapture --nologcapture --exe --noexe --with-coverage --cover-erase --cover-html
    --cover-xml --cover-branches --cover-inclusive --with-doctest --with-xunit --all-modules`.split(/\s+/),
  choosing: "--where -w --match -m --testmatch --include -i --config -c --tests".split(" "),
};

export function noseConfigIn(workspace: Workspace, directory: string): string | undefined {
  const file = posix.join(directory, "setup.cfg");
  return readIni(workspace, file)?.nosetests && file;
}

/** Undefined if one uses syntax that only Python has. */
function compile(sources: string[]): RegExp[] | undefined {
  return sources.some((it) => /\\[AZ]/.test(it)) ? undefined : attempt(() => sources.map((it) => new RegExp(it)));
}

export function noseRuns(workspace: Workspace, command: PythonCommandLine): PythonRun[] {
  const { cwd, env, source } = command;
  const configs = ["setup.cfg", ...parseArguments(command.args, NOSE_OPTIONS).all("--config")].flatMap(
    (name) => resolvePath(cwd, name) ?? [],
  );
  const configured = configs
    .flatMap((file) => Object.entries(readIni(workspace, file)?.nosetests ?? {}))
    .map(([key, value]) => `--${key}=${value}`);
  const args = parseArguments([...configured, ...command.args], NOSE_OPTIONS);
  const split = (option: string) => args.all(option).flatMap((text) => text.split(/\s*,\s*/));
  const expressions = (option: string, variable: string) => compile([...args.all(option), env[variable] ?? []].flat());

  const customMatch = args.last("--match") ?? env.NOSE_TESTMATCH;
  const match = compile([customMatch ?? DEFAULT_MATCH]);
  const included = expressions("--include", "NOSE_INCLUDE");
  const excluded = expressions("--exclude", "NOSE_EXCLUDE");
  const ignored = expressions("--ignore-files", "NOSE_IGNORE_FILES");
  const [where = env.NOSE_WHERE ?? ".", ...elsewhere] = split("--where");
  const base = resolvePath(cwd, where);
  const isOpen = command.opaque && !command.unknownLabels;
  if (isOpen || !match || !included || !excluded || !ignored || base === undefined) return [unknownRun(command)];

  const written = [...args.positional, ...split("--tests")];
  const find = (label: string) =>
    findLabel(workspace, base, label.replace(/:.*/s, "")) ?? findLabel(workspace, cwd, label);
  const named = [...(written.length > 0 ? written : ["."]), ...elsewhere];
  const labels = named.map(find);
  const starts = [...labels, ...args.doubtful.map(find)].flatMap((label) => label?.path ?? []);
  const chosen = [...written, ...split("--where")];
  const namedIn = command.args.some((word) => chosen.some((it) => word.endsWith(it))) ? source : configs[0];
  const startSetting = describeStart({ ...command, source: chosen.length > 0 ? (namedIn ?? source) : source }, chosen);

  const matchSource = configured.some((word) => /^--(test)?match=/.test(word)) ? configs.join(" or ") : source;
  const setting = `\`--match=${customMatch ?? DEFAULT_MATCH}\` (${customMatch ? `in ${matchSource}` : "the default"})`;
  const matches = (name: string) => !name.startsWith("_") && [...match, ...included].some((it) => it.test(name));
  const accepts = (file: string) => args.has("--all-modules") || matches(posix.basename(file));
  const excludedFolders = args.all("--exclude-dir").flatMap((folder) => resolvePath(cwd, folder) ?? []);

  const walk: Walk = {
    starts,
    startSetting,
    enters: (name) => matches(name) || SOURCE_FOLDERS.includes(name),
    excludes: (path) =>
      [...excluded, ...(path.endsWith(".py") ? ignored : [])].some((it) => it.test(posix.basename(path))) ||
      excludedFolders.some((folder) => isInside(folder, path)),
    nameObstacle(file, start) {
      // A package's own tests are loaded if its name matches, or if the command names it.
      const folder = posix.dirname(file);
      if (file === initOf(folder) && (folder === start || accepts(folder))) return undefined;
      return wrongName(workspace, file, { setting, patterns: ["test_*.py"], accepts });
    },
  };
  const reach = (file: string) => reachOfWalk(workspace, walk, file);

  const names = (prefix: string): NameRule => ({
    accepts: matches,
    setting,
    prefix: matches(prefix) ? prefix : undefined,
  });
  const conventions: Conventions = {
    caseMethods: names("test"),
    functions: names("test"),
    classes: names("Test"),
    obeysDunderTest: true,
  };
  const widen = args.positional.length > 0 ? () => noseRuns(workspace, without(command, args.positional)) : undefined;
  const run: PythonRun = { runner: "nose", title: "nose", command, starts, reach, conventions: () => conventions };
  const whole = { ...run, reach: (file: string) => reachOfWalk(workspace, { ...walk, starts: [base] }, file) };
  const vague = (words: string[]) => {
    const modules = words.map((word) => word.replace(/:.*/s, ""));
    return vagueRunOf(workspace, whole, modules, startSetting);
  };
  if (command.unknownLabels) return [vague([...command.unknownLabels, ...written, ...elsewhere, ...args.doubtful])];
  const missing = named.filter((_, at) => labels[at] === undefined);
  return [...(starts.length > 0 ? [{ ...run, widen }] : []), ...(missing.length > 0 ? [vague(missing)] : [])];
}
