/** Jasmine's own command, which runs the globs of its config unless the command line names files. */
import { posix } from "node:path";
import { absolute, locate } from "../../project/commands/command.js";
import { assignment } from "../../project/commands/wrappers.js";
import { fileIn } from "../../project/file-search.js";
import { parseArguments } from "../arguments.js";
import { isExact, settingAt, textsOf, UNSURE } from "./data.js";
import { namedPaths } from "./filters.js";
import { expandGlob, globMatcher } from "./globs.js";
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

const CONFIGS = withExtensions("spec/support/jasmine", "mjs json js");
const OPTIONS = {
  valued: ["--config", "--helper", "--require"],
  flags: "--color --no-color --fail-fast --verbose --list-not-applicable".split(" "),
};

function collectors({ workspace, readConfig }: RunnerContext, invocation: Invocation): Collector[] {
  const { cwd, source } = invocation;
  const end = invocation.args.indexOf("--");
  const args = parseArguments(end < 0 ? invocation.args : invocation.args.slice(0, end), OPTIONS);
  const words = [...args.positional, ...args.doubtful];
  if (words.some((word) => /^(init|examples|help|version|enumerate)$/.test(word))) return [];
  // It sets a variable for each `NAME=value` among its arguments.
  const env = words.reduce((all, word) => ({ ...all, ...assignment(word) }), invocation.env);
  const given = words.filter((word) => !assignment(word));

  const written = args.last("--config") ?? env.JASMINE_CONFIG_PATH;
  const file = written === undefined ? fileIn(workspace, cwd, CONFIGS) : locate(cwd, written);
  const config = file === undefined ? UNSURE : readConfig(file);
  const folder = settingAt(config, "spec_dir") ?? ".";
  const inSpecDir = (name: string) => {
    const items = textsOf(settingAt(config, name));
    const place = (glob: string) =>
      glob.replace(/^(!?)(.*)$/s, (_, not: string, rest: string) =>
        typeof folder === "string" && !rest.startsWith("/") ? not + posix.join(folder, rest) : glob,
      );
    return { ...items, all: items.all.map(place) };
  };
  const specs = given.length > 0 ? textsOf(given) : inSpecDir("spec_files");
  if (specs.all.length === 0 || (given.length === 0 && typeof folder !== "string"))
    return [unknownCollector(cwd, file)];

  const wanted = specs.all.filter((glob) => !glob.startsWith("!"));
  const unwanted = specs.all.flatMap((glob) => (glob.startsWith("!") ? globMatcher(cwd, glob.slice(1)) : []));
  // It does not search a folder, but loads it as a module.
  const { starts, find } = namedPaths(workspace, invocation, wanted, (named, path) =>
    posix.dirname(path) === named && posix.basename(path).startsWith("index.") ? "possible" : undefined,
  );
  const setting =
    given.length > 0 ? describeSetting("the paths", source, wanted) : describeSetting("`spec_files`", file, wanted);
  const helpers = [...inSpecDir("helpers").all, ...args.all("--helper")]
    .flatMap((glob) => (glob.startsWith("!") ? [] : expandGlob(workspace, cwd, glob)))
    .filter((path) => workspace.isFile(path));

  const reach = (path: string): JavaScriptReach => {
    if (unwanted.some((matches) => matches(path))) return "excluded";
    const found = find(path, setting);
    if (found === "collected") return isExact(specs) ? found : "possible";
    return specs.open || invocation.opaque ? unknownCollector(cwd).reach(path) : found;
  };
  return [
    {
      configFile: given.length > 0 ? undefined : file,
      rootDirectory: cwd,
      starts,
      reach,
      setupFiles: [...textsOf(settingAt(config, "requires")).all, ...args.all("--require"), ...helpers.map(absolute)],
      isFullyKnown: isExact(specs) && !invocation.opaque,
    },
  ];
}

export const jasmine: JavaScriptRunner = {
  name: "jasmine",
  title: "Jasmine",
  configNames: /^jasmine(\.m?js|(?!-browser)([.-][\w-]+)*\.json)$/,
  options: OPTIONS,
  runsOnly: ["globals"],
  starts: (program) => program === "jasmine" || program === "jasmine-ts",
  collectors,
};
