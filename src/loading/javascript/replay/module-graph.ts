import { remember } from "../../../model/cache.js";
import { reachable, reversed, stronglyConnected } from "../../../model/graph.js";
import type { JavaScriptEvent } from "../../../model/javascript/events.js";
import type { JavaScriptFacts, StaticImport } from "../../../model/javascript/facts.js";
import type { Host } from "../../../model/javascript/hosts.js";
import type { ProjectModule } from "../../../model/modules.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { javascriptInterpreter } from "../../../evaluator/javascript/interpreter.js";
import { linkerOf, type Linker } from "../../../evaluator/javascript/linking.js";
import type { Unit } from "../../cycles.js";
import { hostImportsOf } from "./host-imports.js";

export interface Node extends Unit {
  readonly index: number;
  readonly module: ProjectModule;
  readonly facts: JavaScriptFacts;
  /** The static imports that the compiler keeps. */
  readonly imports: { statement: StaticImport; target: Node }[];
  /** Those that one host keeps, whatever the compiler does. */
  readonly hostImports: { statement: StaticImport; target: Node; host: Host }[];
  /** What any `require` or `import defer` in it names, whether or not that runs at load. */
  readonly required: Node[];
  readonly dynamic: Node[];
}

/** The project's modules, and what each may load. Nothing is evaluated to build it. */
export class ModuleGraph {
  readonly nodes: Node[] = [];
  readonly linker: Linker;
  /** Groups of modules that may load each other. */
  readonly cycles: Node[][];
  /** The modules that may lead to such a group. No other can meet an unfinished module. */
  readonly relevant: Set<Node>;
  readonly #byPath = new Map<string, Node>();
  readonly #cycles = new Map<Node, Node[]>();

  constructor(readonly workspace: Workspace) {
    this.linker = linkerOf(workspace);
    const layout = javascriptLayout(workspace);
    for (const file of layout.files) this.#nodeOf(layout.moduleOf(file));
    for (const node of this.nodes) this.#link(node);

    const atOnce = ({ imports, hostImports, required }: Node) => [
      ...[...imports, ...hostImports].map(({ target }) => target),
      ...required,
    ];
    this.cycles = stronglyConnected(this.nodes, atOnce).filter((group) => group.length > 1);
    for (const cycle of this.cycles) for (const member of cycle) this.#cycles.set(member, cycle);
    const importers = reversed(this.nodes, (node) => [...atOnce(node), ...node.dynamic]);
    this.relevant = reachable(this.cycles.flat(), importers);
  }

  at(path: string): Node | undefined {
    return this.#byPath.get(path);
  }

  allAt(paths: readonly string[]): Node[] {
    return paths.flatMap((path) => this.at(path) ?? []);
  }

  cycleOf(node: Node): Node[] | undefined {
    return this.#cycles.get(node);
  }

  timelineOf({ module }: Node, isMain = false): readonly JavaScriptEvent[] {
    const interpreter = javascriptInterpreter(this.workspace);
    return (isMain ? interpreter.loadAsMain(module) : interpreter.load(module)).timeline;
  }

  #nodeOf(module: ProjectModule): Node {
    return remember(this.#byPath, module.path, () => {
      const { path } = module;
      const facts = javascriptFacts(this.workspace, path);
      const node = {
        path,
        name: path,
        index: this.nodes.length,
        module,
        facts,
        imports: [],
        hostImports: [],
        required: [],
        dynamic: [],
      };
      this.nodes.push(node);
      return node;
    });
  }

  #link(node: Node): void {
    for (const statement of this.linker.runtimeImports(node.module)) {
      const target = this.linker.targetOf(node.module, statement.specifier);
      if (target) node.imports.push({ statement, target: this.#nodeOf(target) });
    }
    for (const [statement, host] of hostImportsOf(this.workspace, node.module)) {
      const target = this.linker.targetOf(node.module, statement.specifier);
      if (target) node.hostImports.push({ statement, target: this.#nodeOf(target), host });
    }
    for (const { specifier, isDeferred } of this.linker.keptImports(node.module)) {
      const target = isDeferred && this.linker.targetOf(node.module, specifier);
      if (target) node.required.push(this.#nodeOf(target));
    }
    const inStatements = new Set(node.facts.imports.map(({ specifierSpan }) => specifierSpan.start));
    for (const { specifier, how, start } of node.facts.specifiers) {
      if (inStatements.has(start)) continue;
      const found = javascriptLayout(this.workspace).resolve(node.path, specifier, how === "require" ? how : "import");
      if (found && "module" in found) node[how === "require" ? "required" : "dynamic"].push(this.#nodeOf(found.module));
    }
  }
}
