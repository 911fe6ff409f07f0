/** The folders in which tools look for a bare specifier, once they have ruled out a builtin. */
import { posix } from "node:path";
import { locate, type Command } from "../../../project/commands/command.js";
import { programName, projectCommands } from "../../../project/commands/index.js";
import { isTable } from "../../../project/config-files.js";
import { applyAliases } from "../../../project/javascript/bundlers/bundler.js";
import { bundlerConfig, bundlerLookups, type ConfiguredLookups } from "../../../project/javascript/bundlers/index.js";
import { configOf } from "../../../project/javascript/configs.js";
import type { ImportSite } from "../../../project/javascript/importers.js";
import { startedBy } from "../../../project/javascript/invocations.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { npmPackages } from "../../../project/javascript/packages.js";
import { majorInUse } from "../../../project/javascript/versions.js";
import { pathIn } from "../../../project/paths.js";
import type { Workspace } from "../../../project/workspace.js";
import { POLYFILLED_BY_WEBPACK } from "../../../libraries/javascript/builtin-exports.js";
import { allPlans } from "../../../loading/javascript/test-runs/plans.js";
import { filesLeadingTo, isLoadedByTests } from "./reach.js";

export interface Search {
  tool: string;
  setting: string;
  folders: readonly string[];
  loads: (site: ImportSite) => boolean;
  /** Whether the tool has something of its own for this builtin. Node has for all. */
  provides?: (builtin: string) => boolean;
}

function foldersIn(list: string | undefined, base: string): string[] {
  return (list?.split(/[:;]/).filter(Boolean) ?? []).flatMap((entry) => locate(base, entry) ?? []);
}

const nodePathOf = (command: Command | undefined) => foldersIn(command?.env.NODE_PATH, command?.cwd ?? ".");

function leadsFrom(workspace: Workspace, starts: (string | undefined)[], folders: readonly string[]): Search["loads"] {
  return ({ file }) => {
    const entries = starts.map((path) => path && javascriptLayout(workspace).javascriptAt(path));
    return filesLeadingTo(workspace, file, folders).some((each) => entries.includes(each));
  };
}

function runnerSearches(workspace: Workspace): Search[] {
  return allPlans(workspace).flatMap((plan): Search[] => {
    const { runner, collector, command, source } = plan;
    const [listed, fromVariable] = [collector.moduleDirectories ?? [], nodePathOf(command)];
    const loads = (site: ImportSite) =>
      collector.remap?.(site.specifier) === undefined &&
      isLoadedByTests(workspace, plan, site, [...listed, ...fromVariable]);
    const setting = `its search paths in ${collector.configFile ?? source}`;
    return [
      { tool: runner.title, setting, folders: listed.filter((it) => posix.basename(it) !== "node_modules"), loads },
      { tool: runner.title, setting: `NODE_PATH in ${source}`, folders: fromVariable, loads },
    ];
  });
}

function programSearches(workspace: Workspace): Search[] {
  return projectCommands(workspace).flatMap((command) => {
    const folders = nodePathOf(command);
    const program = programName(command.argv[0] ?? "");
    const isBrowserify = /^(browserify|watchify)$/.test(program);
    if (folders.length === 0 || !(isBrowserify || /node|^(tsx|pm2|forever)/.test(program))) return [];
    const paths = isBrowserify ? command.argv.slice(1) : startedBy(command.argv).paths;
    const starts = paths.map((path) => locate(command.cwd, path));
    return {
      tool: isBrowserify ? "Browserify" : "Node",
      setting: `NODE_PATH in ${command.source}`,
      folders,
      loads: leadsFrom(workspace, starts, folders),
    };
  });
}

function textsIn(value: unknown): unknown[] {
  if (Array.isArray(value)) return value.flatMap(textsIn);
  return isTable(value) ? Object.values(value).flatMap(textsIn) : [value];
}

