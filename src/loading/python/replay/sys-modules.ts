import type { Location } from "../../../model/location.js";
import type { Cycle } from "../../cycles.js";
import type { ModuleEvent } from "./events.js";
import type { Node } from "./module-graph.js";
import type { Risks } from "./risks.js";

/** An undecided condition that the running code is under. */
export interface Doubt {
  /** Absent if it is too weak even for a warning. */
  at?: Location;
}

/** Why a name is missing. */
export interface Cause {
  /** Most are never reported, so the cycle is only built on demand. */
  cycle: () => Cycle;
  doubt?: Doubt;
}

export interface Exception {
  type: "ImportError" | "AttributeError" | "NameError";
  message: string;
}

export interface Failure extends Cause {
  exception: Exception;
  read: Location;
}

/** One module object. Only its own load changes it, so replays can share the finished ones. */
export interface ModuleObject {
  readonly node: Node;
  /** A failed module has left `sys.modules`, but its importers may still hold it. */
  status: "loading" | "loaded" | "failed";
  /** Its watched globals. */
  readonly names: Set<string>;
  /** Names that it missed through a star import or a caught exception. */
  lost?: Map<string, Cause>;
  /** The package object on which it is set when it finishes. */
  readonly holder?: ModuleObject;
  readonly origin?: { importer: ModuleObject; event: ModuleEvent };
  failure?: Failure;
}

/** The interpreter's table of modules, with a way to undo a load. */
export class SysModules {
  readonly #objects: (ModuleObject | undefined)[];
  /** Whether each is in `sys.modules`, packed because most steps of a replay ask only that. */
  readonly #present: Uint8Array;
  readonly #journal: { object: ModuleObject; previous: ModuleObject | undefined }[] = [];

  private constructor(objects: (ModuleObject | undefined)[], present: Uint8Array) {
    this.#objects = objects;
    this.#present = present;
  }

  /** A fresh interpreter. Modules that no cycle can affect count as loaded already. */
  static fresh(risks: Risks): SysModules {
    const objects = risks.graph.nodes.map((node): ModuleObject | undefined =>
      risks.relevant.has(node) ? undefined : { node, status: "loaded", names: new Set(risks.provided(node)) },
    );
    return new SysModules(
      objects,
      Uint8Array.from(objects, (object) => Number(object !== undefined)),
    );
  }

  fork(): SysModules {
    return new SysModules(this.#objects.slice(), this.#present.slice());
  }

  /** The latest object made for a module. */
  objectOf(node: Node): ModuleObject | undefined {
    return this.#objects[node.index];
  }

  has(node: Node): boolean {
    return this.#present[node.index] === 1;
  }

  /** The first position from `start` whose node index is not that of a module in `sys.modules`. */
  firstAbsent(indices: Int32Array, start: number): number {
    let position = start;
    for (; position < indices.length; position++) {
      const index = indices[position] ?? -1;
      if (index < 0 || this.#present[index] === 0) break;
    }
    return position;
  }

  create(node: Node, origin: ModuleObject["origin"]): ModuleObject {
    const holder = node.parent && this.objectOf(node.parent);
    const object: ModuleObject = { node, status: "loading", names: new Set(), holder, origin, failure: undefined };
    this.put(object);
    return object;
  }

  put(object: ModuleObject): void {
    this.#journal.push({ object, previous: this.objectOf(object.node) });
    this.#set(object.node, object);
  }

  finish(object: ModuleObject, failure: Failure | undefined): void {
    object.status = failure ? "failed" : "loaded";
    object.failure = failure;
    this.#set(object.node, object);
  }

  hasAttribute(object: ModuleObject, name: string): boolean {
    if (object.names.has(name)) return true;
    const child = this.submoduleOf(object, name);
    return child?.status === "loaded" && (child.holder ?? object) === object;
  }

  submoduleOf({ node }: ModuleObject, name: string): ModuleObject | undefined {
    const child = node.children.get(name);
    return child && this.objectOf(child);
  }

  get mark(): number {
    return this.#journal.length;
  }

  madeSince(mark: number): ModuleObject[] {
    return this.#journal.slice(mark).map(({ object }) => object);
  }

  rollBack(mark: number): void {
    for (const { object, previous } of this.#journal.splice(mark).reverse()) this.#set(object.node, previous);
  }

  #set({ index }: Node, object: ModuleObject | undefined): void {
    this.#objects[index] = object;
    this.#present[index] = Number(object !== undefined && object.status !== "failed");
  }
}
