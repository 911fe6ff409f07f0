/** Every start of a JavaScript test runner that a project makes or implies. */
import { posix } from "node:path";
import { remember } from "../../../model/cache.js";
import { ciFiles } from "../../../project/ci-files.js";
import { projectCommands, TEST_COMMANDS_SOURCE, type Command } from "../../../project/commands/index.js";
import { tableAt, valueAt } from "../../../project/config-files.js";
import { javascriptImportersOf } from "../../../project/javascript/importers.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { ancestorsOf, upFrom } from "../../../project/paths.js";
import { perWorkspace, stored, type Workspace } from "../../../project/workspace.js";
import { packageCommands, runnerCommands } from "../../../runners/javascript/commands.js";
import { JAVASCRIPT_RUNNERS } from "../../../runners/javascript/index.js";
import type { Collector, JavaScriptRunner, RunnerContext } from "../../../runners/javascript/runner.js";
import { fillRunnerConfig, readRunnerConfig } from "./config-values.js";

export interface Plan {
  runner: JavaScriptRunner;
  collector: Collector;
  /** The file that holds or implies the command. */
  source: string;
  /** The folder of the package that it starts in. */
  home: string;
  command?: Command;
  scriptName?: string;
  /** It may not be how anyone runs the tests, so what it misses proves nothing. */
  isGuess: boolean;
}

const MAIN_CONFIG = /^(\w+\.config|\.mocharc)\.\w+$/;

const possibleConfigs = stored("possible configs of runners", (workspace) =>
  workspace.files().filter((file) => {
    const name = posix.basename(file);
    return name === "package.json" || JAVASCRIPT_RUNNERS.some(({ configNames }) => configNames?.test(name));
  }),
);

function homeOf(workspace: Workspace, folder: string): string {
  return javascriptLayout(workspace).packageOf(posix.join(folder, "package.json")).directory;
}

function implied(context: RunnerContext, runner: JavaScriptRunner, source: string, isGuess: boolean): Plan[] {
  const name = posix.basename(source);
  const home = homeOf(context.workspace, posix.dirname(source));
  const cwd = MAIN_CONFIG.test(name) ? posix.dirname(source) : home;
  const path = posix.relative(`/${cwd}`, `/${source}`);
  const args = name === "package.json" ? [] : (runner.configArguments?.(path) ?? ["--config", path]);
  return runner
    .collectors(context, { program: runner.name, args, cwd, env: {}, source, opaque: false, shellGlobs: [] })
    .map((collector) => ({ runner, collector, source, home, isGuess }));
}

/** A config that no command leads to is run by hand, by an editor, or by a tool such as Nx. */
function addUnusedConfigs(context: RunnerContext, plans: Plan[]): void {
  const { workspace } = context;
  const configsOf = ({ collector }: Plan) => [collector.configFile, ...(collector.baseConfigs ?? [])];
  // Jest and Vitest take a path only as a filter, so with unknown words their config still says what the suite is.
  const isOpenFilter = ({ runner, command }: Plan) =>
    /^(jest|vitest)$/.test(runner.name) && command?.opaque === true && !command.hasUnknownFolder;
  const used = new Set(plans.filter((plan) => !isOpenFilter(plan)).flatMap(configsOf));
  const configs = possibleConfigs(workspace).flatMap((file) => {
    const name = posix.basename(file);
    const manifest = name === "package.json" ? javascriptLayout(workspace).packageOf(file).manifest : undefined;
    return JAVASCRIPT_RUNNERS.filter(
      (runner) => runner.configNames && (runner.configNames.test(name) || valueAt(manifest, runner.name) !== undefined),
    ).map((runner) => ({ file, runner, isMain: MAIN_CONFIG.test(name) || manifest !== undefined }));
  });
  for (const { file, runner, isMain } of configs.sort(
    (a, b) => ancestorsOf(a.file).length - ancestorsOf(b.file).length,
  )) {
    if (used.has(file)) continue;
    // One that others import is their base, unless it has the name that the runner looks for and they are beside it.
    const importers = javascriptImportersOf(workspace, file);
    if (importers.some((other) => !isMain || posix.dirname(other) !== posix.dirname(file))) continue;
    for (const plan of implied(context, runner, file, !isMain)) {
      plans.push(plan);
      for (const config of configsOf(plan)) used.add(config);
    }
  }
}

/** Jest and Vitest need no config, so depending on one that nothing starts means its defaults. */
function addDependencies(context: RunnerContext, plans: Plan[]): void {
  for (const runner of JAVASCRIPT_RUNNERS.filter(({ name }) => name === "jest" || name === "vitest")) {
    const homes = new Set(plans.flatMap((plan) => (plan.runner === runner ? plan.home : [])));
    const aroundHomes = new Set([...homes].flatMap(ancestorsOf));
    for (const { directory, manifest } of javascriptLayout(context.workspace).packages) {
      const source = posix.join(directory, "package.json");
      if (valueAt(manifest, "devDependencies", runner.name) === undefined || aroundHomes.has(directory)) continue;
      if (ancestorsOf(source).some((folder) => homes.has(folder))) continue;
      if (plans.some(({ home, isGuess }) => home === directory && !isGuess)) continue;
      plans.push(...implied(context, runner, source, false));
    }
  }
}