function webpackSearch(workspace: Workspace, lookups: ConfiguredLookups): Search {
  const config = bundlerConfig(workspace, lookups.config);
  const { directory } = config.owner;
  const folders = lookups.searchPaths.map(({ folder }) => folder);
  const provides = (builtin: string) => {
    const isForNode = (target: unknown) => typeof target === "string" && /^(async-)?node|^electron-main/.test(target);
    const major = majorInUse(workspace, directory, "webpack") ?? Infinity;
    const isTurnedOff = config.settings("node").some((node) => !isTable(node) || builtin in node);
    if (major >= 2 && major <= 4 && POLYFILLED_BY_WEBPACK.has(builtin) && !isTurnedOff) return true;
    // In a list of configs, it is not known which entry goes with which target.
    return config.settings("target").filter(isForNode).length >= config.settings("entry").length;
  };
  const loads = (site: ImportSite) => {
    if (applyAliases(lookups.aliases, site.specifier) !== undefined) return false;
    const bases = [directory, ...config.settings("context").flatMap((context) => locate(directory, context) ?? [])];
    const starts = textsIn(config.settings("entry")).flatMap((entry) => bases.map((base) => locate(base, entry)));
    return leadsFrom(workspace, starts, folders)(site);
  };
  return { tool: "webpack", setting: `its search paths in ${lookups.config}`, folders, loads, provides };
}

function browserifySearch(workspace: Workspace, { config: file, searchPaths }: ConfiguredLookups): Search {
  const folders = searchPaths.map(({ folder }) => folder);
  const loads = (site: ImportSite) => {
    const text = workspace.read(file) ?? "";
    // It may be exposed, aliased or left out of the bundle under that name.
    if (/\b(builtins|bare|browserField)\b/.test(text) || text.split(/["']/).includes(site.specifier)) return false;
    // An entry is as often an argument as a setting, and is seldom written whole.
    const ends = [...text.matchAll(/["'`}]\.?\/?([\w./-]+\.[jt]sx?)["'`]/g)].map(([, end = ""]) => `/${end}`);
    return filesLeadingTo(workspace, site.file, folders).some((each) => ends.some((end) => `/${each}`.endsWith(end)));
  };
  return { tool: "Browserify", setting: `\`paths\` in ${file}`, folders, loads };
}

/** It searches `baseUrl` after `node_modules`, whatever the compiler does, and `NODE_PATH` up to version 3. */
function reactScriptsSearch(workspace: Workspace, directory: string): Search[] {
  const command = projectCommands(workspace).find(
    ({ argv, cwd }) => cwd === directory && /\breact-scripts (start|build)\b/.test(argv.join(" ")),
  );
  const entry = javascriptLayout(workspace).javascriptAt(pathIn(directory, "src/index"));
  if (!command || entry === undefined) return [];
  const major = majorInUse(workspace, directory, "react-scripts") ?? Infinity;
  const search = (setting: string, folders: string[]): Search => ({
    tool: "Create React App",
    setting,
    folders,
    loads: leadsFrom(workspace, [entry], folders),
    provides: (builtin) => major < 5 && POLYFILLED_BY_WEBPACK.has(builtin),
  });
  const config = configOf(workspace, entry);
  if (major >= 3 && config?.baseUrl === pathIn(directory, "src"))
    return [search(`\`baseUrl\` in ${config.sourceOf("baseUrl")}`, [config.baseUrl])];
  if (major > 3) return [];
  const dotenv = pathIn(directory, ".env");
  const listed = /^NODE_PATH\s*=\s*["']?([^"'\s]+)/m.exec(workspace.read(dotenv) ?? "")?.[1];
  return [
    search(`NODE_PATH in ${command.source}`, nodePathOf(command)),
    search(`NODE_PATH in ${dotenv}`, foldersIn(listed, directory)),
  ];
}

function commandSearches(workspace: Workspace): Search[] {
  return [
    ...runnerSearches(workspace),
    ...programSearches(workspace),
    ...npmPackages(workspace).all.flatMap(({ directory, dependencies }) =>
      dependencies.has("react-scripts") ? reactScriptsSearch(workspace, directory) : [],
    ),
  ].filter(({ folders }) => folders.length > 0);
}

/** Those that may lead to a file. */
export function lateSearches(workspace: Workspace, file: string): Search[] {
  const bundlers = bundlerLookups(workspace, file).flatMap((lookups) => {
    if (lookups.searchPaths.length === 0) return [];
    if (lookups.tool === "Browserify") return browserifySearch(workspace, lookups);
    return lookups.tool === "webpack" ? webpackSearch(workspace, lookups) : [];
  });
  return [...workspace.get(commandSearches), ...bundlers];
}
