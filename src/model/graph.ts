/** Graph algorithms. None of them recurses, so a chain of any length is safe. */

export type Successors<Node> = (node: Node) => Iterable<Node>;

interface Visit<Node> {
  node: Node;
  order: number;
  /** The earliest unfinished visit that this one is known to reach. */
  lowest: number;
  /** Where it sits among the visits that have no component yet. */
  position: number;
  next: Iterator<Node>;
}

/** Tarjan's strongly connected components, each after all those that it reaches. */
export function stronglyConnected<Node>(nodes: Iterable<Node>, successors: Successors<Node>): Node[][] {
  const components: Node[][] = [];
  const orders = new Map<Node, number>();
  const unplaced: Node[] = [];
  const path: Visit<Node>[] = [];

  const enter = (node: Node): void => {
    const order = orders.size;
    orders.set(node, order);
    path.push({ node, order, lowest: order, position: unplaced.length, next: successors(node)[Symbol.iterator]() });
    unplaced.push(node);
  };

  for (const root of nodes) {
    if (!orders.has(root)) enter(root);
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      const step = visit.next.next();
      if (!step.done) {
        const order = orders.get(step.value);
        if (order === undefined) enter(step.value);
        else visit.lowest = Math.min(visit.lowest, order);
        continue;
      }
      path.pop();
      const caller = path.at(-1);
      if (caller) caller.lowest = Math.min(caller.lowest, visit.lowest);
      if (visit.lowest < visit.order) continue;
      const component = unplaced.splice(visit.position);
      for (const member of component) orders.set(member, Infinity);
      components.push(component);
    }
  }
  return components;
}

/** The starts, and all that they lead to. */
export function reachable<Node>(starts: Iterable<Node>, successors: Successors<Node>): Set<Node> {
  const found = new Set(starts);
  for (const node of found) for (const next of successors(node)) found.add(next);
  return found;
}

/** The starts and all that they lead to, each after its successors, as modules finish loading. At most `limit` of them. */
export function postOrder<Node>(starts: Node[], successors: (node: Node) => Node[], limit = Infinity): Node[] {
  const started = new Set<Node>();
  const finished: Node[] = [];
  const stack: { node?: Node; pending: Node[] }[] = [{ pending: starts.toReversed() }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const node = started.size < limit ? top.pending.pop() : undefined;
    if (node === undefined) {
      stack.pop();
      if (top.node !== undefined) finished.push(top.node);
    } else if (!started.has(node)) {
      started.add(node);
      stack.push({ node, pending: successors(node).toReversed() });
    }
  }
  return finished;
}

/** The same edges, the other way round. */
export function reversed<Node>(nodes: Iterable<Node>, successors: Successors<Node>): Successors<Node> {
  const predecessors = new Map<Node, Node[]>();
  for (const node of nodes) for (const next of successors(node)) append(predecessors, next, node);
  return (node) => predecessors.get(node) ?? [];
}

/** The edges of a shortest path. Empty if there is none. */
export function shortestPath<Node, Edge extends { from: Node; to: Node }>(
  start: Node,
  goal: Node,
  edgesFrom: (node: Node) => Iterable<Edge>,
): Edge[] {
  const arrivals = new Map<Node, Edge | undefined>([[start, undefined]]);
  for (const node of arrivals.keys()) {
    if (node === goal) break;
    for (const edge of edgesFrom(node)) if (!arrivals.has(edge.to)) arrivals.set(edge.to, edge);
  }
  const path: Edge[] = [];
  for (let edge = arrivals.get(goal); edge; edge = arrivals.get(edge.from)) path.push(edge);
  return path.reverse();
}

export function append<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}
