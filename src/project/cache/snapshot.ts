/** Joins what this process has computed to what still holds of the saved graph, as the next graph to save. */
import { remember } from "../../model/cache.js";
import { countOf, KINDS, textOfValue, UNRECORDED, type Computation, type Kind } from "../computation.js";
import type { Computations } from "../computations.js";
import { at, LABEL_LENGTH, type Columns, type Label, type SavedGraph } from "./saved-graph.js";

/** A longer chain of work that reads one thing each can only be a ring. */
const MAX_SKIPPED = 8;
/** Summaries that no answer needs now are kept, for the files that a run did not name, unless they outgrow the rest. */
const SPARE_ALLOWANCE = 20_000;

const kindOf = (computation: Computation): Kind => (computation.isMember ? computation.table.kind : "work");

/** Work that reads one thing is as good as that thing, and work that reads nothing needs no record. */
function skipTrivial(start: Computation): Computation | undefined {
  let current = start;
  for (let step = 0; step < MAX_SKIPPED && kindOf(current) === "work" && current.savedAs === undefined; step++) {
    const { uses } = current;
    if (!uses || current.table.name === UNRECORDED) return undefined;
    if (countOf(uses) > 1) break;
    for (const only of uses) current = only;
  }
  return current;
}

/** Pieces of work may share a label, and are then saved as one that read all that any of them did. */
function labelOf(computation: Computation): Label {
  const { table, key } = computation;
  const kind = kindOf(computation);
  const { path, directory } = (key ?? {}) as { path?: unknown; directory?: unknown };
  const keyText = [key, path, directory].find((each) => typeof each === "string") ?? "";
  return { kind, name: kind === table.kind ? table.name : `~${table.name}`, detail: table.detail, key: keyText };
}

/** What this process adds to a node. Without a label, it only read more. */
interface Addition {
  label?: Label;
  text: string;
  uses: number[];
}

/** Both graphs as one. A saved node keeps its number, and the new ones follow. */
class Union {
  readonly additions: (Addition | undefined)[];
  readonly #nodes = new Map<Computation, number | undefined>();
  readonly #work = new Map<string, number>();
  readonly #pending: [Computation, Addition][] = [];

  constructor(
    computations: Computations,
    readonly saved: SavedGraph | undefined,
    private readonly textOfInput: (name: string) => string,
  ) {
    this.additions = new Array<Addition | undefined>(saved?.size ?? 0).fill(undefined);
    for (const id of saved?.idsOf("input") ?? []) {
      const label = saved?.holds(id) ? saved.labelOf(id) : undefined;
      const text = label && textOfInput(label.detail + label.key);
      if (text !== undefined && text !== saved?.textOf(id)) this.additions[id] = { label, text, uses: [] };
    }
    for (const member of computations.members()) {
      if (member.savedAs === undefined || !saved?.holds(member.savedAs)) this.#nodeOf(member);
    }
    for (let next = this.#pending.pop(); next; next = this.#pending.pop()) {
      const [computation, { uses }] = next;
      for (const used of computation.uses ?? []) {
        const node = this.#nodeOf(used);
        if (node !== undefined) uses.push(node);
      }
    }
  }

  /** Undefined for a saved node that is gone. */
  kindOf(node: number): Kind | undefined {
    const { saved } = this;
    const label = this.additions[node]?.label;
    return label?.kind ?? (saved?.holds(node) ? KINDS[at(saved.columns.labels, node * LABEL_LENGTH)] : undefined);
  }

  #nodeOf(computation: Computation): number | undefined {
    const { savedAs } = computation;
    if (savedAs !== undefined && this.saved?.holds(savedAs)) return savedAs;
    return this.#nodes.get(computation) ?? remember(this.#nodes, computation, () => this.#place(computation));
  }

  #place(computation: Computation): number | undefined {
    const skipped = skipTrivial(computation);
    if (skipped !== computation)
      return skipped && (kindOf(skipped) === "work" ? this.#placeOnce(skipped) : this.#nodeOf(skipped));
    return this.#placeOnce(computation);
  }

  #placeOnce(computation: Computation): number {
    const known = this.#nodes.get(computation);
    if (known !== undefined) return known;
    const label = labelOf(computation);
    const { kind, name, detail, key } = label;
    const next = this.additions.length;
    // Each process does much of the same work again, which would otherwise be saved once more each time.
    const twin = () =>
      remember(this.#work, `${name} ${detail} ${key}`, () => this.saved?.find(name, detail, key) ?? next);
    const node = computation.savedAs ?? (kind === "work" ? twin() : next);
    const hasValue = kind === "summary" || kind === "answer";
    const text = kind === "input" ? this.textOfInput(detail + key) : hasValue ? textOfValue(computation.value) : "";
    this.#pending.push([computation, (this.additions[node] ??= { label, text, uses: [] })]);
    this.#nodes.set(computation, node);
    return node;
  }
}

/** Numbers nodes so that each follows what it uses, and leaves out those that nothing leads to. */
class Ordering {
  readonly nodes: number[] = [];
  /** For each node, its place among `nodes`. It is -1 until it is reached. */
  readonly places: Int32Array;

  constructor(private readonly union: Union) {
    this.places = new Int32Array(union.additions.length).fill(-1);
  }

  addAll(kind: Kind, isWanted: (node: number) => boolean = () => true): void {
    for (let node = 0; node < this.places.length; node++)
      if (this.places[node] === -1 && this.union.kindOf(node) === kind && isWanted(node)) this.#add(node);
  }

