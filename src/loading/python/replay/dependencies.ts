/** The imports that run at load, as edges for finding tangles. */
import { reachable } from "../../../model/graph.js";
import { relabel } from "../../cycles.js";
import type { Dependency } from "../../tangles.js";
import { flatten, isDeferrable, takesNamesFrom, targetsOf, type ModuleEvent } from "./events.js";
import type { ModuleGraph, Node } from "./module-graph.js";

/** Replacing a star import means finding every name that it brings. */
const STAR_IMPORT_COST = 5;

/** A module and its packages, innermost first. */
export function lineageOf(node: Node): Set<Node> {
  return reachable([node], ({ parent }) => (parent ? [parent] : []));
}

function dependenciesOf(graph: ModuleGraph, from: Node): Dependency[] {
  const dependencies: Dependency[] = [];
  // A module's own packages start loading before it does, whatever it imports.
  const own = lineageOf(from);

  const add = ({ trace }: ModuleEvent, target: Node, cost: number): void => {
    const [at] = trace;
    if (!at) return;
    const lineage = lineageOf(target);
    for (const to of lineage) {
      if (own.has(to)) break;
      const label = `${from.name} imports ${target.name}${to === target ? "" : `, which runs ${to.name} first`}`;
      const structural = to !== target || lineage.has(from);
      dependencies.push({ from, to, at, trace: relabel(trace, label), cost: to === target ? cost : 0, structural });
    }
  };

  const events = flatten(from.events);
  let statement: ModuleEvent | undefined;
  for (const [position, event] of events.entries()) {
    if (!("trace" in event) || isDeferrable(event) || "isFrameworks" in event) continue;
    if (event.kind === "import") {
      statement = event;
      for (const target of targetsOf(event)) {
        if (!takesNamesFrom(events[position + 1], target)) add(event, graph.nodeOf(target), 1);
      }
    } else if (event.kind !== "read") {
      // All the names of one statement are one import to whoever cuts it.
      const isSameStatement = statement?.kind === "import" && statement.modules.at(-1)?.path === event.module.path;
      const place = isSameStatement && statement ? statement : event;
      if (event.kind === "importAll") add(place, graph.nodeOf(event.module), STAR_IMPORT_COST);
      else add(place, graph.nodeOf(event.submodule ?? event.module), 1);
    }
  }
  return dependencies;
}

export function loadTimeDependencies(graph: ModuleGraph): Dependency[] {
  return graph.nodes.flatMap((node) => (node.module ? dependenciesOf(graph, node) : []));
}
