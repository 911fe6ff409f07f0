/** The imports that run at load, as edges for finding tangles. */
import { remember } from "../../../model/cache.js";
import type { Step } from "../../../model/finding.js";
import { reachable, reversed } from "../../../model/graph.js";
import { dottedName, expressionsOf } from "../../../model/walk.js";
import { isComponent } from "../../../syntax/javascript/components.js";
import { javascriptLayout, type NpmPackage } from "../../../project/javascript/layout.js";
import { textMatches } from "../../../project/text-search.js";
import { relabel, type Unit } from "../../cycles.js";
import type { Dependency } from "../../tangles.js";
import { isSupportCode } from "../names.js";
import type { ModuleGraph, Node } from "./module-graph.js";
import { stored } from "../../../project/workspace.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";

/** Replacing `export *` means finding every name that it brings. */
const STAR_EXPORT_COST = 5;
/** One keyword does away with an import that brings only types. */
const TYPES_ONLY_COST = 0.5;
const COMPUTED_REQUIRE = /\brequire\((?!\s*(["'])[^"']*\1\s*\))/;

/** A trace that ends at an import, with that step saying what it loads. */
export function importSteps(trace: readonly Step[], from: Unit, to: Unit): Step[] {
  return relabel(trace, `${from.name} imports ${to.name}`);
}

/** The names that decorators are given in thunks, as in `@ManyToOne(() => User)`. */
const relationTargets = stored("relation targets", (workspace, path): string[] => {
  const thunks = javascriptFacts(workspace, path).body.flatMap((statement) => {
    const value = statement.kind === "expression" ? statement.value : undefined;
    // Only a decorator is a call without parentheses of its own.
    const decorator = value?.kind === "call" && value.callee.end === value.end ? value.callee : undefined;
    return decorator?.kind === "call" ? decorator.args.map((argument) => argument.value) : [];
  });
  const returned = thunks.flatMap((thunk) =>
    thunk.kind === "lambda" ? thunk.definition.body.flatMap(expressionsOf) : [],
  );
  return returned
    .flatMap((each) => (each.kind === "sequence" ? each.items : each))
    .flatMap((each) => dottedName(each) ?? []);
});

function dependenciesOf(graph: ModuleGraph, from: Node): Dependency[] {
  const related = graph.cycleOf(from) && relationTargets(graph.workspace, from.path);
  const dependencies = from.imports.map(({ statement: { form, bindings, specifierSpan }, target: to }): Dependency => {
    const at = { file: from.path, span: specifierSpan };
    const names = bindings.filter(({ typeOnly, usage }) => !typeOnly && usage !== "none");
    const cost = form === "exportAll" ? STAR_EXPORT_COST : names.length || (bindings.length > 0 ? TYPES_ONLY_COST : 1);
    // A barrel exists to re-export, so it is the import of the barrel that has to go.
    const structural = form === "export" || form === "exportAll";
    // Components that render each other are how a tree is drawn.
    const isPrescribed =
      bindings.some(({ local }) => local !== undefined && related?.includes(local)) ||
      (isComponent(from.path) && isComponent(to.path));
    return { from, to, at, trace: importSteps([{ ...at, label: "" }], from, to), cost, structural, isPrescribed };
  });
  if (from.required.length === 0 && !graph.cycleOf(from)) return dependencies;
  for (const event of graph.timelineOf(from)) {
    if (event.kind !== "require" || event.isDynamic) continue;
    const { trace, conditional } = event;
    const [at] = trace;
    const to = graph.at(event.module.path);
    // A condition in a called function often exists to put a `require` off until later.
    if (!at || !to || (conditional && trace.length > 1)) continue;
    dependencies.push({ from, to, at, trace: importSteps(trace, from, to), cost: 1, structural: false });
  }
  return dependencies;
}

export function loadTimeDependencies(graph: ModuleGraph, importers: readonly Node[] = graph.nodes): Dependency[] {
  const layout = javascriptLayout(graph.workspace);
  return importers.flatMap((node) => (layout.isOwn(node.path) ? dependenciesOf(graph, node) : []));
}

/** Those whose imports may be in a tangle, of modules or of packages. To know when a `require` runs takes a load. */
export function possiblyTangled(graph: ModuleGraph, packageOf: (module: Unit) => Unit | undefined): Node[] {
  const { nodes, workspace } = graph;
  const hasSeveral = new Set(nodes.flatMap((node) => packageOf(node) ?? [])).size > 1;
  // The graph does not show where such a call leads, so it may close a cycle through whatever leads to it.
  const computing = nodes.filter(({ path }) => textMatches(workspace, path, COMPUTED_REQUIRE));
  const importers = reversed(nodes, ({ imports, required }) => [...imports.map(({ target }) => target), ...required]);
  const unsure = reachable(computing, importers);
  return nodes.filter((node) => unsure.has(node) || (graph.cycleOf(node) ?? (hasSeveral && packageOf(node))));
}

/** Gives a module's workspace package. A `package.json` without a name only sets the format of its folder. */
export function packageFinder({ workspace }: ModuleGraph): (module: Unit) => Unit | undefined {
  const units = new Map<NpmPackage, Unit>();
  return ({ path }) => {
    const owner = javascriptLayout(workspace).packageOf(path);
    const { directory, name } = owner;
    if (name === undefined || isSupportCode(workspace, path)) return undefined;
    return remember(units, owner, () => ({ path: directory, name }));
  };
}
