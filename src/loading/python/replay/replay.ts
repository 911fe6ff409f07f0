/** Runs load events as CPython's import machinery would. Each module is a generator, so depth costs no stack. */
import { UNKNOWN_NAMES } from "../../../model/values.js";
import { blamedCycle, failureOf, type Lookup } from "./blame.js";
import { isDeferrable, type ModuleEvent } from "./events.js";
import { handlerFor } from "./exceptions.js";
import type { History } from "./history.js";
import type { Node } from "./module-graph.js";
import type { Attempt, ModuleAction, Plan, Sequence, StarImport } from "./plan.js";
import { isPublic } from "./risks.js";
import type { Cause, Doubt, Failure, ModuleObject, SysModules } from "./sys-modules.js";

/** Yields each module that it needs to have loaded, and is told how that went. */
type Execution = Generator<Node, Failure | undefined, Failure | undefined>;

interface Frame {
  object: ModuleObject;
  execution: Execution;
  /** No other module can see this one, or any that is waiting for it. */
  isUnseen: boolean;
  /** The state of the modules when it began. */
  mark: number;
}

/** A module that fails is loaded again by its next importer, which can take exponential time. */
const MAX_WORK = 1_000_000;
const ACTIONS_PER_LOAD = 20;

export class Replay {
  /** Failures that nothing would catch, on paths that may not be taken. */
  readonly possibleFailures: Failure[] = [];
  /** About the number of modules loaded: it grows with the time spent, but is the same on every machine. */
  work = 0;

  readonly #frames: Frame[] = [];
  readonly #doubts: Doubt[] = [];
  readonly #attempts: Attempt[] = [];
  #event: ModuleEvent | undefined;

  /** With a history, it reuses the work of other replays, and so misses some of the possible failures. */
  constructor(
    readonly plan: Plan,
    readonly modules: SysModules,
    public history?: History,
  ) {}

  get gaveUp(): boolean {
    return this.work >= MAX_WORK;
  }

  /** Imports a module or runs a program. Returns the exception that escapes, if a cycle causes one. */
  run(node: Node): Failure | undefined {
    const start = this.#import(node);
    let failure: Failure | undefined;
    while (!this.gaveUp) {
      const frame = this.#frames.at(-1);
      const step = (frame?.execution ?? start).next(failure);
      if (!step.done) failure = this.#begin(step.value, frame);
      else if (frame) this.#finish(frame, (failure = step.value));
      else return step.value;
    }
    return undefined;
  }