  /** Without recursion, since chains of imports are long. A node's complement marks the return to it. */
  #add(root: number): void {
    const { places, nodes } = this;
    const { saved, additions } = this.union;
    const stack = [root];
    for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
      if (node < 0) places[~node] = nodes.push(~node) - 1;
      if (node < 0 || places[node] !== -1) continue;
      places[node] = 0;
      stack.push(~node);
      for (const used of additions[node]?.uses ?? NONE) if (places[used] === -1) stack.push(used);
      if (!saved?.holds(node)) continue;
      const { useStarts, uses } = saved.columns;
      for (let edge = at(useStarts, node), end = at(useStarts, node + 1); edge < end; edge++)
        if (places[at(uses, edge)] === -1) stack.push(at(uses, edge));
    }
  }
}

const NONE: readonly number[] = [];

function orderOf(union: Union, isGone: (key: string) => boolean): { nodes: number[]; places: Int32Array } {
  const ordering = new Ordering(union);
  ordering.addAll("answer");
  const needed = ordering.nodes.length;
  ordering.addAll(
    "summary",
    (node) => !isGone((union.additions[node]?.label ?? union.saved?.labelOf(node))?.key ?? ""),
  );
  if (ordering.nodes.length > 2 * needed + SPARE_ALLOWANCE) ordering.nodes.length = needed;
  return ordering;
}

function labelsOf({ saved, additions }: Union, nodes: number[]): Pick<Columns, "labels" | "strings"> {
  const labels = new Uint32Array(nodes.length * LABEL_LENGTH);
  const indexes = new Map<string, number>();
  const indexOf = (text: string): number => indexes.get(text) ?? indexes.set(text, indexes.size).size - 1;
  const { labels: before = labels, strings = [] } = saved?.columns ?? {};
  const moved = new Int32Array(strings.length).fill(-1);
  for (let place = 0; place < nodes.length; place++) {
    const [node, start] = [at(nodes, place), place * LABEL_LENGTH];
    const label = additions[node]?.label;
    if (label)
      labels.set([KINDS.indexOf(label.kind), indexOf(label.name), indexOf(label.detail), indexOf(label.key)], start);
    else {
      labels[start] = at(before, node * LABEL_LENGTH);
      for (let part = 1; part < LABEL_LENGTH; part++) {
        const index = at(before, node * LABEL_LENGTH + part);
        if (moved[index] === -1) moved[index] = indexOf(strings[index] ?? "");
        labels[start + part] = at(moved, index);
      }
    }
  }
  return { labels, strings: [...indexes.keys()] };
}

function usesOf({ saved, additions }: Union, nodes: number[], places: Int32Array): Pick<Columns, "useStarts" | "uses"> {
  const most = additions.reduce((sum, added) => sum + (added?.uses.length ?? 0), saved?.columns.uses.length ?? 0);
  const [useStarts, uses] = [new Uint32Array(nodes.length + 1), new Uint32Array(most)];
  const lastUser = new Int32Array(additions.length).fill(-1);
  let count = 0;
  const add = (node: number, used: number): void => {
    if (lastUser[used] === node || used === node) return;
    lastUser[used] = node;
    uses[count++] = at(places, used);
  };
  for (let place = 0; place < nodes.length; useStarts[++place] = count) {
    const node = at(nodes, place);
    for (const used of additions[node]?.uses ?? NONE) add(node, used);
    if (!saved?.holds(node)) continue;
    const { useStarts: starts, uses: before } = saved.columns;
    for (let edge = at(starts, node), end = at(starts, node + 1); edge < end; edge++) add(node, at(before, edge));
  }
  return { useStarts, uses: uses.subarray(0, count) };
}

function valuesOf({ saved, additions }: Union, nodes: number[]): Pick<Columns, "valueStarts" | "values"> {
  const { values: before = Buffer.alloc(0), valueStarts: starts = [] } = saved?.columns ?? {};
  const most = additions.reduce((sum, added) => sum + (added?.text ? Buffer.byteLength(added.text) : 0), before.length);
  const [valueStarts, values] = [new Uint32Array(nodes.length + 1), Buffer.allocUnsafe(most)];
  // Most values follow the same one as before, so they are copied in long stretches.
  let [length, from, to] = [0, 0, 0];
  const flush = (next: number): void => {
    if (to > from) before.copy(values, length - (to - from), from, to);
    from = to = next;
  };
  for (let place = 0; place < nodes.length; valueStarts[++place] = length) {
    const node = at(nodes, place);
    const added = additions[node];
    const size = added ? 0 : at(starts, node + 1) - at(starts, node);
    if (added?.text) {
      flush(to);
      length += values.write(added.text, length);
    } else if (size > 0) {
      if (starts[node] !== to) flush(at(starts, node));
      to += size;
      length += size;
    }
  }
  flush(to);
  return { valueStarts, values: values.subarray(0, length) };
}

export function snapshotOf(
  computations: Computations,
  textOfInput: (name: string) => string,
  isGone: (path: string) => boolean,
): Columns {
  const union = new Union(computations, computations.saved, textOfInput);
  const { nodes, places } = orderOf(union, isGone);
  return { ...labelsOf(union, nodes), ...usesOf(union, nodes, places), ...valuesOf(union, nodes) };
}
