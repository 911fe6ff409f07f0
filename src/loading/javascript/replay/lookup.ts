/** What a variable or a module's property holds at one moment of a replay. */
import { posix } from "node:path";
import type { Step } from "../../../model/finding.js";
import { exportVariable } from "../../../model/javascript/events.js";
import { DEFAULT_LOCAL, WHOLE_MODULE } from "../../../model/javascript/facts.js";
import { UNKNOWN_NAMES } from "../../../model/values.js";
import type { Unset } from "./dialects.js";
import type { Node } from "./module-graph.js";
import type { Import, ModulePlan } from "./plan.js";
import {
  FINISHED,
  NOT_STARTED,
  type Blame,
  type Frame,
  type Held,
  type Missing,
  type ModuleObject,
  type Process,
  type Snapshot,
} from "./process.js";

/** What tsc calls the variable that holds a required module. */
export function compiledName(specifier: string): string {
  return `${posix.basename(specifier).replace(/^\d/, "_$&").replace(/\W/g, "_")}_1`;
}

function versionAt({ replacedAt }: ModulePlan, position: number): number {
  let version = 0;
  for (const replaced of replacedAt) if (replaced <= position) version++;
  return version;
}

/** It is the empty object that a CommonJS module starts with, which that module then replaces. */
export function isStale(module: ModulePlan, snapshot: Snapshot | undefined): snapshot is Snapshot {
  return !!snapshot && !module.isOpaque && module.replacedAt.length > 0 && versionAt(module, snapshot.position) === 0;
}

/** The reads of one expression. */
export class Lookup {
  /** The last unfinished module that the read went through. */
  #blocker: Node | undefined;

  constructor(
    private readonly process: Process,
    private readonly frame: Frame,
    private readonly trace: Step[],
  ) {}

  /** What `require` gives now. */
  required(node: Node): Held | undefined {
    const position = this.process.positionOf(node);
    if (position === NOT_STARTED) return undefined;
    const { frame, trace } = this;
    const snapshot = position === FINISHED ? undefined : { frame, blocker: node, trace, position };
    return { kind: "module", node, snapshot };
  }

  variable(owner: Node, name: string): Held | undefined {
    const { process } = this;
    const module = process.planOf(owner);
    const { table, dialect } = module;
    this.#passThrough(owner);
    const imported = table.imports.get(name);
    if (!imported) {
      const isOwn = owner === this.frame.module.node;
      const isProperty = dialect.isCompiled && table.exports.has(name) && table.declarations.get(name) === "lexical";
      const unset = isOwn ? undefined : this.#unset(module, name, isProperty ? "undefined" : dialect.local);
      return unset ?? process.heldIn({ module: owner.module, name });
    }
    const { statement, binding } = imported;
    const action = module.imports.get(statement);
    if (!action) return undefined;
    if (this.#isPending(module, action)) {
      const isRenamed = dialect.isCompiled && binding.imported !== WHOLE_MODULE;
      const reportedAs = isRenamed ? compiledName(statement.specifier) : undefined;
      const unset = dialect.isCompiled ? dialect.local : "either";
      return owner === this.frame.module.node ? undefined : { ...this.#missing(owner, name, unset), reportedAs };
    }
    const isFrozen = dialect.copiesNamespaces && statement.form === "import";
    return this.#imported(action, binding.imported, isFrozen && binding.imported === WHOLE_MODULE);
  }

  member(object: ModuleObject, name: string): Held | undefined {
    let [node, wanted] = [object.node, name];
    if (!this.process.planOf(node).table.isEsm) return this.#property(object, name);
    for (const seen = new Set<Import>(); ;) {
      const owner = this.#ownerOf(node, wanted);
      if (!owner || "kind" in owner) return owner;
      const module = this.process.planOf(owner);
      const step = this.process.plan.graph.linker.stepOf(owner.module, wanted);
      if (!step || module.isOpaque) return undefined;
      if ("local" in step) return this.#declared(module, step.local, wanted);
      const action = module.specifiers.get(step.specifier);
      if (!action || seen.has(action)) return undefined;
      if (this.#isPending(module, action)) return this.#missing(owner, wanted, "undefined");
      if (step.imported === WHOLE_MODULE || !this.process.planOf(action.target).table.isEsm)
        return this.#imported(action, step.imported, false);
      seen.add(action);
      [node, wanted] = [action.target, step.imported];
    }
  }

  #imported(action: Import, name: string, isFrozen: boolean): Held | undefined {
    const { target } = action;
    const object: ModuleObject = {
      kind: "module",
      node: target,
      snapshot: this.process.snapshots.get(action),
      isFrozen,
    };
    if (name === WHOLE_MODULE) return object;
    const { table, exportedAt } = this.process.planOf(target);
    const isWhole = name === "default" && !table.isEsm && !exportedAt.has(name) && !exportedAt.has("__esModule");
    return isWhole ? object : this.member(object, name);
  }

  #declared(module: ModulePlan, local: string, exported: string): Held | undefined {
    const { dialect, node, table } = module;
    const kind = table.declarations.get(local);
    if (kind === "constEnum" && this.frame.module.dialect.inlinesConstEnums) return undefined;
    if (kind === "function" && !dialect.hoistsFunctions && this.#isUnbound(module, local))
      return this.#missing(node, exported, "undefined");
    // esbuild declares the default export with `var` when it writes CommonJS.
    const isVar = local === DEFAULT_LOCAL && dialect.copiesStars;
    const asDefault = local === DEFAULT_LOCAL ? dialect.exportedDefault : undefined;
    const unset = this.#unset(module, local, isVar ? "undefined" : (asDefault ?? dialect.exported));
    return unset ? { ...unset, name: exported } : this.process.heldIn({ module: node.module, name: local });
  }

  #unset(module: ModulePlan, name: string, lexical: Unset): Missing | undefined {
    const kind = module.table.declarations.get(name) ?? "lexical";
    if (kind === "enum" && module.dialect.inlinesEnums) return undefined;
    if (kind === "function" || kind === "type" || !this.#isUnbound(module, name)) return undefined;
    return this.#missing(module.node, name, kind === "lexical" || kind === "class" ? lexical : "undefined");
  }

  /** A name that the module never binds is no cycle's fault. */
  #isUnbound({ node, dialect, boundAt, isOpaque }: ModulePlan, name: string): boolean {
    const position = this.process.positionOf(node);
    // Then it is loaded in a way that the replay has not seen.
    if (position === NOT_STARTED && (dialect.copiesStars || this.process.exposed === 0)) return false;
    return !isOpaque && position < (boundAt.get(name) ?? NOT_STARTED);
  }

