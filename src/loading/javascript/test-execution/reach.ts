import { append, reachable } from "../../../model/graph.js";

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
        append(this.#sources, next, node);
        pending.push(next);
      }
    }
    for (const node of this.above(found, this.#leading)) this.#leading.add(node);
    return this.#leading.has(start);
  }

  /** These nodes, and the explored ones that lead to them by a way that avoids those `known`. */
  above(nodes: Iterable<string>, known?: ReadonlySet<string>): Set<string> {
    return reachable(nodes, (node) => (this.#sources.get(node) ?? []).filter((source) => !known?.has(source)));
  }
}
