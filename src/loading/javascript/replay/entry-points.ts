/** The ways in which a project's JavaScript really starts. */
import { isDeepStrictEqual } from "node:util";
import { remember } from "../../../model/cache.js";
import { append } from "../../../model/graph.js";
import type { Host } from "../../../model/javascript/hosts.js";
import { isStart } from "../../../model/loaders.js";
import { projectCommands, type Command } from "../../../project/commands/index.js";
import { readToml, stringsAt } from "../../../project/config-files.js";
import { isTypeScript } from "../../../project/javascript/extensions.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { preloadsOf, startsStrippedModule, stripsTypes } from "../../../project/javascript/launches.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { isRelative } from "../../../project/javascript/specifiers.js";
import { moduleNamed, modulesStartedBy } from "../../../project/javascript/started-modules.js";
import { pathIn } from "../../../project/paths.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import { entryLoaders } from "../entries.js";
import { isSupportCode } from "../names.js";
import { javascriptTestRuns, type JavaScriptTestRun } from "../test-runs/runs.js";
import { applicationEntries } from "./application-entries.js";
import { hostNamedIn, likelyHost } from "./dialects.js";
import type { EntryPoint } from "./entry-point.js";
import { pathsMockedIn, pathsStubbedIn } from "./mocks.js";
import type { ModuleGraph, Node } from "./module-graph.js";
import { textMatches } from "../../../project/text-search.js";

const REPLACES_FUNCTIONS = /mock|stub|spyOn/i;

/** How a command starts a file. Without a host, it is Node or something like it. */
interface Launch {
  host: Host | undefined;
  preloads: string[];
}

function launchOf(workspace: Workspace, command: Command): Launch {
  const { argv, cwd } = command;
  const isStripped = startsStrippedModule(command);
  const host = hostNamedIn(argv) ?? (isStripped ? "node-stripping" : undefined);
  const configured = host === "bun" ? stringsAt(readToml(workspace, pathIn(cwd, "bunfig.toml")), "preload") : [];
  const preloads = [...configured, ...preloadsOf(command).filter(isRelative)];
  return { host, preloads: preloads.flatMap((path) => moduleNamed(workspace, cwd, path) ?? []) };
}

function launchesByFile(workspace: Workspace): Map<string, Launch[]> {
  const launches = new Map<string, Launch[]>();
  for (const command of projectCommands(workspace)) {
    for (const file of modulesStartedBy(workspace, command)) {
      const launch = launchOf(workspace, command);
      if (!launches.get(file)?.some((each) => isDeepStrictEqual(each, launch))) append(launches, file, launch);
    }
  }
  return launches;
}

const shebangOf = stored("shebang", (workspace, path) => javascriptFacts(workspace, path).shebang?.split(" ") ?? []);

function programs(graph: ModuleGraph): EntryPoint[] {
  const { workspace, nodes, relevant } = graph;
  const started = launchesByFile(workspace);
  return nodes.flatMap((node) => {
    const { path } = node;
    const all = relevant.has(node) && javascriptLayout(workspace).isOwn(path) ? entryLoaders(workspace, path) : [];
    const loaders = all.filter(({ evidence }) => evidence !== "assumed");
    const isMain = loaders.some(isStart);
    if (loaders.length === 0 || (!isMain && isSupportCode(workspace, path))) return [];
    const launches = started.get(path) ?? [{ host: hostNamedIn(shebangOf(workspace, path)), preloads: [] }];
    const label = `${isMain ? "Running" : "Importing"} ${path}`;
    return launches.map(({ host = likelyHost(workspace, path), preloads }) => {
      return { label, host, node, isMain, setup: graph.allAt(preloads) };
    });
  });
}

interface Route {
  specifier: string;
  importer: string;
  target: Node;
}

/** One import for each way in which a relevant module is named. */
function routesIn({ relevant }: ModuleGraph): Route[] {
  const routes: Route[] = [];
  const named = new Map<Node, Set<string>>();
  for (const { path: importer, imports } of relevant) {
    for (const { statement, target } of imports) {
      const specifiers = relevant.has(target) ? remember(named, target, () => new Set()) : undefined;
      if (!specifiers || specifiers.has(statement.specifier)) continue;
      specifiers.add(statement.specifier);
      routes.push({ specifier: statement.specifier, importer, target });
    }
  }
  return routes;
}

/** The modules in whose place the runner's config puts something else. */
function remappedBy(routes: Route[], run: JavaScriptTestRun): Node[] {
  return routes
    .filter(({ specifier, importer, target }) => (run.remap(specifier, importer) ?? target.path) !== target.path)
    .map(({ target }) => target);
}

function testsOf(graph: ModuleGraph, run: JavaScriptTestRun, routes: Route[]): EntryPoint[] {
  // A browser gets all its tests at once, so that none of them is where loading starts.
  if (run.runner === "karma" || run.runner === "angular") return [];
  const { workspace, relevant } = graph;
  const tests = graph.allAt([...run.files].sort()).filter((node) => relevant.has(node));
  const setup = graph.allAt(run.setupFiles);
  if (run.automock || (tests.length === 0 && !setup.some((node) => relevant.has(node)))) return [];
  const mockedIn = ({ path }: Node) => graph.allAt(pathsMockedIn(workspace, path));
  const replaced = [...remappedBy(routes, run), ...setup.flatMap(mockedIn)];
  const named = hostNamedIn([run.runner, ...(run.command?.argv ?? [])]);
  const isStripped = ({ path }: Node) => run.command !== undefined && stripsTypes(run.command) && isTypeScript(path);
  return (tests.length > 0 ? tests : setup.slice(-1)).map((node) => ({
    label: `Running ${node.path}`,
    host: named ?? (isStripped(node) ? "node-stripping" : likelyHost(workspace, node.path)),
    node,
    isMain: false,
    setup,
    hasMocks: [node, ...setup].some(({ path }) => textMatches(workspace, path, REPLACES_FUNCTIONS)),
    mocked: new Set([...replaced, ...mockedIn(node)].filter((mocked) => relevant.has(mocked))),
    stubbed: new Set(graph.allAt(pathsStubbedIn(workspace, node.path))),
  }));
}

/** Programs come first, since a crash is best shown from one. */
export function findEntryPoints(graph: ModuleGraph): EntryPoint[] {
  if (graph.cycles.length === 0) return [];
  const started = programs(graph).sort((a, b) => Number(b.isMain) - Number(a.isMain));
  const routes = routesIn(graph);
  return [
    ...started,
    ...applicationEntries(graph),
    ...javascriptTestRuns(graph.workspace).flatMap((run) => testsOf(graph, run, routes)),
  ];
}
