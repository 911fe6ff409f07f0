/** `ng test`, whose builders find the tests themselves and hand them to Karma or Vitest. */
import { posix } from "node:path";
import picomatch from "picomatch";
import { absolute, locate, UNKNOWN } from "../../project/commands/command.js";
import { isTable, stringAt, stringsAt, tableAt, type Table } from "../../project/config-files.js";
import { fileAbove } from "../../project/file-search.js";
import { majorInUse } from "../../project/javascript/versions.js";
import { isInside, pathFrom } from "../../project/paths.js";
import type { Workspace } from "../../project/workspace.js";
import { parseArguments } from "../arguments.js";
import { CALLS_CONTEXT, takeContexts } from "./contexts.js";
import { normaliseOptions } from "./filters.js";
import { globMatcher, startOf } from "./globs.js";
import {
  describeSetting,
  unknownCollector,
  unselected,
  type Collector,
  type Invocation,
  type JavaScriptReach,
  type JavaScriptRunner,
  type RunnerContext,
} from "./runner.js";

const BUILDERS = /:karma$|^@angular(-devkit)?\/build(-angular)?:(unit-test|web-test-runner|jest)$/;
const OPTIONS = {
  valued: "--project,--configuration -c,--include,--exclude,--main,--karmaConfig,--browsers,--reporters".split(","),
  flags: [],
};

interface Target {
  /** The `angular.json`. */
  file: string;
  project: unknown;
  builder: string;
  options: Table;
}

/** A folder stands for the tests in it, and a file for itself or its test. */
function globsFor(workspace: Workspace, folder: string, pattern: string): string[] {
  if (picomatch.scan(pattern).isGlob) return [pattern];
  if (workspace.isDirectory(locate(folder, pattern) ?? UNKNOWN)) return [`${pattern}/**/*.{spec,test}.{ts,tsx}`];
  return [pattern.replace(/\.\w+$/, "{,.spec,.test}$&")];
}

function collectorOf(workspace: Workspace, { file, project, builder, options }: Target): Collector {
  const top = posix.dirname(file);
  const root = locate(top, stringAt(project, "root") ?? ".") ?? top;
  const sources = locate(top, stringAt(project, "sourceRoot")) ?? root;
  const main = locate(top, options.main);
  const { text, contexts } = takeContexts(posix.dirname(main ?? "."), (main && workspace.read(main)) ?? "");
  const karmaConfig = locate(top, options.karmaConfig ?? options.runnerConfig) ?? posix.join(root, "karma.conf.js");
  const isComputed = JSON.stringify([options.include, options.exclude, options.main]).includes(UNKNOWN);
  if (!BUILDERS.test(builder) || isComputed || CALLS_CONTEXT.test(text)) return unknownCollector(root, file);

  // Before version 15 only the main file looked for tests.
  const major = ["@angular/build", "@angular-devkit/build-angular", "@angular/core"]
    .map((name) => majorInUse(workspace, top, name))
    .find(Boolean);
  const isOld = major === undefined ? contexts.length > 0 : major < 15;
  const fallback = isOld ? [] : ["**/*.spec.ts", ...(builder.endsWith(":unit-test") ? ["**/*.test.ts"] : [])];
  const patternsIn = (name: string) =>
    stringsAt(options, name).map((written) => {
      const [pattern, prefix] = [written.replace(/^\//, ""), `${pathFrom(top, sources)}/`];
      return pattern.startsWith(prefix) ? pattern.slice(prefix.length) : pattern;
    });
  const include = options.include === undefined ? fallback : patternsIn("include");
  const globs = include.flatMap((pattern) => globsFor(workspace, sources, pattern));
  const matchers = [...globs.map((glob) => globMatcher(sources, glob)), ...contexts.map(({ matches }) => matches)];
  if (matchers.length === 0) return unknownCollector(root, file);
  const excluded = patternsIn("exclude").map((glob) => globMatcher(sources, glob));
  const starts = [...globs.flatMap((glob) => startOf(sources, glob) ?? []), ...contexts.map(({ folder }) => folder)];
  const bundled = contexts.map(({ written }) => written);
  const origin = options.include === undefined ? undefined : file;
  const setting =
    include.length > 0
      ? `${describeSetting("`include`", origin, include)} under ${sources}/`
      : describeSetting("`require.context`", main, bundled);

  const reach = (path: string): JavaScriptReach => {
    if (excluded.some((matches) => matches(path))) return "excluded";
    if (matchers.some((matches) => matches(path))) return "collected";
    return { cause: [sources, ...starts].some((start) => isInside(start, path)) ? "pattern" : "outside", setting };
  };
  const setupFiles = [main, ...stringsAt(options, "setupFiles").map((path) => locate(top, path))];
  return {
    configFile: file,
    baseConfigs: [karmaConfig],
    rootDirectory: root,
    starts,
    reach,
    setupFiles: setupFiles.flatMap((path) => (path === undefined ? [] : absolute(path))),
    isFullyKnown: true,
  };
}

function collectors({ workspace, readConfig }: RunnerContext, invocation: Invocation): Collector[] {
  const file = fileAbove(workspace, invocation.cwd, ["angular.json", ".angular.json"]);
  const projects = Object.entries(tableAt(file && readConfig(file), "projects"));
  if (file === undefined || invocation.opaque) return [unknownCollector(invocation.cwd)];
  const args = parseArguments(normaliseOptions(invocation.args), OPTIONS);
  const [command, operand = args.last("--project")] = args.positional;
  const [chosen, chosenTarget = "test"] = command === "run" ? (operand?.split(":") ?? []) : [operand];
  const given = Object.fromEntries(
    ["include", "exclude", "main"]
      .filter((name) => args.has(`--${name}`))
      .map((name) => [name, name === "main" ? args.last("--main") : args.all(`--${name}`)]),
  );

  const found = projects.flatMap(([name, project]) =>
    Object.entries({ ...tableAt(project, "architect"), ...tableAt(project, "targets") }).flatMap(([id, target]) => {
      const builder = stringAt(target, "builder") ?? "";
      if (id !== "test" && !BUILDERS.test(builder)) return [];
      const withOptions = (more: Table) => {
        const options = { ...tableAt(target, "options"), ...more };
        return { ...collectorOf(workspace, { file, project, builder, options }), projectName: name };
      };
      const isChosen = id === chosenTarget && (chosen === undefined || chosen === name || chosen.includes(UNKNOWN));
      const configurations = Object.values(tableAt(target, "configurations"))
        .filter(isTable)
        .filter((each) => "include" in each || "main" in each);
      // A person may choose any project, target or configuration.
      const others = [...(isChosen && Object.keys(given).length === 0 ? [] : [{}]), ...configurations]
        .map(withOptions)
        .map((collector) => ({ ...collector, reach: unselected(collector) }));
      return isChosen ? [withOptions(given), ...others] : others;
    }),
  );
  return found.length > 0 ? found : [unknownCollector(invocation.cwd)];
}

export const angular: JavaScriptRunner = {
  name: "angular",
  title: "ng test",
  options: OPTIONS,
  isInBrowser: true,
  runsOnly: ["globals", "vitest", "jest"],
  starts: (program, [command, target = ""]) =>
    (program === "ng" || program === "@angular/cli") &&
    (command === "test" || command === "t" || (command === "run" && /:test/.test(target))),
  collectors,
};
