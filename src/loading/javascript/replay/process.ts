/** How far each module of a replay has got, and what its variables were left holding. */
import type { Step } from "../../../model/finding.js";
import type { Variable } from "../../../model/javascript/events.js";
import type { Unset } from "./dialects.js";
import type { Node } from "./module-graph.js";
import type { Import, ModulePlan, Plan } from "./plan.js";

export const NOT_STARTED = -1;
export const FINISHED = 2 ** 30;

/** One module's load. */
export interface Frame {
  readonly module: ModulePlan;
  readonly parent?: Frame;
  /** The parent's import that started it. */
  readonly via?: Import;
  /** The number of its actions that are done, or `FINISHED`. */
  position: number;
  /** A module was given it before it finished. */
  isExposed: boolean;
  /** It tested a value that was missing, and so may have gone another way than its timeline does. */
  hasDiverged: boolean;
}

/** From the module that is running up to the entry point. */
export function stackOf(frame: Frame): Frame[] {
  const frames: Frame[] = [];
  for (let outer: Frame | undefined = frame; outer; outer = outer.parent) frames.push(outer);
  return frames;
}

/** A moment at which a cycle kept a module from having what it needed. */
export interface Blame {
  /** The module that was loading. */
  frame: Frame;
  /** The unfinished module that it needed, if it was one that had started. */
  blocker: Node | undefined;
  trace: Step[];
}

/** A module as an import found it, unfinished. */
export interface Snapshot extends Blame {
  position: number;
}

export interface ModuleObject {
  kind: "module";
  node: Node;
  snapshot?: Snapshot;
  /** It is a copy, with only the names that the snapshot had. */
  isFrozen?: boolean;
}

export interface Missing {
  kind: "missing";
  unset: Unset;
  source: Node;
  name: string;
  blame: Blame;
  /** The variable that a `ReferenceError` names, if that is not the one in the source. */
  reportedAs?: string;
  /** It was already missing when a variable took it. */
  isCopy?: boolean;
}

/** Any other value is what it would be without a cycle, or is not known. */
export type Held = ModuleObject | Missing;

export class Process {
  readonly snapshots = new Map<Import, Snapshot>();
  /** Unfinished modules that another module has been given. */
  exposed = 0;
  /** Something will stay wrong after its cycle has finished. */
  isScarred = false;
  readonly #frames: (Frame | undefined)[];
  /** By module, and then by name. */
  readonly #held = new Map<string, Map<string, Held>>();

  constructor(
    readonly plan: Plan,
    /** Any function may have been replaced. */
    readonly hasMocks = false,
  ) {
    this.#frames = new Array<Frame | undefined>(plan.graph.nodes.length);
  }

  start(module: ModulePlan, parent?: Frame, via?: Import): Frame {
    const frame = { module, parent, via, position: 0, isExposed: false, hasDiverged: false };
    return (this.#frames[module.node.index] = frame);
  }

  finish(frame: Frame): void {
    frame.position = FINISHED;
    if (frame.isExposed) this.exposed--;
  }

  /** Of every module that has started. */
  get frames(): Frame[] {
    return this.#frames.filter((frame) => frame !== undefined);
  }

  frameOf(node: Node): Frame | undefined {
    return this.#frames[node.index];
  }

  planOf(node: Node): ModulePlan {
    return this.frameOf(node)?.module ?? this.plan.planOf(node);
  }

  positionOf(node: Node): number {
    return this.frameOf(node)?.position ?? NOT_STARTED;
  }

  heldIn({ module, name }: Variable): Held | undefined {
    return this.#held.get(module.path)?.get(name);
  }

  hold({ module, name }: Variable, held: Held | undefined): void {
    const names = this.#held.get(module.path);
    if (!held) names?.delete(name);
    else if (names) names.set(name, held);
    else this.#held.set(module.path, new Map<string, Held>().set(name, held));
    this.isScarred ||= held?.kind === "missing" || held?.snapshot !== undefined;
  }
}