  #isPending({ node, dialect }: ModulePlan, action: Import): boolean {
    const position = this.process.positionOf(node);
    return dialect.copiesStars && position !== NOT_STARTED && position <= action.position;
  }

  /** The module that has the name among its own exports, at the end of the `export *` statements that bring it. */
  #ownerOf(start: Node, name: string): Node | Missing | undefined {
    const { process } = this;
    const { linker } = process.plan.graph;
    let missing: Missing | undefined;
    const pending = new Map<Node, Snapshot | undefined>([[start, undefined]]);
    for (const [node, snapshot] of pending) {
      const module = process.planOf(node);
      this.#passThrough(node);
      if (module.table.exports.has(name)) return node;
      for (const statement of linker.starsOffering(node.module, name)) {
        const action = module.imports.get(statement);
        if (!action || pending.has(action.target)) continue;
        if (snapshot && snapshot.position <= action.position)
          missing ??= this.#missing(node, name, "undefined", snapshot);
        else if (this.#isPending(module, action)) missing ??= this.#missing(node, name, "undefined");
        else pending.set(action.target, module.dialect.copiesStars ? process.snapshots.get(action) : undefined);
      }
    }
    return missing;
  }

  #property({ node, snapshot, isFrozen }: ModuleObject, name: string): Held | undefined {
    const { process } = this;
    const module = process.planOf(node);
    if (module.isOpaque || process.positionOf(node) === NOT_STARTED) return undefined;
    this.#passThrough(node);
    const version = versionAt(module, snapshot?.position ?? FINISHED);
    const now = isFrozen && snapshot ? snapshot.position : process.positionOf(node);
    const writtenAt = (key: string) => module.exportedAt.get(key)?.find((write) => write.version === version)?.position;
    const isWritten = (key: string) => (writtenAt(key) ?? Infinity) <= now;
    if (isWritten(UNKNOWN_NAMES) || name in Object.prototype) return undefined;
    if (!isWritten(name) && (writtenAt(name) !== undefined || isStale(module, snapshot))) {
      const isLasting = isFrozen === true || isStale(module, snapshot);
      return this.#missing(node, name, "undefined", isLasting ? snapshot : undefined);
    }
    const isLatest = version === module.replacedAt.length;
    return isLatest ? process.heldIn({ module: node.module, name: exportVariable(name) }) : undefined;
  }

  #passThrough(node: Node): void {
    const position = this.process.positionOf(node);
    if (position !== NOT_STARTED && position !== FINISHED && node !== this.frame.module.node) this.#blocker = node;
  }

  #missing(source: Node, name: string, unset: Unset, earlier?: Blame): Missing {
    const blame = earlier ?? { frame: this.frame, blocker: this.#blocker, trace: this.trace };
    return { kind: "missing", unset, source, name, blame };
  }
}
