/** Mocha, whose lists are the sum of its command line, its config file and package.json. */
import { posix } from "node:path";
import { locate, UNKNOWN } from "../../project/commands/command.js";
import { fileAbove } from "../../project/file-search.js";
import { majorInUse } from "../../project/javascript/versions.js";
import { parseArguments, type ParsedArguments } from "../arguments.js";
import { concatenated, isExact, settingAt, textsOf, UNSURE, type Items } from "./data.js";
import { namedPaths, withoutBooleans } from "./filters.js";
import { globMatcher } from "./globs.js";
import { mochaWrapperOf } from "./mocha-wrappers.js";
import {
  describeSetting,
  unknownCollector,
  withExtensions,
  type Collector,
  type Invocation,
  type JavaScriptReach,
  type JavaScriptRunner,
  type RunnerContext,
} from "./runner.js";

const CONFIGS = withExtensions(".mocharc", "cjs js mjs yaml yml jsonc json");
const OPTIONS = {
  valued: (
    "--config,--package,--opts,--spec,--file,--import,--require -r,--ignore --exclude,--extension,--compilers," +
    "--reporter -R,--reporter-option --reporter-options -O,--timeout --timeouts -t,--slow -s,--ui -u,--grep -g," +
    "--fgrep -f,--jobs -j,--node-option -n,--retries,--global --globals,--loader,--watch-files,--watch-ignore," +
    "--watch-extensions,--project"
  ).split(","),
  flags: (
    "--recursive --exit --bail --watch --parallel --colors --color --check-leaks --forbid-only --forbid-pending " +
    "--full-trace --sort --invert --inline-diffs --no-timeouts --no-config --no-package --enable-source-maps --paths"
  ).split(" "),
};

interface Layer {
  data: unknown;
  origin: string;
}

