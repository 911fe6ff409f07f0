/** Finds the few reads that a cycle could break, so that replays can leave out everything else. */
import { append, reachable, reversed, stronglyConnected } from "../../../model/graph.js";
import type { LoadEvent } from "../../../model/python/events.js";
import { UNKNOWN_NAMES } from "../../../model/values.js";
import { flatten, targetsOf, type EventOf } from "./events.js";
import type { ModuleGraph, Node } from "./module-graph.js";

/** Every module has these before its first statement runs. */
const INITIAL_NAMES = ["__name__", "__doc__", "__file__", "__package__", "__path__", "__spec__", "__loader__"];

interface Read {
  reader: Node;
  source: Node;
  name: string;
  /** Where it is written. */
  file: string | undefined;
  /** A missing name may still turn out to be a submodule, which `from` finds even half-loaded. */
  hasFallback: boolean;
}

interface Names {
  /** Bound before another member of its cycle can look. */
  early: Set<string>;
  /** Bound whenever it finishes. */
  sure: Set<string>;
}

export function isPublic(name: string): boolean {
  return !name.startsWith("_");
}

export class Risks {
  /** The only names whose presence a replay needs to track. */
  readonly watched = new Set(["__all__", "__getattr__", UNKNOWN_NAMES]);
  /** Modules that may be read while they lack a name. */
  readonly victims = new Set<Node>();
  /** Groups of modules that load each other, and that have a victim. */
  readonly fragileCycles: Node[][];
  /** The modules that can reach such a group. No other can crash. */
  readonly relevant: Set<Node>;
  /** The modules that some other module imports or reads. */
  readonly needed = new Set<Node>();
  /** Modules that read a name which another may have lost to a cycle. */
  readonly bystanders: Node[];
  /** The files in which a replay may crash. */
  readonly filesAtRisk = new Set<string | undefined>();

  readonly #cycleOf = new Map<Node, Node[]>();
  readonly #names = new Map<Node, Names>();
  readonly #provided = new Map<Node, Set<string>>();
  readonly #starImporters = new Map<Node, Node[]>();