/** A script such as `mocha $FILE`, whose variable no CI job fills, is for a person to run one file of the suite with. */
function isFilledByHand(workspace: Workspace, { source }: Plan): boolean {
  const { manifest } = javascriptLayout(workspace).packageOf(source);
  const open = Object.entries(tableAt(manifest, "scripts")).flatMap(([name, text]) =>
    typeof text === "string" && /mocha.*\$/.test(text) ? { name, text } : [],
  );
  if (posix.basename(source) !== "package.json" || open.length === 0) return false;
  const callers = new Set([...ciFiles(workspace), ...projectCommands(workspace).map((command) => command.source)]);
  const mentions = (file: string, word: string) => (workspace.read(file) ?? "").split(word).length - 1;
  return open.every(({ name, text }) => {
    const words = [name, ...(text.match(/(?<=\$\{?)[a-z]\w*/gi) ?? [])];
    const isUnused = (file: string) => words.every((word) => mentions(file, word) <= Number(file === source));
    return name !== "test" && !/\$\(|`|\||\bfor\b/.test(text) && [...callers].every(isUnused);
  });
}

/** CI splits a suite with arguments or configs that it makes on the spot. The package's own script says what the suite is. */
function withoutShards(workspace: Workspace, plans: Plan[]): Plan[] {
  const keyOf = ({ runner, home }: Plan) => `${runner.name} ${home}`;
  const isMadeUp = ({ command, isGuess, collector: { configFile, isFullyKnown } }: Plan) =>
    (command?.opaque === true && (isGuess || !isFullyKnown)) ||
    (configFile !== undefined && !workspace.isFile(configFile));
  const scripted = new Set(plans.filter((plan) => plan.scriptName !== undefined && !isMadeUp(plan)).map(keyOf));
  const isPartOfSuite = (plan: Plan) =>
    /\.ya?ml$/.test(plan.source) || (plan.runner.name === "mocha" && isFilledByHand(workspace, plan));
  return plans.filter((plan) => !(isMadeUp(plan) && scripted.has(keyOf(plan)) && isPartOfSuite(plan)));
}

function contextOf(workspace: Workspace): RunnerContext {
  return {
    workspace,
    readConfig: (file) => readRunnerConfig(workspace, file),
    fillConfig: (file, unknownSettings) => fillRunnerConfig(workspace, file, unknownSettings),
  };
}

/** A runner started with no arguments in each of some packages, and with each config that they hold. */
export function plansOfConfigs(workspace: Workspace, runner: JavaScriptRunner, homes: readonly string[]): Plan[] {
  const configs = possibleConfigs(workspace)
    .filter((file) => runner.configNames?.test(posix.basename(file)))
    .filter((file) => homes.includes(homeOf(workspace, posix.dirname(file))));
  const sources = new Set([...homes.map((home) => posix.join(home, "package.json")), ...configs]);
  return [...sources].flatMap((source) => implied(contextOf(workspace), runner, source, true));
}

export const allPlans = perWorkspace((workspace): Plan[] => {
  const context = contextOf(workspace);
  const commanded = packageCommands(workspace)
    .flatMap((found) => runnerCommands(workspace, found))
    .flatMap(({ runner, invocation, command, scriptName, isGuess }) =>
      runner.collectors(context, invocation).map((collector): Plan => ({
        runner,
        collector,
        source: command.source,
        home: homeOf(workspace, invocation.cwd),
        command,
        scriptName,
        isGuess: isGuess || invocation.opaque,
      })),
    );
  const plans = withoutShards(workspace, commanded);
  if (plans.some(({ source }) => source === TEST_COMMANDS_SOURCE)) return plans;
  addUnusedConfigs(context, plans);
  addDependencies(context, plans);
  return plans;
});

/** A plan collects nothing outside these folders and files. */
export function scopesOf({ home, collector }: Plan): string[] {
  return [...new Set([home, collector.rootDirectory, ...collector.starts])];
}

function indexPlans(workspace: Workspace): Map<string, Plan[]> {
  const index = new Map<string, Plan[]>();
  for (const plan of allPlans(workspace))
    for (const scope of scopesOf(plan)) remember(index, scope, () => []).push(plan);
  return index;
}

/** The plans that may bear on a file, nearest first. */
export function plansAround(workspace: Workspace, file: string): Plan[] {
  const index = workspace.get(indexPlans);
  const plans = new Set<Plan>();
  for (const scope of upFrom(file)) for (const plan of index.get(scope) ?? []) plans.add(plan);
  return [...plans];
}