function argumentsOf({ workspace }: RunnerContext, { args, cwd, env, program }: Invocation): ParsedArguments {
  const wordsIn = (text = "") =>
    text
      .replace(/^#.*/gm, "")
      .split(/\s+/)
      .map((word) => word.replace(/^(["'])(.*)\1$/, "$2"));
  // ts-mocha's `-p` names a tsconfig, and Mocha's own is a flag.
  const own = [
    ...args.map((word) => (program === "ts-mocha" && word === "-p" ? "--project" : word)),
    ...wordsIn(env.MOCHA_OPTIONS),
  ];
  const opts = locate(cwd, parseArguments(own, OPTIONS).last("--opts") ?? "test/mocha.opts");
  const major = majorInUse(workspace, cwd, "mocha") ?? 0;
  const readsOpts = opts !== undefined && workspace.isFile(opts) && major < 8;
  const words = [...(readsOpts ? wordsIn(workspace.read(opts)) : []), ...own];
  // From version 12 a flag's value must follow an `=`.
  const groups = major < 12 ? [words] : words.map((word) => [word]);
  return parseArguments(
    groups.flatMap((group) => withoutBooleans(group, OPTIONS)),
    OPTIONS,
  );
}

function layersOf({ workspace, readConfig }: RunnerContext, invocation: Invocation, args: ParsedArguments): Layer[] {
  const { cwd, source, program } = invocation;
  const known = (words: string[]) => words.map((word) => (word.includes(UNKNOWN) ? UNSURE : word));
  const compiled = [
    ...args.all("--compilers").map((pair) => pair.split(":", 1).join("")),
    ...(program === "ts-mocha" ? ["ts"] : []),
  ];
  const line = {
    ...Object.fromEntries(["file", "require", "import", "ignore"].map((name) => [name, known(args.all(`--${name}`))])),
    spec: [...args.positional.filter((word) => word !== "inspect"), ...known(args.all("--spec"))],
    extension: known([...args.all("--extension"), ...(compiled.length > 0 ? ["js", ...compiled] : [])]),
    recursive: args.has("--recursive") || undefined,
  };
  const find = (option: string, names: string[]): Layer[] => {
    if (args.has(`--no-${option}`)) return [];
    const isNamed = args.has(`--${option}`);
    const file = isNamed
      ? locate(cwd, args.last(`--${option}`))
      : names.map((name) => fileAbove(workspace, cwd, [name])).find(Boolean);
    if (file === undefined) return isNamed ? [{ data: UNSURE, origin: source }] : [];
    const data = option === "package" ? settingAt(readConfig(file), "mocha") : readConfig(file);
    return data === undefined ? [] : [{ data: settingAt(data, "extends") === undefined ? data : UNSURE, origin: file }];
  };
  return [{ data: line, origin: source }, ...find("config", CONFIGS), ...find("package", ["package.json"])];
}

function collectors(context: RunnerContext, started: Invocation): Collector[] {
  const { workspace } = context;
  const { cwd } = started;
  const wrapper = mochaWrapperOf(started.program, started.args, { workspace, cwd });
  const invocation = wrapper ? { ...started, args: [...wrapper.options, ...started.args.slice(1)] } : started;
  const args = argumentsOf(context, invocation);
  const layers = layersOf(context, invocation, args);
  const configFile = layers[1]?.origin;
  const list = (...names: string[]): Items<string> & { origins: string[] } => {
    const parts = layers.flatMap(({ data, origin }) =>
      names.map((name) => ({ ...textsOf(settingAt(data, name)), origin })),
    );
    const origins = [...new Set(parts.flatMap(({ all, origin }) => (all.length > 0 ? origin : [])))];
    return { ...concatenated(parts), origins };
  };
  const [spec, extension, ignore] = [list("spec", "_"), list("extension"), list("ignore", "exclude")];
  const setup = list("require", "import", "file");
  const recursive =
    layers.map(({ data }) => settingAt(data, "recursive")).find((value) => value !== undefined) ?? false;
  const isOpen = spec.open || extension.open || invocation.opaque || typeof recursive !== "boolean";
  const hasOwnFiles = wrapper ? args.positional.length > 0 : spec.certain.length > 0;
  const specs = hasOwnFiles ? spec.all : [...spec.all, wrapper?.spec ?? "./test"];
  const extensions = (extension.all.length > 0 ? extension.all : ["js", "cjs", "mjs"])
    .flatMap((names) => names.split(/ *, */))
    .map((name) => name.replace(/^\.?/, "."));
  const describe = (name: string, { origins }: typeof spec, values: string[]) =>
    describeSetting(name, origins.join(" and ") || undefined, values);

  const inFolder = (folder: string, path: string): JavaScriptReach => {
    if (!extensions.some((suffix) => path.endsWith(suffix)) || posix.basename(path).startsWith("."))
      return { cause: "pattern", setting: describe("`extension`", extension, extensions) };
    const isSearched = recursive !== false || posix.dirname(path) === folder;
    return isSearched ? "collected" : { cause: "notRecursive", setting: `${folder}/` };
  };
  const named = namedPaths(workspace, invocation, specs, inFolder, extensions);
  const doubtful = namedPaths(workspace, invocation, args.doubtful, inFolder, extensions);
  const ignored = ignore.all.map((glob) => globMatcher(cwd, glob));
  const starts = [...named.starts, ...doubtful.starts];
  const unknown = unknownCollector(cwd);

  const reach = (path: string): JavaScriptReach => {
    if (ignored.some((matches) => matches(path))) return "excluded";
    const found = named.find(path, describe("`spec`", spec, specs));
    if (found === "collected") return ignore.open || spec.all.length > spec.certain.length ? "possible" : "collected";
    if (typeof doubtful.find(path, "") === "string") return "possible";
    return isOpen ? unknown.reach(path) : found;
  };
  const isFullyKnown = !isOpen && [spec, ignore, setup].every(isExact);
  return [{ configFile, rootDirectory: cwd, starts, reach, setupFiles: setup.all, isFullyKnown }];
}

export const mocha: JavaScriptRunner = {
  name: "mocha",
  title: "Mocha",
  modules: /^mocha$/,
  configNames: /^\.mocharc([.-][\w-]+)*\.([cm]?js|jsonc?|ya?ml)$/,
  options: OPTIONS,
  starts: (program, args, place) =>
    /^(_|ts-|electron-)?mocha$/.test(program) || mochaWrapperOf(program, args, place) !== undefined,
  collectors,
};
