/** The imports that run at load, as a graph for people to read. */
import type { Workspace } from "../../project/workspace.js";
import type { CycleEvidence } from "../../loading/cycle-evidence.js";
import { compareText, type Unit } from "../../loading/cycles.js";
import { javascriptCycleEvidence } from "../../loading/javascript/replay/index.js";
import { pythonCycleEvidence } from "../../loading/python/replay/index.js";
import { betweenPackages, findTangles } from "../../loading/tangles.js";

export interface GraphEdge {
  from: string;
  to: string;
  /** How many import statements it stands for. */
  imports: number;
  /** It is the cheapest one to cut in its tangle. */
  cut: boolean;
}

export interface ImportGraph {
  nodes: string[];
  edges: GraphEdge[];
  /** Groups whose members all depend on each other, largest first. */
  tangles: string[][];
}

export interface GraphOptions {
  packages: boolean;
  /** Only the tangles, and the imports inside them. */
  cycles: boolean;
}

/** Two projects of one repository may use one name, and then their paths tell them apart. */
function labeller(units: Set<Unit>): (unit: Unit) => string {
  const counts = new Map<string, number>();
  for (const { name } of units) counts.set(name, (counts.get(name) ?? 0) + 1);
  return ({ name, path }) => (counts.get(name) === 1 ? name : path);
}

export function importGraph(workspace: Workspace, { packages, cycles }: GraphOptions): ImportGraph {
  const evidence: CycleEvidence[] = [workspace.get(pythonCycleEvidence), workspace.get(javascriptCycleEvidence)];
  const dependencies = evidence
    .flatMap(({ dependencies: all, packageOf }) => (packages ? betweenPackages(all, packageOf) : all))
    .filter(({ from, to }) => from !== to);
  const tangles = findTangles(dependencies);
  const tangleOf = new Map(tangles.flatMap((tangle) => tangle.members.map((member) => [member, tangle] as const)));
  const shown = dependencies.filter(
    ({ from, to }) => !cycles || (tangleOf.has(from) && tangleOf.get(from) === tangleOf.get(to)),
  );
  const units = new Set(shown.flatMap(({ from, to }) => [from, to]));
  const labelOf = labeller(units);

  const edges = new Map<string, GraphEdge>();
  const counted = new Set<string>();
  for (const { from, to, at } of shown) {
    const key = `${from.path}\n${to.path}`;
    const cut = tangleOf.get(from)?.cut;
    const edge = edges.get(key) ?? {
      from: labelOf(from),
      to: labelOf(to),
      imports: 0,
      cut: cut?.from === from && cut.to === to,
    };
    const statement = `${key}\n${at.file}:${at.span.start}`;
    if (!counted.has(statement)) edge.imports++;
    counted.add(statement);
    edges.set(key, edge);
  }
  return {
    nodes: [...units].map(labelOf).sort(compareText),
    edges: [...edges.values()].sort((a, b) => compareText(a.from, b.from) || compareText(a.to, b.to)),
    tangles: tangles
      .map(({ members }) => members.map(labelOf).sort(compareText))
      .sort((a, b) => b.length - a.length || compareText(a[0] ?? "", b[0] ?? "")),
  };
}
