/** `node --test`. Node 20 takes folders and later versions take globs; each fails loudly on the other. */
import { posix } from "node:path";
import { locate, UNKNOWN } from "../../project/commands/command.js";
import { NODE_VALUED_OPTIONS } from "../../project/javascript/node-options.js";
import { isTypeScript } from "../../project/javascript/extensions.js";
import { isInside } from "../../project/paths.js";
import { nodeMajor } from "../../project/javascript/versions.js";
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
import { globMatcher } from "./globs.js";

export const NODE_PROGRAMS = /^(node|nodejs|tsx|ts-node|ts-node-esm|babel-node|esno)$/;
const OPTIONS = { valued: [...NODE_VALUED_OPTIONS, "--tsconfig"], flags: ["--test"] };
/** A folder that a build fills is not there to be seen. */
const OUTPUT = /^(\.\/)?(dist|build|out|lib)(\/|$)/;
const NAMES = ["*.test", "*-test", "*_test", "test-*", "test", "test/**/*"];

function collectors({ workspace }: RunnerContext, invocation: Invocation): Collector[] {
  const { cwd, env, source, opaque } = invocation;
  const args = parseArguments([...(env.NODE_OPTIONS?.split(/\s+/) ?? []), ...invocation.args], OPTIONS);
  // An option that is not listed is a flag, unless a later version has added it.
  const isPath = (word: string) =>
    word.includes(UNKNOWN) ||
    /\*|\.[cm]?[jt]sx?$|\/$/.test(word) ||
    workspace.isDirectory(locate(cwd, word) ?? UNKNOWN) ||
    OUTPUT.test(word);
  const words = [...args.positional, ...args.doubtful.filter(isPath)];
  const major = nodeMajor(workspace, cwd);
  const findsTypeScript = major === undefined || major > 20;
  const extensions = findsTypeScript ? "{js,cjs,mjs,ts,cts,mts}" : "{js,cjs,mjs}";
  const names = NAMES.map((name) => `${name}.${extensions}`);
  const byName: Miss = { cause: "pattern", setting: describeSetting("names", undefined, names) };

  const search = (folder: string, path: string): JavaScriptReach => {
    const name = posix.basename(folder) === "test" ? "*" : `{${NAMES.join(",")}}`;
    return globMatcher(folder, `**/${name}.${extensions}`)(path) ? "collected" : byName;
  };
  const { starts, find } = namedPaths(
    workspace,
    invocation,
    words.length > 0 ? words : ["."],
    (folder, path, isExpanded) => {
      if (!isExpanded) return search(folder, path);
      return search(".", path) === "collected" ? "collected" : undefined;
    },
  );
  const setting = describeSetting("the paths", source, words.length > 0 ? words : [cwd]);

  const reach = (path: string): JavaScriptReach => {
    const found = find(path, setting);
    if (found === "collected")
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
  options: OPTIONS,
  starts: (program, args) => NODE_PROGRAMS.test(program) && args.includes("--test"),
  collectors,
};
