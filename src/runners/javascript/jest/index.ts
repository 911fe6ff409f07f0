/** Jest: which configs a command leads to. */
import { posix } from "node:path";
import { attempt } from "../../../model/attempt.js";
import { absolute, locate, UNKNOWN } from "../../../project/commands/command.js";
import { isInside } from "../../../project/paths.js";
import { parseArguments, type ParsedArguments } from "../../arguments.js";
import { itemsOf, regExpOf, settingAt, UNSURE } from "../data.js";
import { filterWords, normaliseOptions, pathFilter, withoutBooleans } from "../filters.js";
import { expandGlob } from "../globs.js";
import {
  unknownCollector,
  unselected,
  type Collector,
  type Invocation,
  type JavaScriptRunner,
  type RunnerContext,
} from "../runner.js";
import { configFor } from "./configs.js";
import { jestProject, withRootDir, type JestConfig } from "./project.js";
import { jestWrapperOf } from "./wrappers.js";

/** The options that replace the setting of the same name. */
const LIST_SETTINGS =
  "testMatch testRegex roots testPathIgnorePatterns modulePathIgnorePatterns moduleFileExtensions setupFiles " +
  "setupFilesAfterEnv moduleDirectories modulePaths";
const TEXT_SETTINGS = "preset testEnvironment globalSetup";
const options = (names: string) => names.split(" ").map((name) => `--${name}`);
const LISTS = options(
  `${LIST_SETTINGS} projects selectProjects ignoreProjects testPathPattern testPathPatterns reporters coverageReporters ` +
    "coveragePathIgnorePatterns transformIgnorePatterns watchPathIgnorePatterns snapshotSerializers " +
    "unmockedModulePathPatterns",
);
const OPTIONS = {
  valued: [
    "--config -c",
    "--maxWorkers -w",
    "--testNamePattern -t",
    ...options(
      `${TEXT_SETTINGS} env rootDir shard outputFile coverageDirectory cacheDirectory testTimeout seed jestConfig`,
    ),
    ...LISTS,
  ],
  flags: options(
    "ci coverage verbose silent runInBand watch watchAll passWithNoTests forceExit detectOpenHandles colors no-cache " +
      "no-coverage logHeapUsage updateSnapshot runTestsByPath",
  ),
};

function rootConfig(context: RunnerContext, { cwd }: Invocation, args: ParsedArguments): JestConfig {
  if (!args.has("--config")) return configFor(context, cwd);
  const written = args.last("--config");
  const path = locate(cwd, written);
  if (path !== undefined && !written?.startsWith("{")) return configFor(context, path);
  return { directory: cwd, data: attempt((): unknown => JSON.parse(written ?? "")) ?? UNSURE };
}

/** Unlike a config's, a relative `--rootDir` starts from the folder of the command. */
function givenRoot(cwd: string, args: ParsedArguments): string | typeof UNSURE | undefined {
  const root = locate(cwd, args.last("--rootDir"));
  if (root !== undefined) return absolute(root);
  return args.has("--rootDir") ? UNSURE : undefined;
}

function overridesIn(cwd: string, args: ParsedArguments): Record<string, unknown> {
  const known = (text: string | undefined) => (text?.includes(UNKNOWN) ? UNSURE : text);
  const given = (names: string) => names.split(" ").filter((name) => args.has(`--${name}`));
  return Object.fromEntries<unknown>([
    ...given(LIST_SETTINGS).map((name) => [name, args.all(`--${name}`).map(known)] as const),
    ...given(TEXT_SETTINGS).map((name) => [name, known(args.last(`--${name}`))] as const),
    ...given("rootDir").map((name) => [name, givenRoot(cwd, args)] as const),
    ...given("env").map(() => ["testEnvironment", known(args.last("--env"))] as const),
    ...given("automock").map(() => ["automock", true] as const),
  ]);
}

function projectsOf(context: RunnerContext, root: JestConfig, cwd: string, args: ParsedArguments): JestConfig[] {
  const given = args.all("--projects");
  const projects = itemsOf(given.length > 0 ? given : settingAt(root.data, "projects"));
  const directory =
    locate(root.directory, givenRoot(cwd, args) ?? settingAt(root.data, "rootDir") ?? ".") ?? root.directory;
  const configs = projects.all.flatMap((project): JestConfig[] => {
    if (typeof project !== "string") return [{ ...root, data: project, parentRoot: directory }];
    return expandGlob(context.workspace, cwd, withRootDir(directory, project))
      .filter((path) => context.workspace.isDirectory(path) || /\.([cm]?[jt]s|json)$/.test(path))
      .map((path) => configFor(context, path));
  });
  if (projects.open) return [...configs, { ...root, data: UNSURE }];
  return configs.length > 0 ? configs : [root];
}

function collectors(context: RunnerContext, invocation: Invocation): Collector[] {
  const { cwd, program } = invocation;
  const wrapper = jestWrapperOf(program, invocation.args, { workspace: context.workspace, cwd });
  const args = parseArguments(
    withoutBooleans(normaliseOptions(invocation.args.slice(wrapper ? 1 : 0), LISTS), OPTIONS),
    OPTIONS,
  );
  const root = wrapper?.config?.(context, cwd, args) ?? rootConfig(context, invocation, args);
  const words = args.has("--findRelatedTests")
    ? []
    : [...filterWords(args), ...args.all("--testPathPattern"), ...args.all("--testPathPatterns")];
  const filter = pathFilter(context.workspace, invocation, words, (word) => {
    if (args.has("--runTestsByPath")) return (path) => word.includes(UNKNOWN) || path === locate(cwd, word);
    // Jest runs everything when a pattern is not valid.
    const pattern = word.includes(UNKNOWN) ? undefined : regExpOf(word.replace(/^\.\//, ""), "i");
    return (path) => !pattern || pattern.test(absolute(path)) || pattern.test(posix.relative(`/${cwd}`, `/${path}`));
  });
  const [selected, ignored] = [args.all("--selectProjects"), args.all("--ignoreProjects")];
  const selectsAll = selected.length === 0 || selected.some((name) => name.includes(UNKNOWN));

  return projectsOf(context, root, cwd, args).map((config) => {
    const project =
      jestProject(context, config, { settings: overridesIn(cwd, args), source: invocation.source, filter }) ??
      // A config in a folder below the command's may well set `rootDir` to that folder.
      unknownCollector(
        config.file === root.file && isInside(cwd, config.directory) ? cwd : config.directory,
        config.file,
      );
    const name = project.projectName ?? "";
    const isLeftOut =
      project.projectName !== undefined && (ignored.includes(name) || (!selectsAll && !selected.includes(name)));
    const baseConfigs = [root.file ?? [], project.baseConfigs ?? []].flat();
    return { ...project, baseConfigs, reach: isLeftOut ? unselected(project) : project.reach };
  });
}

export const jest: JavaScriptRunner = {
  name: "jest",
  title: "Jest",
  modules: /^@jest\/globals$/,
  configNames: /^(jest([.-][\w-]+)*\.config([.-][\w-]+)*\.([cm]?[jt]s|json)|jest[.-][\w-]+\.json)$/,
  options: OPTIONS,
  starts: (program, args, place) => program === "jest" || jestWrapperOf(program, args, place) !== undefined,
  collectors,
};
