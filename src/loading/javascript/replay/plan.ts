/** Turns each module's imports and timeline into the steps of a replay, for one host. */
import type { Step } from "../../../model/finding.js";
import { append } from "../../../model/graph.js";
import type { JavaScriptEvent, JavaScriptEventOf, Variable } from "../../../model/javascript/events.js";
import type { StaticImport } from "../../../model/javascript/facts.js";
import type { Host } from "../../../model/javascript/hosts.js";
import type { ModuleTable } from "../../../evaluator/javascript/linking.js";
import { dialectOf, type Dialect } from "./dialects.js";
import type { ModuleGraph, Node } from "./module-graph.js";

export interface Import {
  kind: "import";
  target: Node;
  /** Among its module's actions. */
  position: number;
  trace: Step[];
  statement?: StaticImport;
  isDynamic: boolean;
  conditional: boolean;
  caught: boolean;
}

export interface Use {
  kind: "use";
  event: JavaScriptEventOf<"use">;
  subject: Node;
}

/** `link` ends a module's static imports, where it waits for those that await. */
export type Action = Import | Use | { kind: "rebind"; variable: Variable } | { kind: "await" | "link" };

/** A module's actions. Whatever else it does is dated by the number of actions that come before it. */
export interface ModulePlan {
  readonly node: Node;
  readonly dialect: Dialect;
  readonly table: ModuleTable;
  readonly actions: Action[];
  readonly imports: Map<StaticImport, Import>;
  /** The first import of each specifier. */
  readonly specifiers: Map<string, Import>;
  readonly boundAt: Map<string, number>;
  /** When each version of `module.exports` gains each property. */
  readonly exportedAt: Map<string, { version: number; position: number }[]>;
  readonly replacedAt: number[];
  /** What it has at which time cannot be known. */
  isOpaque: boolean;
}

type Item = JavaScriptEvent | { kind: "static"; offset: number; statement: StaticImport; target: Node; host?: Host };

export class Plan {
  readonly #modules: (ModulePlan | undefined)[] = [];

  constructor(
    readonly graph: ModuleGraph,
    readonly host: Host,
  ) {}

  planOf(node: Node): ModulePlan {
    return (this.#modules[node.index] ??= this.#build(node, false));
  }

  mainPlanOf(node: Node): ModulePlan {
    return this.#build(node, true);
  }

  /** For a module that a test replaces: it loads nothing, and any name may be in it. */
  stubOf(node: Node): ModulePlan {
    return { ...this.#empty(node), isOpaque: true };
  }

  #empty(node: Node): ModulePlan {
    const { graph } = this;
    return {
      node,
      dialect: dialectOf(graph.workspace, node.path, this.host),
      table: graph.linker.tableOf(node.module),
      actions: [],
      imports: new Map(),
      specifiers: new Map(),
      boundAt: new Map(),
      exportedAt: new Map(),
      replacedAt: [],
      isOpaque: node.links.isBroken,
    };
  }

  #build(node: Node, isMain: boolean): ModulePlan {
    const { graph } = this;
    const module = this.#empty(node);
    const kept = [...node.imports, ...node.hostImports.filter(({ host }) => host === this.host)];
    const statics = [...new Map(kept.map((each) => [each.statement, each])).values()]
      .map((each): Item => ({ kind: "static", offset: each.statement.start, ...each }))
      .sort((a, b) => a.offset - b.offset);
    const timeline = graph.timelineOf(node, isMain);
    if (module.dialect.isCompiled) {
      // Functions come first in a timeline, and this puts them back where they are declared.
      for (const item of [...statics, ...timeline].sort((a, b) => a.offset - b.offset)) this.#add(module, item);
    } else {
      for (const item of statics) this.#add(module, item);
      module.actions.push({ kind: "link" });
      for (const item of timeline) this.#add(module, item);
    }
    return module;
  }

  #add(module: ModulePlan, item: Item): void {
    const { actions, node } = module;
    const position = actions.length;
    switch (item.kind) {
      case "static": {
        const { statement, target } = item;
        const trace = [{ file: node.path, span: statement.specifierSpan, label: "" }];
        const isKept =
          item.host !== undefined ||
          !node.links.onlyForMetadata.some((at) => module.table.statements[at] === statement) ||
          module.dialect.emitsMetadata;
        if (isKept === false) return;
        const manner = { isDynamic: false, conditional: !isKept, caught: false };
        const action: Import = { kind: "import", target, position, statement, trace, ...manner };
        actions.push(action);
        module.imports.set(statement, action);
        if (!module.specifiers.has(statement.specifier)) module.specifiers.set(statement.specifier, action);
        return;
      }
      case "require": {
        const { trace, isDynamic, conditional, caught } = item;
        const target = this.graph.at(item.module.path);
        if (target) actions.push({ kind: "import", target, position, trace, isDynamic, conditional, caught });
        return;
      }
      case "use": {
        const subject = this.graph.at(item.module.path);
        if (subject && this.#matters(module, subject, item)) actions.push({ kind: "use", event: item, subject });
        return;
      }
      case "bind":
        if (!module.boundAt.has(item.name)) module.boundAt.set(item.name, position);
        return;
      case "export":
        append(module.exportedAt, item.name, { version: item.version, position });
        return;
      case "replace":
        module.replacedAt.push(position);
        module.isOpaque ||= item.conditional;
        return;
      case "await":
      case "rebind":
        actions.push(item);
    }
  }

  /** What a module takes from an import that leads to no cycle is complete, and so is a hoisted function. */
  #matters({ node, table, imports }: ModulePlan, subject: Node, { variable }: JavaScriptEventOf<"use">): boolean {
    if (!this.graph.relevant.has(node)) return false;
    const imported = subject === node && variable !== undefined ? table.imports.get(variable) : undefined;
    const target = imported && imports.get(imported.statement)?.target;
    return !target || (this.graph.relevant.has(target) && !this.#hoists(target, imported.binding.imported));
  }

  #hoists({ module }: Node, name: string): boolean {
    const { exports, declarations } = this.graph.linker.tableOf(module);
    const entry = exports.get(name);
    const isFunction = entry !== undefined && "local" in entry && declarations.get(entry.local) === "function";
    return isFunction && dialectOf(this.graph.workspace, module.path, this.host).hoistsFunctions;
  }
}
