/** A file on a search path, which an import means and cannot get, since one of Node's builtins has its name. */
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { locate, type Command } from "../../../project/commands/command.js";
import { programName, projectCommands } from "../../../project/commands/index.js";
import { isTable } from "../../../project/config-files.js";
import { applyAliases } from "../../../project/javascript/bundlers/bundler.js";
import { bundlerConfig, bundlerLookups, type ConfiguredLookups } from "../../../project/javascript/bundlers/index.js";
import { sitesNaming, type ImportSite } from "../../../project/javascript/importers.js";
import { startedBy } from "../../../project/javascript/invocations.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { majorInUse } from "../../../project/javascript/versions.js";
import { describeLocation } from "../../../project/positions.js";
import type { Workspace } from "../../../project/workspace.js";
import { builtinLacks, POLYFILLED_BY_WEBPACK } from "../../../libraries/javascript/builtin-exports.js";
import { allPlans } from "../../../loading/javascript/test-runs/plans.js";
import type { Problem } from "../problem.js";
import { filesLeadingTo, isLoadedByTests } from "./reach.js";
import { specifiersThrough } from "./search-path.js";
import { mayExport, namesTakenAt } from "./syntax.js";
import { importPathOf } from "./twins.js";

/** A tool that looks in some folders for a bare specifier, but only once it has ruled out a builtin. */
interface Search {
  tool: string;
  setting: string;
  folders: readonly string[];
  loads: (site: ImportSite) => boolean;
}

function nodePathOf(command: Command | undefined): string[] {
  const entries = command?.env.NODE_PATH?.split(/[:;]/).filter(Boolean) ?? [];
  return entries.flatMap((entry) => locate(command?.cwd ?? ".", entry) ?? []);
}

function leadsFrom(workspace: Workspace, starts: (string | undefined)[], folders: readonly string[]): Search["loads"] {
  const entries = starts.map((path) => path && javascriptLayout(workspace).javascriptAt(path));
  return ({ file }) => filesLeadingTo(workspace, file, folders).some((each) => entries.includes(each));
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
      { tool: runner.title, setting, folders: listed, loads },
      { tool: runner.title, setting: `NODE_PATH in ${source}`, folders: fromVariable, loads },
    ];
  });
}

function programSearches(workspace: Workspace): Search[] {
  return projectCommands(workspace).flatMap((command) => {
    const folders = nodePathOf(command);
    if (folders.length === 0 || !/node|^(tsx|pm2|forever)/.test(programName(command.argv[0] ?? ""))) return [];
    const starts = startedBy(command.argv).paths.map((path) => locate(command.cwd, path));
    return {
      tool: "Node",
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

function webpackSearch(workspace: Workspace, lookups: ConfiguredLookups, specifier: string): Search[] {
  if (lookups.tool !== "webpack" || lookups.searchPaths.length === 0) return [];
  if (applyAliases(lookups.aliases, specifier) !== undefined) return [];
  const config = bundlerConfig(workspace, lookups.config);
  const { directory } = config.owner;
  const [entries, targets] = [config.settings("entry"), config.settings("target")];
  const forNode = targets.filter(
    (target) => typeof target === "string" && /^(async-)?node|^electron-main/.test(target),
  );
  const major = majorInUse(workspace, directory, "webpack") ?? Infinity;
  const isTurnedOff = config.settings("node").some((node) => !isTable(node) || specifier in node);
  const isPolyfilled = major >= 2 && major <= 4 && POLYFILLED_BY_WEBPACK.has(specifier) && !isTurnedOff;
  // In a list of configs, it is not known which entry goes with which target.
  if (!isPolyfilled && forNode.length < entries.length) return [];
  const bases = [directory, ...config.settings("context").flatMap((context) => locate(directory, context) ?? [])];
  const starts = textsIn(entries).flatMap((entry) => bases.map((base) => locate(base, entry)));
  const folders = lookups.searchPaths.map(({ folder }) => folder);
  const setting = `its search paths in ${lookups.config}`;
  return [{ tool: "webpack", setting, folders, loads: leadsFrom(workspace, starts, folders) }];
}

export function lostToBuiltin(workspace: Workspace, file: string): Problem | undefined {
  const specifier = posix.basename(importPathOf(file));
  if (!isBuiltin(specifier)) return undefined;
  const searches = [
    ...runnerSearches(workspace),
    ...programSearches(workspace),
    ...bundlerLookups(workspace, file).flatMap((lookups) => webpackSearch(workspace, lookups, specifier)),
  ].filter(({ folders }) =>
    folders.some((it) => specifiersThrough("*", posix.join(it, "*"), file).includes(specifier)),
  );
  if (searches.length === 0) return undefined;

  for (const site of sitesNaming(workspace, specifier)) {
    const name = namesTakenAt(workspace, site).find(
      (it) => builtinLacks(specifier, it) && mayExport(workspace, file, it),
    );
    const search = name === undefined || site.file === file ? undefined : searches.find(({ loads }) => loads(site));
    if (name === undefined || !search) continue;
    return {
      messageId: "lostToBuiltin",
      data: { specifier, name, tool: search.tool, setting: search.setting, place: describeLocation(workspace, site) },
      trace: [{ file: site.file, span: site.span, label: `import ${specifier}` }],
    };
  }
  return undefined;
}