  /** Starts a load, unless its outcome is known. */
  #begin(node: Node, importer: Frame | undefined): Failure | undefined {
    const isOutermost = importer?.isUnseen ?? true;
    const known = isOutermost && this.#doubts.length === 0 ? this.history?.outcomeOf(node) : undefined;
    if (known) {
      for (const object of known.objects) this.modules.put(object);
      this.history = known.next;
      return known.failure;
    }
    const { mark } = this.modules;
    const origin = importer && this.#event && { importer: importer.object, event: this.#event };
    const object = this.modules.create(node, origin);
    const sequence = this.plan.sequenceOf(node);
    this.work += 1 + sequence.actions.length / ACTIONS_PER_LOAD;
    const isUnseen = isOutermost && !this.plan.risks.needed.has(node);
    this.#frames.push({ object, execution: this.#execute(sequence, object), isUnseen, mark });
    return undefined;
  }

  #finish({ object, isUnseen, mark }: Frame, failure: Failure | undefined): void {
    this.modules.finish(object, failure);
    this.#frames.pop();
    // The importer may go on to load more for the same statement.
    this.#event = object.origin?.event;
    if (isUnseen || this.#frames.at(-1)?.isUnseen === false) return;
    this.history =
      this.#doubts.length > 0
        ? this.history?.branch()
        : this.history?.record(object.node, this.modules.madeSince(mark), failure);
  }

  *#import(node: Node): Execution {
    if (this.modules.has(node)) return undefined;
    const failure = node.parent && !this.modules.has(node.parent) ? yield* this.#import(node.parent) : undefined;
    return failure ?? (this.modules.has(node) ? undefined : yield node);
  }

  *#execute({ actions, targets }: Sequence, self: ModuleObject): Execution {
    for (let position = 0; ; position++) {
      position = this.modules.firstAbsent(targets, position);
      const action = actions[position];
      if (!action) return undefined;
      let failure: Failure | undefined;
      if (action.kind === "bind") self.names.add(action.name);
      else if (action.kind === "unbind") self.names.delete(action.name);
      else if (action.kind === "try") failure = yield* this.#attempt(action, self);
      else if (!action.event.conditional) failure = yield* this.#perform(action, self);
      else {
        const at = isDeferrable(action.event) ? undefined : action.event.trace[0];
        yield* this.#maybe({ at }, this.#perform(action, self));
      }
      if (failure) return failure;
    }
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
    const failure = yield* this.#execute(body, self);
    this.#attempts.pop();

    if (!failure) {
      // Something outside the project may have raised instead.
      for (const handler of handlers) {
        if (handler.raises) continue;
        yield* this.#maybe({}, this.#execute(handler, self));
        for (const name of handler.binds) self.names.add(name);
      }
      return yield* this.#execute(otherwise, self);
    }
    const handler = handlerFor(handlers, failure.exception);
    if (!handler) return failure;
    for (const name of [...body.binds, ...otherwise.binds]) (self.lost ??= new Map()).set(name, failure);
    return (yield* this.#execute(handler, self)) ?? (handler.raises ? failure : undefined);
  }

  *#perform(action: ModuleAction, self: ModuleObject): Execution {
    this.#event = action.event;
    if (action.kind === "import") return yield* this.#import(action.target);

    const source = this.modules.objectOf(action.source);
    if (!source) return undefined;
    const lookup = { event: action.event, reader: self, source, doubt: this.#doubts.at(-1) };
    if (action.kind === "importAll") return yield* this.#importAll(action, lookup);
    if (action.kind === "importName" && action.submodule) {
      return yield* this.#fallBack(source, action.event.name, action.submodule);
    }
    return failureOf(this.plan.risks, this.modules, lookup, action.event.name);
  }

  /** `from package import name` loads the submodule only if the package has no such attribute. */
  *#fallBack(source: ModuleObject, name: string, submodule: Node): Execution {
    if (this.modules.hasAttribute(source, name)) return undefined;
    const load = this.#import(submodule);
    return yield* source.names.has("__getattr__") ? this.#maybe({}, load) : load;
  }

  *#importAll(star: StarImport, lookup: Lookup): Execution {
    const { source, reader } = lookup;
    if (!source.names.has("__all__")) {
      this.#copyPublicNames(star, lookup);
      return undefined;
    }
    const listed = star.isFixed || source.status === "loaded" ? star.listed : undefined;
    for (const name of listed ?? []) {
      const submodule = source.node.children.get(name);
      const failure = submodule && (yield* this.#fallBack(source, name, submodule));
      if (failure) return failure;
    }
    for (const name of listed ? star.exported : star.candidates) {
      const failure = listed && failureOf(this.plan.risks, this.modules, lookup, name);
      if (failure) return failure;
      reader.names.add(name);
    }
    return undefined;
  }

  /** What the source lacks for now, the reader never gets. */
  #copyPublicNames(star: StarImport, lookup: Lookup): void {
    const { source, reader, doubt } = lookup;
    const { risks } = this.plan;
    const label = `${reader.node.name} copies the names of ${source.node.name}, which is still loading`;
    const unfinished: Cause | undefined =
      source.status === "loading" ? { doubt, cycle: () => blamedCycle(risks, source, lookup, label) } : undefined;
    for (const name of star.candidates) {
      const isThere = isPublic(name) && this.modules.hasAttribute(source, name);
      if (!isThere && !star.exported.has(name)) continue;
      const cause = isThere || source.names.has(UNKNOWN_NAMES) ? undefined : (source.lost?.get(name) ?? unfinished);
      if (cause) (reader.lost ??= new Map()).set(name, cause);
      else reader.names.add(name);
    }
  }
}
