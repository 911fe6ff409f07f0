import type { Node } from "./module-graph.js";
import type { Failure, ModuleObject } from "./sys-modules.js";

/** What one import did, all the way down. */
export interface Outcome {
  objects: ModuleObject[];
  failure?: Failure;
  next: History;
}

/** Remembering stops at this many module objects, to bound memory. */
const MAX_REMEMBERED_OBJECTS = 300_000;

/**
 * The state that a sequence of imports leads to. Thousands of test modules begin with the same few imports, so each
 * import is replayed once from each state.
 */
export class History {
  readonly #outcomes = new Map<Node, Outcome>();

  constructor(private readonly room = { objects: MAX_REMEMBERED_OBJECTS }) {}

  outcomeOf(node: Node): Outcome | undefined {
    return this.#outcomes.get(node);
  }

  /** Returns the state after the import. */
  record(node: Node, objects: ModuleObject[], failure: Failure | undefined): History {
    const next = this.branch();
    this.room.objects -= objects.length;
    if (this.room.objects >= 0) this.#outcomes.set(node, { objects, failure, next });
    return next;
  }

  /** A state that no other replay will reach. */
  branch(): History {
    return new History(this.room);
  }
}
