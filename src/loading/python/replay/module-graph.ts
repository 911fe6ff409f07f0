import { remember } from "../../../model/cache.js";
import { reachable } from "../../../model/graph.js";
import type { ProjectModule } from "../../../model/modules.js";
import type { LoadEvent } from "../../../model/python/events.js";
import { UNKNOWN_NAMES } from "../../../model/values.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { type Workspace } from "../../../project/workspace.js";
import type { Unit } from "../../cycles.js";
import { flatten, targetsOf } from "./events.js";
import { listedNamesOf, loadRecordOf } from "./load-records.js";

/** A module, or a program that nothing can import: a file run as `__main__`, or a framework's start-up. */
export interface Node extends Unit {
  readonly index: number;
  /** Absent for a program. */
  readonly module?: ProjectModule;
  readonly parent?: Node;
  readonly children: Map<string, Node>;
  readonly events: readonly LoadEvent[];
  /** What loading it may load, its parent included. */
  readonly imports: Set<Node>;
  /** Names that it may gain at any moment, and that therefore count as always there. */
  readonly patched: Set<string>;
}

export function lastPart(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

/** The project's modules, and the imports that run when they load. */
export class ModuleGraph {
  readonly nodes: Node[] = [];
  readonly #byPath = new Map<string, Node>();
  readonly #loadedBy = new Map<Node, Set<Node>>();
  #linked = 0;

  constructor(readonly workspace: Workspace) {
    const layout = pythonLayout(workspace);
    for (const file of layout.files) this.nodeOf(layout.moduleOf(file));
    this.#linkNewNodes();
  }

  at(path: string): Node | undefined {
    return this.#byPath.get(path);
  }

  nodeOf(module: ProjectModule): Node {
    const known = this.#byPath.get(module.path);
    if (known) return known;
    const parentModule = pythonLayout(this.workspace).parentsOf(module).at(-1);
    const parent = parentModule && this.nodeOf(parentModule);
    const { events = [], isBroken = false } = module.file ? loadRecordOf(this.workspace, module.file) : {};
    const node = this.#add({ path: module.path, name: module.name, module, parent, events });
    if (isBroken) node.patched.add(UNKNOWN_NAMES);
    this.#byPath.set(module.path, node);
    parent?.children.set(lastPart(module.name), node);
    return node;
  }

  addProgram(path: string, events: readonly LoadEvent[]): Node {
    const node = this.#add({ path, name: "__main__", events });
    this.#linkNewNodes();
    return node;
  }

  /** The names in `__all__`, if they are known. */
  listedNames({ module }: Node): string[] | undefined {
    return module?.file ? listedNamesOf(this.workspace, module.file) : undefined;
  }

  mayLoad(importer: Node, module: Node): boolean {
    return remember(this.#loadedBy, importer, () => reachable([importer], ({ imports }) => imports)).has(module);
  }

  #add(parts: Omit<Node, "index" | "children" | "imports" | "patched">): Node {
    const node: Node = {
      ...parts,
      index: this.nodes.length,
      children: new Map(),
      imports: new Set(),
      patched: new Set(),
    };
    this.nodes.push(node);
    return node;
  }

  #linkNewNodes(): void {
    for (let node = this.nodes[this.#linked]; node; node = this.nodes[++this.#linked]) {
      if (node.parent) node.imports.add(node.parent);
      for (const event of flatten(node.events)) {
        if (event.kind === "import") for (const target of targetsOf(event)) node.imports.add(this.nodeOf(target));
        else if (event.kind === "importName" && event.submodule) node.imports.add(this.nodeOf(event.submodule));
        else if (event.kind === "importAll") this.#linkListedSubmodules(node, this.nodeOf(event.module));
        else if (event.kind === "patch") this.nodeOf(event.module).patched.add(event.name);
        if ("module" in event) this.nodeOf(event.module);
      }
    }
  }

  #linkListedSubmodules(importer: Node, source: Node): void {
    if (source.children.size === 0) return;
    for (const name of this.listedNames(source) ?? []) {
      const child = source.children.get(name);
      if (child) importer.imports.add(child);
    }
  }
}
