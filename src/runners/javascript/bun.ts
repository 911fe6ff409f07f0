/** `bun test`. Its operands are parts of paths, unless one starts as a path does. */
import { posix } from "node:path";
import { locate } from "../../project/commands/command.js";
import { readToml, stringAt, stringsAt } from "../../project/config-files.js";
import { isInside, pathFrom } from "../../project/paths.js";
import { parseArguments } from "../arguments.js";
import { filterWords, namedPaths, pathFilter } from "./filters.js";
import { globMatcher, matchesWithin } from "./globs.js";
import {
  describeSetting,
  unknownCollector,
  type Collector,
  type Invocation,
  type JavaScriptReach,
  type JavaScriptRunner,
  type Miss,
  type RunnerContext,
} from "./runner.js";

const NAME = /[._](test|spec)\.([cm]?[jt]s|[jt]sx)$/i;
const BY_NAME: Miss = {
  cause: "pattern",
  setting: describeSetting("names", undefined, ["*.test.*", "*_test.*", "*.spec.*", "*_spec.*"]),
};
const OPTIONS = {
  valued: (
    "--preload -r --require --import,--test-name-pattern -t,--timeout,--rerun-each,--retry,--seed,--reporter,--shard," +
    "--reporter-outfile,--coverage-reporter,--coverage-dir,--max-concurrency,--path-ignore-patterns,--env-file,--cwd," +
    "--conditions,--tsconfig-override,--define -d,--files-from"
  ).split(","),
  flags: "--bail --coverage --watch --todo --only --concurrent --randomize --dots --update-snapshots --bun".split(" "),
};

function search(folder: string, path: string): JavaScriptReach {
  if (/(^|\/)\.[^/]*\//.test(pathFrom(folder, path))) return "excluded";
  return NAME.test(path) ? "collected" : BY_NAME;
}

function collectors({ workspace }: RunnerContext, started: Invocation): Collector[] {
  const args = parseArguments(started.args.toSpliced(started.args.indexOf("test"), 1), OPTIONS);
  const cwd = locate(started.cwd, args.last("--cwd") ?? ".");
  if (cwd === undefined || args.has("--files-from")) return [unknownCollector(started.cwd)];
  const invocation = { ...started, cwd };
  const file = locate(cwd, args.last("--config") ?? args.last("-c") ?? "bunfig.toml");
  const config = file === undefined ? undefined : readToml(workspace, file);
  const root = locate(cwd, stringAt(config, "test", "root") ?? ".") ?? cwd;
  const ignored = [...stringsAt(config, "test", "pathIgnorePatterns"), ...args.all("--path-ignore-patterns")].map(
    (glob) => globMatcher(cwd, glob),
  );
  const words = filterWords(args);
  const paths = words.some((word) => /^\.{0,2}\//.test(word))
    ? namedPaths(workspace, invocation, words, search)
    : undefined;
  const filter = pathFilter(
    workspace,
    invocation,
    words,
    (word) => (path) => posix.relative(`/${cwd}`, `/${path}`).includes(word.replace(/^\.$/, "")),
  );

  const find = (path: string): JavaScriptReach => {
    if (paths) return paths.find(path, describeSetting("the paths", invocation.source, words));
    if (!isInside(root, path))
      return { cause: "outside", setting: describeSetting("`root`", root === cwd ? undefined : file, [root]) };
    const found = search(root, path);
    return found === "collected" ? (filter(path) ?? found) : found;
  };
  const reach = (path: string): JavaScriptReach => {
    if (ignored.some((matches) => matchesWithin(matches, path))) return "excluded";
    const found = find(path);
    return typeof found === "object" && invocation.opaque && isInside(cwd, path) ? "possible" : found;
  };
  return [
    {
      configFile: root === cwd ? undefined : file,
      rootDirectory: cwd,
      starts: paths?.starts ?? [root],
      reach,
      setupFiles: [...stringsAt(config, "test", "preload"), ...args.all("--preload")],
      isFullyKnown: !invocation.opaque,
    },
  ];
}

export const bun: JavaScriptRunner = {
  name: "bun",
  title: "Bun",
  modules: /^bun:test$/,
  options: OPTIONS,
  // It puts its own functions in the place of these runners'.
  runsOnly: ["bun", "globals", "jest", "vitest", "node:test"],
  starts: (program, args) =>
    program === "bun" &&
    args.find((word) => !/^--(bun|watch|hot|smol|(env-file|config|preload)=.*)$/.test(word)) === "test",
  collectors,
};
