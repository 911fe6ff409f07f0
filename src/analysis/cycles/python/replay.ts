/** Runs load events as CPython's import machinery would. Each module is a generator, so depth costs no stack. */
import type { Step } from "../../../model/finding.js";
import { UNKNOWN_NAMES } from "../../../model/values.js";
import type { Ring } from "../rings.js";
import { isDeferrable, type ModuleEvent } from "./events.js";
import { exceptionFor, handlerFor, type Exception } from "./exceptions.js";
import { isPublic } from "./exposure.js";
import type { Node } from "./module-graph.js";
import type { Action, Attempt, ModuleAction, Plan, StarImport } from "./plan.js";
import type { Cause, Doubt, ModuleObject, SysModules } from "./sys-modules.js";

export interface Failure extends Cause {
  exception: Exception;
  read: Step;
}

/** Yields each module that it needs to have loaded, and is told how that went. */
type Execution = Generator<Node, Failure | undefined, Failure | undefined>;

interface Frame {
  object: ModuleObject;
  execution: Execution;
  /** The import that it is waiting for. */
  event?: ModuleEvent;
}

/** A module that fails is loaded again by its next importer, which can take exponential time. */
const MAX_WORK = 1_000_000;

export class Replay {
  /** Failures that nothing would catch, on paths that may not be taken. */
  readonly possibleFailures: Failure[] = [];
  /** Grows with the time spent, but is the same on every machine. */
  work = 0;

  readonly #frames: Frame[] = [];
  readonly #doubts: Doubt[] = [];
  readonly #attempts: Attempt[] = [];

  constructor(
    readonly plan: Plan,
    readonly modules: SysModules,
  ) {}

  /** Imports a module or runs a program. Returns the exception that escapes, if a cycle causes one. */
  run(node: Node): Failure | undefined {
    const start = this.#import(node);
    let failure: Failure | undefined;
    while (this.work < MAX_WORK) {
      const frame = this.#frames.at(-1);
      const step = (frame?.execution ?? start).next(failure);
      failure = step.done ? step.value : undefined;
      if (!step.done) {
        const object = this.modules.create(step.value);
        const actions = this.plan.actionsOf(step.value);
        this.work += 1 + actions.length / 20;
        this.#frames.push({ object, execution: this.#execute(actions, object) });
      } else if (frame) {
        frame.object.status = failure ? "failed" : "loaded";
        frame.object.failure = failure;
        this.#frames.pop();
      } else {
        return failure;
      }
    }
    return undefined;
  }

