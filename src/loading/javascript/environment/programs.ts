/** The JavaScript programs that load an env file, and how each is started. */
import { posix } from "node:path";
import { append } from "../../../model/graph.js";
import { hasRole } from "../../../model/loaders.js";
import { projectCommands, type Command } from "../../../project/commands/index.js";
import { commandsIn } from "../../../project/commands/shell.js";
import { fileAbove } from "../../../project/file-search.js";
import { stemOf } from "../../../project/javascript/extensions.js";
import { javascriptImportersOf } from "../../../project/javascript/importers.js";
import { startedBy } from "../../../project/javascript/invocations.js";
import { preloadsOf, startsStrippedModule } from "../../../project/javascript/launches.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { moduleNamed, modulesStartedBy } from "../../../project/javascript/started-modules.js";
import { folderOf } from "../../../project/paths.js";
import { textMatches } from "../../../project/text-search.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import * as library from "../../../libraries/javascript/env-files.js";
import { importSearch, isNamedAsTest, variablesGiven, withImporters } from "../../environment/programs.js";
import type { LateLoad } from "../../environment/start-up.js";
import { importersIn, loadersOf } from "../../loaders.js";
import { entryLoaders } from "../entries.js";
import { hostNamedIn } from "../replay/dialects.js";
import { javascriptRunsCollecting } from "../test-runs/runs.js";
import { likelyImportsOf, startJavaScript, type JavaScriptLaunch } from "./process.js";

