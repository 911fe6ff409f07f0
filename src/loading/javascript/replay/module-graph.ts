import { remember } from "../../../model/cache.js";
import { reachable, reversed, stronglyConnected } from "../../../model/graph.js";
import type { JavaScriptEvent } from "../../../model/javascript/events.js";
import type { JavaScriptFacts, StaticImport } from "../../../model/javascript/facts.js";
import type { Host } from "../../../model/javascript/hosts.js";
import type { ProjectModule } from "../../../model/modules.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { linkerOf, type Linker } from "../../../evaluator/javascript/linking.js";
import type { Unit } from "../../cycles.js";
import { linksOf, timelineWhenImported, timelineWhenRun, type Links } from "./load-records.js";

export interface Node extends Unit {
  readonly index: number;
  readonly module: ProjectModule;
  /** Reading them may parse the file, and ties the whole replay to its text. */
  readonly facts: JavaScriptFacts;
  readonly links: Links;
  /** The static imports that the compiler keeps. */
  readonly imports: { statement: StaticImport; target: Node }[];
  /** Those that one host keeps, whatever the compiler does. */
  readonly hostImports: { statement: StaticImport; target: Node; host: Host }[];
  /** What any `require` or `import defer` in it names, whether or not that runs at load. */
  readonly required: Node[];
  readonly dynamic: Node[];
}

class ModuleNode implements Node {
  readonly name: string;
  readonly module: ProjectModule;
  readonly links: Links;
  readonly imports = [];
  readonly hostImports = [];
  readonly required = [];
  readonly dynamic = [];

  constructor(
    private readonly workspace: Workspace,
    readonly path: string,
    readonly index: number,
  ) {
    this.name = path;
    this.module = javascriptLayout(workspace).moduleOf(path);
    this.links = linksOf(workspace, path);
  }

  get facts(): JavaScriptFacts {
    return javascriptFacts(this.workspace, this.path);
  }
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
  readonly #timelines = new Map<string, readonly JavaScriptEvent[]>();
  readonly #cycles = new Map<Node, Node[]>();

  constructor(readonly workspace: Workspace) {
    this.linker = linkerOf(workspace);
    for (const file of javascriptLayout(workspace).files) this.#nodeOf(file);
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

  timelineOf({ path }: Node, isMain = false): readonly JavaScriptEvent[] {
    const find = () => (isMain ? timelineWhenRun : timelineWhenImported)(this.workspace, path).events;
    return isMain ? find() : remember(this.#timelines, path, find);
  }

  #nodeOf(path: string): Node {
    return (
      this.#byPath.get(path) ??
      remember(this.#byPath, path, () => {
        const node = new ModuleNode(this.workspace, path, this.nodes.length);
        this.nodes.push(node);
        return node;
      })
    );
  }

  #link(node: Node): void {
    const { statements } = this.linker.tableOf(node.module);
    const edge = (position: number, target: string) => ({
      statement: statements[position] as StaticImport,
      target: this.#nodeOf(target),
    });
    for (const [position, target] of node.links.imports) node.imports.push(edge(position, target));
    for (const [position, target, host] of node.links.hostImports)
      node.hostImports.push({ ...edge(position, target), host });
    for (const [how, target] of node.links.others) node[how].push(this.#nodeOf(target));
  }
}
