import { remember } from "../../../model/cache.js";

/** Which nodes of a graph lead to a goal. The graph is explored on demand, and each node only once. */
export class Reach {
  readonly #sources = new Map<string, string[]>();
  readonly #explored = new Set<string>();
  readonly #leading = new Set<string>();

  constructor(
    private readonly edgesOf: (node: string) => readonly string[],
    private readonly isGoal: (node: string) => boolean,
  ) {}

  leadsToGoal(start: string): boolean {
    const pending = [start];
    const found: string[] = [];
    for (const node of pending) {
      if (this.#explored.has(node)) continue;
      this.#explored.add(node);
      const edges = this.edgesOf(node);
      if (this.isGoal(node) || edges.some((next) => this.#leading.has(next))) found.push(node);
      for (const next of edges) {
        remember(this.#sources, next, () => []).push(node);
        pending.push(next);
      }
    }
    this.#spread(found, this.#leading);
    return this.#leading.has(start);
  }

  /** These nodes, and the explored ones that lead to them. */
  above(nodes: Iterable<string>): Set<string> {
    return this.#spread([...nodes], new Set());
  }

  #spread(pending: string[], reached: Set<string>): Set<string> {
    for (const node of pending) {
      if (reached.has(node)) continue;
      reached.add(node);
      for (const source of this.#sources.get(node) ?? []) pending.push(source);
    }
    return reached;
  }
}
