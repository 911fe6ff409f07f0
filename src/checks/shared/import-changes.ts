/** Decides whether changing some of a module's imports is safe, from the graph of imports alone, for any language. */
import { postOrder, reachable, stronglyConnected } from "../../model/graph.js";
import { contains, type Span } from "../../model/location.js";
import type { CycleEvidence } from "../../loading/cycle-evidence.js";
import { betweenPackages } from "../../loading/tangles.js";

/** A proof walks all that a module loads. Past this many modules it is not tried, so that its cost stays bounded. */
const MAX_MODULES = 2000;

export interface Edge {
  to: string;
  at: Span;
}

/** Modules are named by their paths. */
export interface LoadGraph {
  /** What a module loads, or needs to have loaded, in order. */
  edgesFrom(module: string): readonly Edge[];
  /** The packages that start loading before it does, outermost first. */
  parentsOf(module: string): string[];
  /** Loading it only defines names. */
  isInert(module: string): boolean;
  /** Some code may reach it without importing it. */
  isTakenForGranted(module: string): boolean;
  evidence(): CycleEvidence;
}

/** Import statements of one file, each with what is loaded in its place. */
export interface ImportChange {
  file: string;
  changes: { statement: Span; loads: string[] }[];
}

type Successors = (module: string) => string[];

function successorsAfter(graph: LoadGraph, { file, changes }: ImportChange): Successors {
  return (module) =>
    graph
      .edgesFrom(module)
      .flatMap(
        ({ to, at }) => (module === file && changes.find(({ statement }) => contains(statement, at))?.loads) || to,
      );
}

/** The order in which modules finish loading. Undefined if there are too many. */
function loadOrder(starts: string[], successors: Successors): string[] | undefined {
  const order = postOrder(starts, successors, MAX_MODULES + 1);
  return order.length > MAX_MODULES ? undefined : order;
}

/** Whether one of the modules that it now imports leads straight back, so that the cycle would only move. */
export function leadsBack(graph: LoadGraph, importChange: ImportChange): boolean {
  const modules = importChange.changes.flatMap(({ loads }) => loads);
  const parents = graph.parentsOf(importChange.file);
  const after = successorsAfter(graph, importChange);
  const order = loadOrder(modules, (module) => after(module).filter((it) => !parents.includes(it)));
  return order?.includes(importChange.file) ?? true;
}

/** A warning about packages can hide behind a crash, or move to another import. */
function leavesPackagesTangled(evidence: CycleEvidence, { file, changes }: ImportChange): boolean {
  const isChanged = ({ file: other, span }: { file: string; span: Span }) =>
    other === file && changes.some(({ statement }) => contains(statement, span));
  const links = betweenPackages(evidence.dependencies, evidence.packageOf);
  const own = links.find(({ at }) => isChanged(at))?.from;
  if (!own) return false;
  const loads = changes.flatMap((change) => change.loads);
  const stillNeeded = evidence.dependencies.flatMap(
    ({ to }) => (loads.includes(to.path) && evidence.packageOf(to)) || [],
  );
  const kept = new Map<object, Set<object>>([[own, new Set(stillNeeded.filter((it) => it !== own))]]);
  for (const { from, to, at } of links) if (!isChanged(at)) kept.set(from, (kept.get(from) ?? new Set()).add(to));
  return reachable(kept.get(own) ?? [], (unit) => kept.get(unit) ?? []).has(own);
}

/**
 * True if every side effect still happens, in the same order, the file is left in no cycle, and no other cycle whose
 * order matters can be entered at a new place.
 */
export function isSafeImportChange(graph: LoadGraph, importChange: ImportChange): boolean {
  const { file } = importChange;
  const parents = graph.parentsOf(file);
  const successors = successorsAfter(graph, importChange);
  const before = loadOrder([...parents, file], (module) => graph.edgesFrom(module).map(({ to }) => to));
  const after = loadOrder([...parents, file], successors);
  if (!before || !after) return false;

  const kept = new Set(after);
  const dropped = before.filter((module) => !kept.has(module));
  if (dropped.some((module) => !graph.isInert(module) || graph.isTakenForGranted(module))) return false;
  const effectsBefore = before.filter((module) => !graph.isInert(module));
  const effectsAfter = after.filter((module) => !graph.isInert(module));
  if (effectsBefore.join("\n") !== effectsAfter.join("\n")) return false;

  const targets = graph.edgesFrom(file).flatMap(({ to }) => (parents.includes(to) ? [] : to));
  const cycles = stronglyConnected([file, ...targets], successors).filter((group) => group.length > 1);
  const evidence = graph.evidence();
  const fragile = new Set(
    [...evidence.crashes, ...evidence.orderCrashes].flatMap(({ cycle }) => cycle.members.map(({ path }) => path)),
  );
  if (cycles.flat().some((module) => module === file || fragile.has(module))) return false;
  return !leavesPackagesTangled(evidence, importChange);
}
