import type { Location } from "../../../model/location.js";
import type { Ring } from "../rings.js";
import type { Exposure } from "./exposure.js";
import type { Node } from "./module-graph.js";

/** An undecided condition that the running code is under. */
export interface Doubt {
  /** Absent if it is too weak even for a warning. */
  at?: Location;
}

/** Why a name is missing. */
export interface Cause {
  ring: Ring;
  doubt?: Doubt;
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
  failure?: Cause;
}

/** The interpreter's table of modules, with a way to undo a load. */
export class SysModules {
  readonly #objects: (ModuleObject | undefined)[];
  readonly #journal: { index: number; previous: ModuleObject | undefined }[] = [];

  private constructor(objects: (ModuleObject | undefined)[]) {
    this.#objects = objects;
  }

  /** A fresh interpreter. Modules that no cycle can affect count as loaded already. */
  static fresh(exposure: Exposure): SysModules {
    return new SysModules(
      exposure.graph.nodes.map((node) =>
        exposure.relevant.has(node) ? undefined : { node, status: "loaded", names: new Set(exposure.provided(node)) },
      ),
    );
  }

  fork(): SysModules {
    return new SysModules(this.#objects.slice());
  }

  /** The latest object made for a module. */
  objectOf(node: Node): ModuleObject | undefined {
    return this.#objects[node.index];
  }

  has(node: Node): boolean {
    const object = this.#objects[node.index];
    return object !== undefined && object.status !== "failed";
  }

  create(node: Node): ModuleObject {
    const holder = node.parent && this.objectOf(node.parent);
    const object: ModuleObject = { node, status: "loading", names: new Set(), holder };
    this.#journal.push({ index: node.index, previous: this.objectOf(node) });
    this.#objects[node.index] = object;
    return object;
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

  rollBack(mark: number): void {
    for (const { index, previous } of this.#journal.splice(mark).reverse()) this.#objects[index] = previous;
  }
}
