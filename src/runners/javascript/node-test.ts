/** `node --test`. Node 20 takes folders and later versions take globs; each fails loudly on the other. */
import { posix } from "node:path";
import picomatch from "picomatch";
import { stringAt } from "../../project/config-files.js";
import { isTypeScript } from "../../project/javascript/extensions.js";
import { npmPackages } from "../../project/javascript/packages.js";
import { isInside } from "../../project/paths.js";
import { Workspace } from "../../project/workspace.js";
import { parseArguments } from "../arguments.js";
import { missedByShell } from "./filters.js";
import { globMatcher, locate, matchesWithin, shellExpansion, startOf } from "./globs.js";
import {
  describeSetting,
  fileAbove,
  majorOf,
  type Collector,
  type Invocation,
  type JavaScriptReach,
  type JavaScriptRunner,
  type Miss,
  type RunnerContext,
} from "./runner.js";

export const NODE_PROGRAMS = /^(node|nodejs|tsx|ts-node|ts-node-esm|babel-node|esno)$/;
export const NODE_OPTIONS = {
  valued: (
    "--require -r,--import,--loader --experimental-loader,--conditions -C,--env-file,--env-file-if-exists,--tsconfig," +
    "--test-reporter,--test-reporter-destination,--test-name-pattern,--test-skip-pattern,--test-concurrency," +
    "--test-timeout,--test-shard,--test-global-setup,--test-coverage-include,--test-coverage-exclude," +
    "--test-isolation,--disable-warning,--watch-path"
  ).split(","),
  flags: [],
};
const NAMES = ["*.test", "*-test", "*_test", "test-*", "test", "test/**/*"];

function nodeMajor(workspace: Workspace, cwd: string): number | undefined {
  const pinned = fileAbove(workspace, cwd, [".nvmrc", ".node-version"]);
  if (pinned !== undefined) return majorOf(workspace.read(pinned));
  const ranges = npmPackages(workspace)
    .around(posix.join(cwd, "package.json"))
    .map(({ manifest }) => stringAt(manifest, "volta", "node") ?? stringAt(manifest, "engines", "node"));
  return majorOf(ranges.find(Boolean));
}

function collectors({ workspace }: RunnerContext, invocation: Invocation): Collector[] {
  const { cwd, env, source, opaque } = invocation;
  const args = parseArguments([...(env.NODE_OPTIONS?.split(/\s+/) ?? []), ...invocation.args], NODE_OPTIONS);
  // An option of Node's that is not listed takes no separate value.
  const words = [...args.positional, ...args.doubtful];
  const major = nodeMajor(workspace, cwd);
  const findsTypeScript = major === undefined || major > 20;
  const extensions = findsTypeScript ? "{js,cjs,mjs,ts,cts,mts}" : "{js,cjs,mjs}";
  const byName: Miss = {
    cause: "pattern",
    setting: describeSetting(
      "names",
      undefined,
      NAMES.map((name) => `${name}.${extensions}`),
    ),
  };

  const search = (folder: string, path: string): true | Miss => {
    const name = posix.basename(folder) === "test" ? "*" : `{${NAMES.join(",")}}`;
    return globMatcher(folder, `**/${name}.${extensions}`)(path) || byName;
  };
  const lookUps = (words.length > 0 ? words : ["."]).map((word): ((path: string) => boolean | Miss) => {
    const expanded = shellExpansion(workspace, invocation, word);
    if (expanded)
      return (path) =>
        expanded(path) ||
        (matchesWithin(expanded, path) && search(".", path) === true) ||
        (missedByShell(invocation, word, path) ?? false);
    const named = locate(cwd, word);
    if (named === undefined || (picomatch.scan(word).isGlob && !workspace.isFile(named)))
      return globMatcher(cwd, word, {});
    return (path) => path === named || (isInside(named, path) && search(named, path));
  });
  const starts = words.length > 0 ? words.flatMap((word) => startOf(cwd, word) ?? []) : [cwd];
  const setting = describeSetting("the paths", source, words.length > 0 ? words : [cwd]);

  const reach = (path: string): JavaScriptReach => {
    const found = lookUps.map((lookUp) => lookUp(path));
    if (found.includes(true))
      return words.length === 0 && major === undefined && isTypeScript(path) ? "possible" : "collected";
    if (opaque && isInside(cwd, path)) return "possible";
    const cause = starts.some((start) => isInside(start, path)) ? "pattern" : "outside";
    return found.find((miss) => typeof miss === "object") ?? { cause, setting };
  };
  const setupFiles = [...args.all("--require"), ...args.all("--import")];
  return [
    {
      rootDirectory: cwd,
      starts,
      reach,
      setupFiles,
      globalSetup: args.all("--test-global-setup"),
      isFullyKnown: !opaque,
    },
  ];
}

export const nodeTest: JavaScriptRunner = {
  name: "node:test",
  title: "node --test",
  modules: /^node:test$/,
  starts: (program, args) => NODE_PROGRAMS.test(program) && args.includes("--test"),
  collectors,
};
