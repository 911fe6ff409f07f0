/** Turns load events into the steps that a replay has to take. */
import type { LoadEvent } from "../../../model/python/events.js";
import { BUILTINS } from "../../../libraries/python/standard-library/builtin-names.js";
import { flatten, takesNamesFrom, targetsOf, type EventOf } from "./events.js";
import type { Node } from "./module-graph.js";
import { isPublic, type Risks } from "./risks.js";

export interface StarImport {
  kind: "importAll";
  event: EventOf<"importAll">;
  source: Node;
  /** The watched names that it brings if the source has finished. */
  exported: ReadonlySet<string>;
  /** The watched names that it copies, if they are there, while the source has no `__all__`. */
  candidates: string[];
  /** What `__all__` holds in the end, if that is known. */
  listed?: string[];
  /** `__all__` is written once, so it never holds anything else. */
  isFixed: boolean;
}

export interface Sequence {
  actions: Action[];
  /** For each action, the index of the node that it imports, or -1. Most imports find their module loaded already. */
  targets: Int32Array;
}

export interface Block extends Sequence {
  /** The watched names that it binds if it runs to its end. */
  binds: string[];
}

export interface Attempt {
  kind: "try";
  body: Block;
  otherwise: Block;
  handlers: (Block & { catches: string[]; raises: boolean })[];
}

export type ModuleAction =
  | { kind: "import"; event: EventOf<"import">; target: Node }
  | { kind: "importName"; event: EventOf<"importName">; source: Node; submodule?: Node }
  | { kind: "read"; event: EventOf<"read">; source: Node }
  | StarImport;

export type Action = ModuleAction | Attempt | EventOf<"bind" | "unbind">;

export class Plan {
  readonly #sequences: (Sequence | undefined)[] = [];

  constructor(readonly risks: Risks) {}

  sequenceOf(node: Node): Sequence {
    return (this.#sequences[node.index] ??= this.#convertAll(node, [
      ...[...node.patched].map((name): LoadEvent => ({ kind: "bind", name })),
      ...node.events,
    ]));
  }

  #convertAll(node: Node, events: readonly LoadEvent[]): Sequence {
    const imported = new Set<Node>();
    const actions = events
      .flatMap((event, position) => this.#convert(node, event, events[position + 1]))
      .filter((action) => {
        if (action.kind !== "import") return true;
        if (imported.has(action.target)) return false;
        if (!action.event.conditional) imported.add(action.target);
        return true;
      });
    return {
      actions,
      targets: Int32Array.from(actions, (action) => (action.kind === "import" ? action.target.index : -1)),
    };
  }

  #convert(node: Node, event: LoadEvent, next: LoadEvent | undefined): Action | Action[] {
    const { risks } = this;
    const { graph } = risks;
    switch (event.kind) {
      case "patch":
        return [];
      case "bind":
      case "unbind":
        return risks.watched.has(event.name) ? event : [];
      case "import":
        return targetsOf(event)
          .flatMap((module) => {
            // `import a.b` also fetches `a`, which loads it again if it failed after loading `a.b`.
            const top = event.modules[0];
            return top && module.name.startsWith(`${top.name}.`) && !takesNamesFrom(next, module)
              ? [module, top]
              : module;
          })
          .map((module) => graph.nodeOf(module))
          .filter((target) => risks.relevant.has(target))
          .map((target) => ({ kind: "import", event, target }));
      case "importName": {
        const source = graph.nodeOf(event.module);
        const submodule = event.submodule && graph.nodeOf(event.submodule);
        return this.#matters(node, source, event.name) ? { kind: "importName", event, source, submodule } : [];
      }
      case "read": {
        if (event.as === "global" && BUILTINS.has(event.name)) return [];
        const source = risks.sourceOf(node, event);
        return this.#matters(node, source, event.name) ? { kind: "read", event, source } : [];
      }
      case "importAll":
        return this.#starImport(event, graph.nodeOf(event.module));
      case "try":
        return {
          kind: "try",
          body: this.#block(node, event.body),
          otherwise: this.#block(node, event.otherwise),
          handlers: event.handlers.map(({ catches, raises, events }) => ({
            catches,
            raises,
            ...this.#block(node, events),
          })),
        };
    }
  }

  #matters(reader: Node, source: Node, name: string): boolean {
    const { risks } = this;
    return risks.relevant.has(source.children.get(name) ?? source) && risks.mayLack(reader, source, name);
  }

  #block(node: Node, events: readonly LoadEvent[]): Block {
    const { risks } = this;
    const binds = flatten(events).flatMap((event) => {
      if (event.kind === "importAll") return risks.exported(risks.graph.nodeOf(event.module));
      return event.kind === "bind" && risks.watched.has(event.name) ? event.name : [];
    });
    return { ...this.#convertAll(node, events), binds };
  }

  #starImport(event: EventOf<"importAll">, source: Node): StarImport {
    const { risks } = this;
    const { graph, watched } = risks;
    const exported = new Set(risks.exported(source));
    const submodules = [...source.children.keys()].filter((name) => watched.has(name));
    const copied = [...risks.provided(source), ...submodules].filter(isPublic);
    const text = source.module?.file && graph.workspace.read(source.module.file);
    return {
      kind: "importAll",
      event,
      source,
      exported,
      candidates: [...new Set([...copied, ...exported])],
      listed: graph.listedNames(source),
      isFixed: text?.match(/\b__all__\b/g)?.length === 1,
    };
  }
}
