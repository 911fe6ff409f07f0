/** AVA. From version 3 its command line only narrows what the config's `files` find. */
import { posix } from "node:path";
import { locate } from "../../project/commands/command.js";
import { isTable } from "../../project/config-files.js";
import { fileAbove } from "../../project/file-search.js";
import { majorInUse } from "../../project/javascript/versions.js";
import { isInside, pathFrom } from "../../project/paths.js";
import { parseArguments } from "../arguments.js";
import { entriesOf, isExact, settingAt, textsOf, UNSURE, type Items } from "./data.js";
import { filterWords, namedPaths, pathFilter } from "./filters.js";
import { globMatcher, matchesWithin, startOf } from "./globs.js";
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

const CONFIGS = withExtensions("ava.config", "js cjs mjs");
const FILES = ["{,src/,source/}test.*", "**/{test-*,*.spec,*.test}.*", "**/{test,tests,__tests__}/**"];
const HELPERS = ["**/__tests__/**/__{helper,fixture}?(s)__/**", "**/test?(s)/**/{helper,fixture}?(s)/**"];
const OPTIONS = {
  valued: ["--config", "--match -m", "--timeout -T", "--concurrency -c", "--node-arguments"],
  flags: "--verbose --serial --tap --watch --fail-fast --update-snapshots --color --no-color --no-worker-threads".split(
    " ",
  ),
};

function configOf({ workspace, readConfig }: RunnerContext, cwd: string, manifest: string | undefined, named?: string) {
  const own = manifest && settingAt(readConfig(manifest), "ava");
  if (named === undefined && own !== undefined) return { file: manifest, data: own };
  const file =
    named === undefined ? fileAbove(workspace, posix.dirname(manifest ?? `${cwd}/.`), CONFIGS) : locate(cwd, named);
  return { file, data: file === undefined ? named && UNSURE : readConfig(file) };
}

/** Its own, and those that the TypeScript and Babel providers add. */
function extensionsOf(config: unknown): Items<string> {
  const listed = (value: unknown, fallback: string[]) => {
    const { all, open } = isTable(value) ? entriesOf(value) : { all: undefined, open: false };
    return all ? [...all.map(([name]) => name), ...(open ? [UNSURE] : [])] : (value ?? fallback);
  };
  const provided = (name: string, fallback: string[]) =>
    settingAt(config, name) ? listed(settingAt(config, name, "extensions"), fallback) : [];
  const scripts = ["js", "cjs", "mjs"];
  return textsOf(
    [
      listed(settingAt(config, "extensions"), scripts),
      provided("typescript", ["ts", "cts", "mts"]),
      provided("babel", scripts),
    ].flat(),
  );
}

function collectors(context: RunnerContext, invocation: Invocation): Collector[] {
  const { workspace } = context;
  const { cwd, source } = invocation;
  const args = parseArguments(invocation.args, OPTIONS);
  if (/^(reset-cache|debug)$/.test(args.positional[0] ?? "") || args.has("--reset-cache")) return [];
  const manifest = fileAbove(workspace, cwd, ["package.json"]);
  const root = manifest === undefined ? cwd : posix.dirname(manifest);
  const { file, data } = configOf(context, cwd, manifest, args.last("--config"));
  const words = filterWords(args).map((word) => word.replace(/:[\d,-]+$/, ""));
  const isOld = (majorInUse(workspace, root, "ava") ?? Infinity) < 3;
  const files = textsOf(isOld && words.length > 0 ? words : settingAt(data, "files"));
  const extensions = extensionsOf(data);
  if (files.open || extensions.open) return [unknownCollector(root, file)];

  const own = files.all.filter((glob) => !glob.startsWith("!"));
  const hasDefaults = !files.certain.some((glob) => own.includes(glob));
  const globs = [...own, ...(hasDefaults ? FILES : [])];
  const matcherOf = (glob: string) => globMatcher(root, glob, { nocase: true });
  const wanted = globs.map(matcherOf);
  const negated = [...files.all, ...words].flatMap((glob) => (glob.startsWith("!") ? glob.slice(1) : []));
  const unwanted = [...negated, ...(hasDefaults ? HELPERS : [])].map(matcherOf);
  const kept = words.filter((word) => !word.startsWith("!"));
  const filter = pathFilter(
    workspace,
    invocation,
    kept,
    (word) => (path) => matchesWithin(globMatcher(cwd, word), path),
  );
  // From version 4 it runs a file that the command names, whatever the config says.
  const named = namedPaths(
    workspace,
    invocation,
    kept.filter((word) => !word.includes("*") || invocation.shellGlobs.includes(word)),
    () => undefined,
  );
  const setting = describeSetting(
    "`files`",
    own.length === 0 ? undefined : isOld && words.length > 0 ? source : file,
    globs,
  );
  const starts = globs.flatMap((glob) => startOf(root, glob) ?? []);

  const reach = (path: string): JavaScriptReach => {
    if (posix.basename(path).startsWith("_") || unwanted.some((matches) => matchesWithin(matches, path)))
      return "excluded";
    const isListed = wanted.some((matches) => (isOld ? matchesWithin(matches, path) : matches(path)));
    const isKnownKind = extensions.all.includes(posix.extname(pathFrom(root, path)).slice(1));
    if (isListed && isKnownKind) return filter(path) ?? (isExact(files) ? "collected" : "possible");
    if (typeof named.find(path, "") === "string" || (invocation.opaque && isInside(root, path))) return "possible";
    if (!isListed) return { cause: starts.some((start) => isInside(start, path)) ? "pattern" : "outside", setting };
    const origin = settingAt(data, "extensions") === undefined ? undefined : file;
    return { cause: "pattern", setting: describeSetting("`extensions`", origin, extensions.all) };
  };
  const setupFiles = textsOf(settingAt(data, "require")).all;
  return [
    {
      configFile: file,
      rootDirectory: root,
      starts: [...starts, ...named.starts],
      reach,
      setupFiles,
      isFullyKnown: isExact(files),
    },
  ];
}

export const ava: JavaScriptRunner = {
  name: "ava",
  title: "AVA",
  modules: /^ava$/,
  configNames: /^ava([.-][\w-]+)*\.config\.[cm]?js$/,
  options: OPTIONS,
  runsOnly: ["ava"],
  starts: (program) => program === "ava",
  collectors,
};