const STARTS_CHILD = /\b(Worker|fork|spawn|exec|execFile|execa)(Sync)?\(/;
const MAX_WATCHERS = 3;

/** A command, and those that it runs as a watcher does. */
function withInner(workspace: Workspace, command: Command, depth = 0): Command[] {
  const { argv, cwd, env, source, hasEnvFile } = command;
  const inner = (depth < MAX_WATCHERS ? startedBy(argv).commands : [])
    .flatMap((text) => commandsIn(workspace, source, { text, cwd, env }))
    .flatMap((each) => withInner(workspace, { ...each, hasEnvFile: each.hasEnvFile ?? hasEnvFile }, depth + 1));
  return [command, ...inner];
}

function commandsByFile(workspace: Workspace): Map<string, Command[]> {
  const byFile = new Map<string, Command[]>();
  for (const command of projectCommands(workspace).flatMap((each) => withInner(workspace, each))) {
    // An option makes `nest start` no less likely to run the usual file.
    const isNest = command.argv[0] === "nest" && command.argv[1] === "start";
    for (const file of modulesStartedBy(workspace, isNest ? { ...command, argv: ["nest", "start"] } : command))
      append(byFile, file, command);
  }
  return byFile;
}

const commandsStarting = stored(
  "commands that start a module",
  (workspace, file): Command[] => workspace.get(commandsByFile).get(file) ?? [],
);

const isLoader = (workspace: Workspace, file: string) => textMatches(workspace, file, library.MENTIONS_LOADER);

export function mayReadEarlyInJavaScript(workspace: Workspace, file: string): boolean {
  const { dependencies } = javascriptLayout(workspace).packageOf(file);
  return (
    library.LOADER_PACKAGES.some((name) => dependencies.has(name)) ||
    library.MENTIONS_VARIABLES.test(workspace.read(file) ?? "")
  );
}

/** The files that may be programs, and may load an env file. */
export const javascriptEnvPrograms = stored("JavaScript that loads env files", (workspace): string[] => {
  const loaders = javascriptLayout(workspace).files.filter((file) => isLoader(workspace, file));
  if (loaders.length === 0) return [];
  const importersOf = (file: string) =>
    javascriptImportersOf(workspace, file).filter((importer) => !isNamedAsTest(workspace, importer));
  const leadsToLoader = importSearch(
    (file) => likelyImportsOf(workspace, file),
    (file) => loaders.includes(file),
  );
  const isOutermost = (file: string) =>
    hasRole(entryLoaders(workspace, file), "program") || importersOf(file).length === 0;
  const started = [...workspace.get(commandsByFile).keys()].filter(leadsToLoader);
  return [...new Set([...started, ...withImporters(loaders, importersOf).filter(isOutermost)])];
});

function keepsImportsInPlace(workspace: Workspace, file: string, commands: readonly Command[]): boolean {
  const layout = javascriptLayout(workspace);
  const { manifest } = layout.packageOf(file);
  const isCompiledByTsc = (command: Command): boolean => {
    const line = command.argv.join(" ");
    if (hostNamedIn(command.argv) || startsStrippedModule(command) || /\b(swc|babel|esbuild)\b/.test(line))
      return false;
    return layout.formatOf(file) === "commonjs" || (manifest.type !== "module" && /\b(ts-node|tsnd)\b/.test(line));
  };
  return commands.length === 0 ? layout.formatOf(file) === "commonjs" : commands.every(isCompiledByTsc);
}

/** Only for a test that loads the file itself, and that no set-up or mock comes before. */
function launchOfTest(workspace: Workspace, file: string): JavaScriptLaunch | undefined {
  if (!isLoader(workspace, file) || textMatches(workspace, file, /mock/i)) return undefined;
  const runs = javascriptRunsCollecting(workspace, file);
  const isBare = runs.every(
    ({ runner, setupFiles, globalSetup, configFile, source }) =>
      runner !== "bun" &&
      setupFiles.length + globalSetup.length === 0 &&
      !textMatches(workspace, configFile ?? source, library.RUNNER_SETS_VARIABLES),
  );
  const commands = runs.flatMap(({ command }) => command ?? []);
  const variables = isBare && runs.length > 0 ? variablesGiven(workspace, file, commands, []) : undefined;
  const { dependencies } = javascriptLayout(workspace).packageOf(file);
  const isInPlace = dependencies.has("ts-jest") || keepsImportsInPlace(workspace, file, commands);
  return variables && { preloads: [], variables, keepsImportsInPlace: isInPlace };
}

function launchOf(workspace: Workspace, file: string): JavaScriptLaunch | undefined {
  const loaders = loadersOf(workspace, file);
  if (hasRole(loaders, "test") && !hasRole(loaders, "program")) return launchOfTest(workspace, file);
  const commands = commandsStarting(workspace, file);
  // Database tools such as Prisma's and Drizzle's load the file themselves.
  if (hasRole(loaders, "data", "databaseTool") || !(commands.length > 0 || hasRole(loaders, "program")))
    return undefined;
  const isStated = commands.length > 0 || loaders.some((it) => it.role === "program" && it.evidence === "stated");
  if (!isStated && importersIn(loaders).some((importer) => !isNamedAsTest(workspace, importer))) return undefined;
  if (commands.length === 0 && fileAbove(workspace, folderOf(file), ["bun.lock", "bun.lockb", "bunfig.toml"]))
    return undefined;

  const preloads: string[] = [];
  for (const command of commands) {
    for (const specifier of preloadsOf(command)) {
      const preload = moduleNamed(workspace, command.cwd, specifier);
      if (preload !== undefined) preloads.push(preload);
      else if (/env|^\./.test(specifier)) return undefined;
    }
  }
  const variables = variablesGiven(workspace, file, commands, loaders);
  return variables && { preloads, variables, keepsImportsInPlace: keepsImportsInPlace(workspace, file, commands) };
}

/** A worker or a child process has its parent's variables. */
function isStartedByAnother(workspace: Workspace, file: string): boolean {
  const name = posix.basename(stemOf(file)).replace(/\W/g, "\\$&");
  const named = new RegExp(`["'\`/]${name}\\.[cm]?[jt]s["'\`](?<!(from |import |require\\()\\S+)`);
  return javascriptLayout(workspace).files.some(
    (other) => other !== file && textMatches(workspace, other, STARTS_CHILD) && textMatches(workspace, other, named),
  );
}

export function lateLoadInJavaScript(workspace: Workspace, file: string): LateLoad | undefined {
  const launch = launchOf(workspace, file);
  const late = launch && startJavaScript(workspace, file, launch);
  return late && (commandsStarting(workspace, file).length > 0 || !isStartedByAnother(workspace, file))
    ? late
    : undefined;
}