  constructor(readonly graph: ModuleGraph) {
    const allReads = graph.nodes.flatMap((node) => this.#readsOf(node));
    const needs = new Map(graph.nodes.map((node) => [node, new Set(node.imports)]));
    for (const { reader, source, name } of allReads) needs.get(reader)?.add(source.children.get(name) ?? source);
    const successors = (node: Node) => needs.get(node) ?? [];
    for (const node of graph.nodes) {
      for (const other of successors(node)) if (node.module && other !== node) this.needed.add(other);
    }
    const cycles = stronglyConnected(graph.nodes, successors);
    for (const cycle of cycles) for (const member of cycle) this.#cycleOf.set(member, cycle);

    const reads = allReads.filter(({ reader, source, name }) => this.mayLack(reader, source, name));
    for (const { name } of reads) this.watched.add(name);
    this.#findProvidedNames();

    const doubtful = reads.filter(({ hasFallback }) => !hasFallback);
    for (const { reader, source, name } of doubtful) {
      const child = source.children.get(name);
      if (child && this.#inCycle(reader, child)) this.victims.add(child);
      if (this.#inCycle(reader, source) && (child ?? this.provided(source).has(name))) this.victims.add(source);
    }
    for (const [source, importers] of this.#starImporters) {
      if (importers.some((importer) => this.#inCycle(importer, source))) this.victims.add(source);
    }
    this.fragileCycles = cycles.filter((cycle) => cycle.some((member) => this.victims.has(member)));
    this.relevant = reachable(this.victims, reversed(graph.nodes, successors));
    for (const { source, name, file } of doubtful) {
      if (this.relevant.has(source.children.get(name) ?? source)) this.filesAtRisk.add(file);
    }
    this.bystanders = [
      ...new Set(doubtful.filter(({ source }) => this.relevant.has(source)).map(({ reader }) => reader)),
    ];
  }

  mayLack(reader: Node, source: Node, name: string): boolean {
    const { early, sure } = this.#namesOf(source);
    return !(this.#inCycle(reader, source) ? early : sure).has(name);
  }

  /** The watched names that a module has once it has finished, if no cycle gets in its way. */
  provided(node: Node): ReadonlySet<string> {
    return this.#provided.get(node) ?? new Set();
  }

  /** The watched names that a star import of the finished module brings. */
  exported(node: Node): string[] {
    const listed = this.graph.listedNames(node);
    return listed ? listed.filter((name) => this.watched.has(name)) : [...this.provided(node)].filter(isPublic);
  }

  /** A program's functions read the globals of `__main__`, not those of its importable self. */
  sourceOf(reader: Node, { module, as }: EventOf<"read">): Node {
    return as === "global" && module.path === reader.path ? reader : this.graph.nodeOf(module);
  }

  #inCycle(a: Node, b: Node): boolean {
    return this.#cycleOf.get(a) === this.#cycleOf.get(b);
  }

  #readsOf(reader: Node): Read[] {
    const reads: Read[] = [];
    for (const event of flatten(reader.events)) {
      if (event.kind !== "read" && event.kind !== "importName" && event.kind !== "importAll") continue;
      const file = event.trace.at(-1)?.file;
      const source = event.kind === "read" ? this.sourceOf(reader, event) : this.graph.nodeOf(event.module);
      if (event.kind !== "importAll") {
        const hasFallback = event.kind === "importName" && !!event.submodule;
        reads.push({ reader, source, name: event.name, file, hasFallback });
        continue;
      }
      append(this.#starImporters, source, reader);
      this.filesAtRisk.add(file);
      for (const name of this.graph.listedNames(source) ?? [])
        reads.push({ reader, source, name, file, hasFallback: false });
    }
    return reads;
  }

  #namesOf(node: Node): Names {
    let names = this.#names.get(node);
    if (names) return names;
    names = { early: new Set(INITIAL_NAMES), sure: new Set(INITIAL_NAMES) };
    this.#names.set(node, names);
    let exposed = false;
    for (const event of node.events) {
      exposed ||= this.#entersCycle(node, event);
      if (event.kind !== "bind") continue;
      names.sure.add(event.name);
      if (!exposed) names.early.add(event.name);
    }
    return names;
  }

  #entersCycle(node: Node, event: LoadEvent): boolean {
    return flatten([event]).some((inner) => {
      if (!("trace" in inner)) return false;
      const modules = inner.kind === "import" ? targetsOf(inner) : [inner.module];
      if (inner.kind === "importName" && inner.submodule) modules.push(inner.submodule);
      return inner.kind === "importAll" || modules.some((module) => this.#inCycle(node, this.graph.nodeOf(module)));
    });
  }

  #findProvidedNames(): void {
    for (const node of this.graph.nodes) {
      const names = new Set([...node.patched].filter((name) => this.watched.has(name)));
      // `from . import built` in `__init__.py` shows that a submodule exists which is not on disk.
      const unseenSubmodules = new Set<string>();
      for (const event of flatten(node.events)) {
        if (event.kind === "bind" && this.watched.has(event.name)) names.add(event.name);
        else if (event.kind === "unbind") names.delete(event.name);
        else if (event.kind === "importName" && !event.isFrameworks && event.module.path === node.module?.path) {
          if (!event.submodule && !names.has(event.name)) unseenSubmodules.add(event.name);
        }
      }
      for (const name of unseenSubmodules) names.delete(name);
      this.#provided.set(node, names);
    }

    const changed = new Set(this.#starImporters.keys());
    for (const source of changed) {
      changed.delete(source);
      const exported = this.exported(source);
      for (const importer of this.#starImporters.get(source) ?? []) {
        const names = this.#provided.get(importer) ?? new Set();
        const before = names.size;
        for (const name of exported) names.add(name);
        if (names.size > before) changed.add(importer);
      }
    }
  }
}
