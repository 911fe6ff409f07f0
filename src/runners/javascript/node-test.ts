/** `node --test`. Node 20 takes folders and later versions take globs; each fails loudly on the other. */
import { posix } from "node:path";
import { isTypeScript } from "../../project/javascript/extensions.js";
import { isInside } from "../../project/paths.js";
import { namedPaths } from "./filters.js";
import {
  describeSetting,
  type JavaScriptReach,
  type JavaScriptRunner,
  type RunnerContext,
  type Invocation,
  type Collector,
  type Miss,
} from "./runner.js";
import { parseArguments } from "../arguments.js";
import { nodeMajor } from "./versions.js";
import { globMatcher } from "./globs.js";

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

function collectors({ workspace }: RunnerContext, invocation: Invocation): Collector[] {
  const { cwd, env, source, opaque } = invocation;
  const args = parseArguments([...(env.NODE_OPTIONS?.split(/\s+/) ?? []), ...invocation.args], NODE_OPTIONS);
  // An option of Node's that is not listed takes no separate value.
  const words = [...args.positional, ...args.doubtful];
  const major = nodeMajor(workspace, cwd);
  const findsTypeScript = major === undefined || major > 20;
  const extensions = findsTypeScript ? "{js,cjs,mjs,ts,cts,mts}" : "{js,cjs,mjs}";
  const names = NAMES.map((name) => `${name}.${extensions}`);
  const byName: Miss = { cause: "pattern", setting: describeSetting("names", undefined, names) };

  const search = (folder: string, path: string): true | Miss => {
    const name = posix.basename(folder) === "test" ? "*" : `{${NAMES.join(",")}}`;
    return globMatcher(folder, `**/${name}.${extensions}`)(path) || byName;
  };
  const { starts, find } = namedPaths(
    workspace,
    invocation,
    words.length > 0 ? words : ["."],
    (folder, path, isExpanded) => (isExpanded ? search(".", path) === true : search(folder, path)),
  );
  const setting = describeSetting("the paths", source, words.length > 0 ? words : [cwd]);

  const reach = (path: string): JavaScriptReach => {
    const found = find(path, setting);
    if (found === true)
      return words.length === 0 && major === undefined && isTypeScript(path) ? "possible" : "collected";
    return opaque && isInside(cwd, path) ? "possible" : found;
  };
  const setupFiles = [...args.all("--require"), ...args.all("--import")];
  const globalSetup = args.all("--test-global-setup");
  return [{ rootDirectory: cwd, starts, reach, setupFiles, globalSetup, isFullyKnown: !opaque }];
}

export const nodeTest: JavaScriptRunner = {
  name: "node:test",
  title: "node --test",
  modules: /^node:test$/,
  starts: (program, args) => NODE_PROGRAMS.test(program) && args.includes("--test"),
  collectors,
};
