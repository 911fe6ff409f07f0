/** The ways in which a project's JavaScript really starts. */
import { remember } from "../../../model/cache.js";
import { isStart } from "../../../model/loaders.js";
import { dottedName, expressionsIn, statementsInScope } from "../../../model/walk.js";
import { programName } from "../../../project/commands/command.js";
import { projectCommands } from "../../../project/commands/index.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { startedBy } from "../../../project/javascript/invocations.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { resolvePath } from "../../../project/paths.js";
import type { Workspace } from "../../../project/workspace.js";
import { linkerOf } from "../../../evaluator/javascript/linking.js";
import { applicationStarts } from "../applications.js";
import { entryLoaders } from "../entries.js";
import { isSupportCode } from "../names.js";
import { javascriptTestRuns, type JavaScriptTestRun } from "../test-runs/runs.js";
import { likelyHost, type Host } from "./dialects.js";
import type { ModuleGraph, Node } from "./module-graph.js";

export interface EntryPoint {
  /** As a message names it. */
  label: string;
  host: Host;
  node: Node;
  /** It is the program that Node is started with. */
  isMain: boolean;
  /** What the same process loads first. */
  setup: Node[];
  mocked?: ReadonlySet<Node>;
  /** For an application's start: what the process may have loaded earlier. A crash must happen after each. */
  rivals?: () => Node[][];
}

/** Launchers and runners that compile each file by itself, and not as tsc would. Babel's output counts as Jest's. */
const HOSTS_BY_PROGRAM = new Map<string, Host>([
  ["tsx", "tsx"],
  ["esno", "tsx"],
  ["vite-node", "vitest"],
  ["babel-node", "jest"],
  ["jiti", "jest"],
  ["jest", "jest"],
  ["playwright", "jest"],
  ["vitest", "vitest"],
  ["cypress", "bundler"],
  ["bun", "bundler"],
]);

const MOCKS_A_MODULE = /\.(mock|doMock|setMock|unstable_mockModule|mock\.module)$/;

function hostNamedIn(argv: readonly string[]): Host | undefined {
  return argv.map((word) => HOSTS_BY_PROGRAM.get(programName(word.replace(/^--\w+=|\/(esm|cjs)$/g, "")))).find(Boolean);
}

/** The hosts that commands start each file with. Undefined is Node itself. */
function commandHosts(workspace: Workspace): Map<string, Set<Host | undefined>> {
  const hosts = new Map<string, Set<Host | undefined>>();
  for (const { argv, cwd } of projectCommands(workspace)) {
    for (const written of startedBy(argv).paths) {
      const path = resolvePath(cwd, written);
      const file = path === undefined ? undefined : javascriptLayout(workspace).javascriptAt(path);
      if (file !== undefined) hosts.set(file, (hosts.get(file) ?? new Set<Host | undefined>()).add(hostNamedIn(argv)));
    }
  }
  return hosts;
}

function programs({ workspace, nodes, relevant }: ModuleGraph): EntryPoint[] {
  const started = commandHosts(workspace);
  return nodes.flatMap((node) => {
    const { path, facts } = node;
    const all = relevant.has(node) && javascriptLayout(workspace).isOwn(path) ? entryLoaders(workspace, path) : [];
    const loaders = all.filter(({ evidence }) => evidence !== "assumed");
    const isMain = loaders.some(isStart);
    if (loaders.length === 0 || (!isMain && isSupportCode(workspace, path))) return [];
    const hosts = started.get(path) ?? [hostNamedIn(facts.shebang?.split(" ") ?? [])];
    const label = `${isMain ? "Running" : "Importing"} ${path}`;
    return [...hosts].map((host) => ({ label, host: host ?? likelyHost(workspace, path), node, isMain, setup: [] }));
  });
}

function applications(graph: ModuleGraph): EntryPoint[] {
  return applicationStarts(graph.workspace).flatMap(({ file, after, rivals }) => {
    const [node, setup] = [graph.at(file), graph.allAt(after)];
    if (!node || ![node, ...setup].some((each) => graph.relevant.has(each))) return [];
    const others = () => rivals.map((files) => graph.allAt(files));
    return { label: `Loading ${file}`, host: "bundler", node, isMain: false, setup, rivals: others };
  });
}

function pathsMockedIn(workspace: Workspace, path: string): string[] {
  if (!/mock/i.test(workspace.read(path) ?? "")) return [];
  const module = javascriptLayout(workspace).moduleOf(path);
  return expressionsIn(statementsInScope(javascriptFacts(workspace, path).body)).flatMap((call) => {
    if (call.kind !== "call" || !MOCKS_A_MODULE.test(dottedName(call.callee) ?? "")) return [];
    const written = call.args[0]?.value;
    // Vitest also takes `import("./x")`.
    const named = written?.kind === "call" ? written.args[0]?.value : written;
    const target = named?.kind === "constant" ? linkerOf(workspace).targetOf(module, String(named.value)) : undefined;
    return target?.path ?? [];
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
  const mockedIn = ({ path }: Node) => graph.allAt(workspace.getFor(pathsMockedIn, path));
  const replaced = [...remappedBy(routes, run), ...setup.flatMap(mockedIn)];
  const named = HOSTS_BY_PROGRAM.get(run.runner) ?? hostNamedIn(run.command?.argv ?? []);
  return (tests.length > 0 ? tests : setup.slice(-1)).map((node) => ({
    label: `Running ${node.path}`,
    host: named ?? likelyHost(workspace, node.path),
    node,
    isMain: false,
    setup,
    mocked: new Set([...replaced, ...mockedIn(node)].filter((mocked) => relevant.has(mocked))),
  }));
}

/** Programs come first, since a crash is best shown from one. */
export function findEntryPoints(graph: ModuleGraph): EntryPoint[] {
  if (graph.cycles.length === 0) return [];
  const started = programs(graph).sort((a, b) => Number(b.isMain) - Number(a.isMain));
  const routes = routesIn(graph);
  return [
    ...started,
    ...applications(graph),
    ...javascriptTestRuns(graph.workspace).flatMap((run) => testsOf(graph, run, routes)),
  ];
}
