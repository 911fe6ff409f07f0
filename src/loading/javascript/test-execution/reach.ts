import { append, reachable } from "../../../model/graph.js";

/** Searches that stop early may go over the same nodes again, but only so many times each on average. */
const MAX_VISITS_PER_NODE = 4;

/**
 * Which nodes of a graph lead to a goal. Each node is explored once, and a search stops at the first goal, so that its
 * answer rests on few files.
 */
export class Reach {
  readonly #edges = new Map<string, readonly string[]>();
  readonly #sources = new Map<string, string[]>();
  readonly #leading = new Set<string>();
  /** All that these lead to has been explored. */
  readonly #exhausted = new Set<string>();
  /** The starts of the searches that stopped early. */
  #unfinished: string[] = [];
  #visits = 0;

  constructor(
    private readonly edgesOf: (node: string) => readonly string[],
    private readonly isGoal: (node: string) => boolean,
  ) {}

  leadsToGoal(start: string): boolean {
    if (!this.#exhausted.has(start)) {
      const mayStop = this.#visits <= MAX_VISITS_PER_NODE * this.#edges.size;
      if (!this.#search([start], () => mayStop && this.#leading.has(start))) this.#unfinished.push(start);
    }
    return this.#leading.has(start);
  }

  /** These nodes, and those that lead to them from any start that has been asked about. */
  above(nodes: Iterable<string>): Set<string> {
    this.#search(this.#unfinished, () => false);
    this.#unfinished = [];
    return reachable(nodes, (node) => this.#sources.get(node) ?? []);
  }

  /** Whether it got to the end. */
  #search(starts: readonly string[], isEnough: () => boolean): boolean {
    const seen = new Set(starts);
    for (const node of seen) {
      if (isEnough()) return false;
      this.#visits++;
      for (const next of this.#edges.get(node) ?? this.#explore(node)) if (!this.#exhausted.has(next)) seen.add(next);
    }
    for (const node of seen) this.#exhausted.add(node);
    return true;
  }

  #explore(node: string): readonly string[] {
    const edges = this.edgesOf(node);
    const leads = this.isGoal(node) || edges.some((next) => this.#leading.has(next));
    this.#edges.set(node, edges);
    for (const next of edges) append(this.#sources, next, node);
    const undecidedAbove = (each: string) => (this.#sources.get(each) ?? []).filter((it) => !this.#leading.has(it));
    if (leads) for (const each of reachable([node], undecidedAbove)) this.#leading.add(each);
    return edges;
  }
}