  *#import(node: Node): Execution {
    if (this.modules.has(node)) return undefined;
    const failure = node.parent && !this.modules.has(node.parent) ? yield* this.#import(node.parent) : undefined;
    return failure ?? (this.modules.has(node) ? undefined : yield node);
  }

  *#execute(actions: Action[], self: ModuleObject): Execution {
    for (const action of actions) {
      let failure: Failure | undefined;
      if (action.kind === "bind") self.names.add(action.name);
      else if (action.kind === "unbind") self.names.delete(action.name);
      else if (action.kind === "try") failure = yield* this.#attempt(action, self);
      else if (action.kind === "import" && this.modules.has(action.target)) continue;
      else if (!action.event.conditional) failure = yield* this.#perform(action, self);
      else {
        const at = isDeferrable(action.event) ? undefined : action.event.trace[0];
        yield* this.#maybe({ at }, this.#perform(action, self));
      }
      if (failure) return failure;
    }
    return undefined;
  }

  /** Takes a path if that does no harm. Otherwise it carries on as if the path were not taken. */
  *#maybe(doubt: Doubt, execution: Execution): Execution {
    const { mark } = this.modules;
    const outer = this.#doubts.at(-1);
    this.#doubts.push(outer && !outer.at ? outer : doubt);
    const failure = yield* execution;
    this.#doubts.pop();
    if (!failure) return undefined;
    this.modules.rollBack(mark);
    const isCaught = this.#attempts.some(({ handlers }) => handlerFor(handlers, failure.exception)?.raises === false);
    if (failure.doubt?.at && !isCaught) this.possibleFailures.push(failure);
    return undefined;
  }

  *#attempt(attempt: Attempt, self: ModuleObject): Execution {
    const { body, otherwise, handlers } = attempt;
    this.#attempts.push(attempt);
    const failure = yield* this.#execute(body.actions, self);
    this.#attempts.pop();

    if (!failure) {
      // Something outside the project may have raised instead.
      for (const { actions, binds, raises } of handlers) {
        if (raises) continue;
        yield* this.#maybe({}, this.#execute(actions, self));
        for (const name of binds) self.names.add(name);
      }
      return yield* this.#execute(otherwise.actions, self);
    }
    const handler = handlerFor(handlers, failure.exception);
    if (!handler) return failure;
    for (const name of [...body.binds, ...otherwise.binds]) (self.lost ??= new Map()).set(name, failure);
    return (yield* this.#execute(handler.actions, self)) ?? (handler.raises ? failure : undefined);
  }

  *#perform(action: ModuleAction, self: ModuleObject): Execution {
    const frame = this.#frames.at(-1);
    if (frame) frame.event = action.event;
    if (action.kind === "import") return yield* this.#import(action.target);

    const source = this.modules.objectOf(action.source);
    if (!source) return undefined;
    if (action.kind === "importAll") return yield* this.#importAll(action, source, self);
    if (action.kind === "importName" && action.submodule) {
      return yield* this.#fallBack(source, action.event.name, action.submodule);
    }
    return this.#read(action.event, source, action.event.name);
  }

  /** `from package import name` loads the submodule only if the package has no such attribute. */
  *#fallBack(source: ModuleObject, name: string, submodule: Node): Execution {
    if (this.modules.hasAttribute(source, name)) return undefined;
    const load = this.#import(submodule);
    return yield* source.names.has("__getattr__") ? this.#maybe({}, load) : load;
  }

  *#importAll(star: StarImport, source: ModuleObject, self: ModuleObject): Execution {
    if (!source.names.has("__all__")) {
      this.#copyPublicNames(star, source, self);
      return undefined;
    }
    const listed = star.isFixed || source.status === "loaded" ? (star.listed ?? []) : [];
    for (const name of listed) {
      const submodule = source.node.children.get(name);
      const failure = submodule && (yield* this.#fallBack(source, name, submodule));
      if (failure) return failure;
    }
    for (const name of listed) {
      if (!star.exported.has(name)) continue;
      const failure = this.#read(star.event, source, name);
      if (failure) return failure;
      self.names.add(name);
    }
    if (listed !== star.listed) for (const name of star.candidates) self.names.add(name);
    return undefined;
  }

  #copyPublicNames(star: StarImport, source: ModuleObject, self: ModuleObject): void {
    let stillLoading: Cause | undefined;
    for (const name of star.candidates) {
      if (isPublic(name) && this.modules.hasAttribute(source, name)) self.names.add(name);
      else if (!star.exported.has(name)) continue;
      else if (source.names.has(UNKNOWN_NAMES)) self.names.add(name);
      else {
        if (source.status === "loading") stillLoading ??= this.#ringFrom(source, star.event);
        const cause = source.lost?.get(name) ?? stillLoading;
        if (cause) (self.lost ??= new Map()).set(name, cause);
        else self.names.add(name);
      }
    }
  }

  #read(event: ModuleEvent, source: ModuleObject, name: string): Failure | undefined {
    const isGlobal = event.kind === "read" && event.as === "global";
    if (this.modules.hasAttribute(source, name) || (!isGlobal && source.names.has("__getattr__"))) return undefined;
    const read = event.trace.at(-1);
    if (!read || source.names.has(UNKNOWN_NAMES)) return undefined;

    const submodule = this.modules.submoduleOf(source, name);
    const exception = exceptionFor(event, name, source, submodule);
    const steps = relabel(event, `${exception.type}: ${exception.message}`);
    const doubt = this.#doubts.at(-1);

    const earlier = source.lost?.get(name) ?? submodule?.failure ?? submodule?.holder?.failure;
    const provides = this.#wouldGain(source.node, name);
    const cause = earlier ?? (provides ? source.failure : undefined);
    if (cause) {
      if (cause.doubt && cause.doubt !== doubt) return undefined;
      return { exception, read, doubt, ring: { members: cause.ring.members, trace: [...cause.ring.trace, ...steps] } };
    }

    const unfinished = [submodule, provides ? source : undefined].find((object) => object?.status === "loading");
    // A module that reads its own global too early has a bug, but no cycle.
    if (!unfinished || (isGlobal && unfinished === this.#frames.at(-1)?.object)) return undefined;
    return { exception, read, ...this.#ringFrom(unfinished, event, steps) };
  }

  #wouldGain(node: Node, name: string): boolean {
    const { exposure } = this.plan;
    const child = node.children.get(name);
    return exposure.provided(node).has(name) || (child !== undefined && exposure.graph.mayLoad(node, child));
  }

  /** The imports from an unfinished module to the running one, closed by the event that looks back at it. */
  #ringFrom(unfinished: ModuleObject, event: ModuleEvent, closing?: Step[]): Cause {
    const frames = this.#frames.slice(this.#frames.findLastIndex(({ object }) => object === unfinished));
    this.work += frames.length;
    const ring: Ring = { members: frames.map(({ object }) => object.node), trace: [] };
    for (const [position, { object, event: waiting }] of frames.entries()) {
      const next = frames[position + 1]?.object.node;
      if (next && waiting) ring.trace.push(...relabel(waiting, `${object.node.name} imports ${next.name}`));
    }
    ring.trace.push(
      ...(closing ?? relabel(event, `copies the names of ${unfinished.node.name}, which is still loading`)),
    );

    // The read may be in a function of a module that has finished.
    const reader = this.plan.exposure.graph.at(event.trace.at(-1)?.file ?? "");
    if (reader && !ring.members.includes(reader)) ring.members.push(reader);
    return { ring, doubt: this.#doubts.at(-1) };
  }
}

function relabel({ trace }: ModuleEvent, label: string): Step[] {
  return trace.map((step, position) => (position === trace.length - 1 ? { ...step, label } : step));
}
