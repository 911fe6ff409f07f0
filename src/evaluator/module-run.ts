import { chained, CONTENTS, ENTRIES, inexact, MAX_ITEMS } from "../model/collections.js";
import type { DatabaseUse } from "../model/effects.js";
import type { CollectionType, Expression, Statement } from "../model/facts.js";
import type { Step } from "../model/finding.js";
import { spanOf } from "../model/location.js";
import { prependArguments, type Arguments, type Environment } from "../model/machine.js";
import type { ProjectModule } from "../model/modules.js";
import {
  agreed,
  ANYTHING,
  constant,
  isNone,
  union,
  UNKNOWN,
  UNKNOWN_NAMES,
  type Ancestor,
  type ClassValue,
  type Collection,
  type Contents,
  type External,
  type Instance,
  type Scope,
  type Slots,
  type Value,
} from "../model/values.js";
import { branch, branchValues, DO_NOTHING } from "./branches.js";
import { BUDGET } from "./budget.js";
import { CallStack } from "./call-stack.js";
import { callFunction, callNative } from "./calls.js";
import { contentsOf } from "./collections.js";
import { attempt } from "./exceptions.js";
import { declaredNameOf, usesDeclared } from "./declared.js";
import { EffectLog } from "./effect-log.js";
import { evaluate } from "./expressions.js";
import { NEXT, RAISED, type Flow } from "./flow.js";
import { newFrame, type Frame, type Verb } from "./frame.js";
import { advance, drain, enterGenerator } from "./generators.js";
import { Repeats } from "./repeats.js";
import type { Language, Run, RunOptions } from "./run.js";
import { executeBlock } from "./statements.js";
import { Store } from "./store.js";
import { Summaries } from "./summaries.js";

const NO_ARGUMENTS: Arguments = { positional: [] };
const TOO_MANY_STEPS = `Running it takes more than ${BUDGET.stepsPerModule} steps`;

/** A run that starts in a module, in either language. */
export class ModuleRun implements Run {
  readonly store = new Store();
  readonly effects = new EffectLog();
  readonly summaries = new Summaries(this.store, this.effects);
  readonly repeats: Repeats = new Repeats(this, () => this.options.onGap?.({ reason: "budget" }, this));
  readonly stack: CallStack;
  /** The globals of the outermost frame. */
  readonly globals: Scope;
  readonly environment: Environment;
  #steps = 0;
  #looks = 0;
  #stepLimit: number = BUDGET.stepsPerStatement;

  constructor(
    readonly language: Language,
    module: ProjectModule,
    readonly options: RunOptions,
  ) {
    this.globals = { kind: "module", module, slots: this.store.newSlots() };
    this.stack = new CallStack(newFrame(module.file ?? module.path, this.globals));
    this.environment = language.environmentOf(this);
  }

  get frame(): Frame {
    return this.stack.top;
  }

  get steps(): number {
    return this.#steps;
  }

  evaluate(expression: Expression): Value {
    return evaluate(this, expression);
  }

  execute(block: readonly Statement[]): Flow {
    return executeBlock(this, block);
  }

  at(expression: Expression, verb?: Verb): this {
    const frame = this.stack.top;
    frame.at = expression;
    frame.verb = verb;
    return this;
  }

  trace(): Step[] {
    return this.stack.trace();
  }

  countStep(): void {
    this.#steps++;
  }

  renewBudget(): void {
    this.#stepLimit = Math.min(this.#steps + BUDGET.stepsPerStatement, BUDGET.stepsPerModule);
  }

  shouldStop(): boolean {
    if (this.options.stopAtCertainUse && (this.effects.hasCertainUse || this.effects.unreliable)) return true;
    if (this.#steps < this.#stepLimit && this.effects.branches < BUDGET.branchDepth) return false;
    this.effects.unreliable = true;
    this.stack.noteExhaustion();
    this.options.onGap?.({ reason: "budget" }, this);
    if (this.#steps >= BUDGET.stepsPerModule) this.options.onLimit?.(this.stack.root.file, TOO_MANY_STEPS);
    return true;
  }

  passLimit(cause: string): void {
    this.options.onGap?.({ reason: "budget" }, this);
    this.options.onLimit?.(this.frame.file, cause);
  }

  /** Whether the run can still afford work on something of this length, which it then pays for. */
  #spend(length: number, perStep: number): boolean {
    if (length <= BUDGET.freeLength) return true;
    this.#steps += Math.floor((length - BUDGET.freeLength) / perStep);
    if (this.#steps < BUDGET.stepsPerModule) return true;
    this.passLimit(TOO_MANY_STEPS);
    return false;
  }

  #withinLimits(contents: Contents): Contents {
    const { items, keys } = contents;
    if (items.length > MAX_ITEMS) this.passLimit(`A collection grows past ${MAX_ITEMS} items`);
    else if (this.#spend(items.length, BUDGET.itemsPerStep)) return contents;
    const kept = BUDGET.loopItems;
    return { kind: "contents", items: items.slice(0, kept), keys: keys?.slice(0, kept), exact: false };
  }

  joinTexts(pieces: readonly (string | undefined)[], separator = ""): Value {
    if (pieces.includes(undefined)) return UNKNOWN;
    const length = pieces.reduce((sum, piece = "") => sum + piece.length + separator.length, 0);
    if (length > BUDGET.textLength) this.passLimit(`A string grows past ${BUDGET.textLength} characters`);
    else if (this.#spend(length, BUDGET.charactersPerStep)) return constant(pieces.join(separator));
    return UNKNOWN;
  }

  /** The result of a call that cannot be followed. */
  unknownCall(args: Arguments, name?: string): Value {
    if (usesDeclared(this, name)) return UNKNOWN;
    this.effects.noteUnknownCall();
    this.options.onGap?.({ reason: "unknownCall", name }, this);
    for (const given of args.positional) {
      const value = (given.kind === "instance" && this.store.peek(given.slots, ENTRIES)) || given;
      const contents = value.kind === "collection" && value.type !== "tuple" ? this.contentsOf(value) : undefined;
      if (value.kind === "collection" && contents?.exact) this.write(value.slots, CONTENTS, inexact(contents));
    }
    return UNKNOWN;
  }

  distribute(value: Value, operation: (option: Value) => Value): Value {
    if (value.kind !== "union") return operation(value);
    const options = value.options.filter((option) => !isNone(option));
    if (options.length === 1) return operation(union(options));
    return branchValues(
      this,
      options.map((option) => () => operation(option)),
    );
  }

  forEachOption(value: Value, operation: (option: Value) => void): void {
    this.distribute(value, (option) => (operation(option), UNKNOWN));
  }

  attribute(object: Value, name: string): Value {
    if (object.kind !== "union") return this.language.attribute(this, object, name);
    return this.distribute(object, (option) => this.language.attribute(this, option, name));
  }

  ownAttribute(object: Value, name: string): Value | undefined {
    return this.language.ownAttribute(this, object, name);
  }

  ownNames(object: Value): { names: string[]; complete: boolean } {
    if (object.kind === "module") return this.language.namesOf(this, object.module);
    if (object.kind !== "instance") return { names: [], complete: false };
    const keys = this.store.keysOf(object.slots);
    const complete = !keys.includes(UNKNOWN_NAMES) && !this.hasUnknownAncestor(object);
    // The evaluator's own fields start with a character that no name can.
    return { names: keys.filter((key) => key !== UNKNOWN_NAMES && !key.startsWith("%")), complete };
  }

  variable(name: string): Value {
    return this.language.readName(this, name);
  }

  /** Assigns a variable of the current scope, or of the one that it is declared to belong to, and returns that scope. */
  writeVariable(name: string, value: Value | undefined): Scope {
    const innermost = this.frame.scope;
    const scope = innermost.redirects?.get(name) ?? innermost;
    if (scope.kind === "function" && scope === innermost) this.store.writeLocal(scope.slots, name, value);
    else this.write(scope.slots, name, value);
    return scope;
  }

  setAttribute(object: Value, name: string, value: Value | undefined): void {
    this.forEachOption(object, (option) => {
      this.language.setAttribute(this, option, name, value);
    });
  }

  call(callee: Value, args: Arguments = NO_ARGUMENTS): Value {
    switch (callee.kind) {
      case "function":
        if (this.options.declaredQueries && usesDeclared(this, declaredNameOf(callee))) return UNKNOWN;
        return callFunction(this, callee, args);
      case "native":
        return callNative(this, callee, args);
      case "bound":
        return this.call(
          callee.callee,
          callee.callee.kind === "function" && callee.callee.facts.receiver
            ? { ...args, receiver: callee.self }
            : prependArguments(args, callee.self),
        );
      case "union":
        return this.distribute(callee, (option) => this.call(option, args));
      default:
        return this.language.call(this, callee, args);
    }
  }

  construct(callee: Value, args: Arguments = NO_ARGUMENTS): Value {
    return this.distribute(callee, (option) => this.language.construct(this, option, args));
  }

  later<T>(action: () => T): T {
    this.stack.deferrals++;
    try {
      return action();
    } finally {
      this.stack.deferrals--;
    }
  }

  iterate(given: Value): Contents {
    const iterable = this.likely(given);
    if (iterable.kind === "deferred") return this.#withinLimits(drain(this, iterable));
    if (iterable.kind === "union") {
      const parts: Contents[] = [];
      this.forEachOption(iterable, (option) => parts.push(this.iterate(option)));
      return inexact(chained(parts));
    }
    const held = this.contentsOf(iterable);
    if (!held) return this.language.iterate(this, iterable);
    const contents = this.#withinLimits(held);
    return contents.keys ? { kind: "contents", items: contents.keys, exact: contents.exact } : contents;
  }

  likely(value: Value): Value {
    return (value.kind === "external" && this.language.knowledge.likelyValue(this, value.name)) || value;
  }

  truth(value: Value): boolean | undefined {
    if (value.kind !== "union") return this.language.truth(this, value);
    const truths: (boolean | undefined)[] = value.options.some(isNone) ? [false] : [];
    this.forEachOption(value, (option) => truths.push(this.language.truth(this, option)));
    return agreed(truths);
  }

  format(value: Value): string | undefined {
    if (value.kind !== "union") return this.language.format(this, value);
    this.forEachOption(value, (option) => this.language.format(this, option));
    return undefined;
  }

  settle(value: Value): Value {
    return this.distribute(value, (option) =>
      option.kind === "deferred" && option.type === "coroutine"
        ? option.resume(this, () => undefined)
        : this.language.settle(this, option),
    );
  }

  within(context: Value, body: (entered: Value) => void): void {
    if (context.kind === "deferred") enterGenerator(this, context, body);
    else this.language.within(this, context, body);
  }

  advance(generator: Value): Value {
    return generator.kind === "deferred" ? advance(this, generator) : union(this.iterate(generator).items);
  }

  raise(): never {
    throw RAISED;
  }

  doubtTheRest(): void {
    this.effects.unreliable = true;
  }

  maybe(action: () => void): void {
    branch(this, [() => (action(), NEXT), DO_NOTHING]);
  }

  when(truth: boolean | undefined, action: () => void): void {
    if (truth === undefined) this.maybe(action);
    else if (truth) action();
  }

  attempt(doubts: "any" | "followed" | "unraised", action: () => void): boolean | undefined {
    return attempt(this, ({ any: "expectation", followed: "handler", unraised: "none" } as const)[doubts], action);
  }

  mayReject(): void {
    this.effects.noteUnknownCall();
  }

  useDatabase(kind: DatabaseUse["kind"], library: string, isBoundElsewhere?: boolean, alias?: string): void {
    const statement = spanOf(this.stack.root.statement ?? { start: 0, end: 0 });
    if (this.frame.expectsRejection) this.effects.noteRaise();
    this.options.observer?.usesDatabase?.(this);
    this.effects.addUse({ kind, library, statement, isBoundElsewhere, alias, trace: this.trace(), conditional: false });
  }

  newSlots(): Slots {
    return this.store.newSlots();
  }

  read(slots: Slots, key: string): Value | undefined {
    return this.store.read(slots, key);
  }

  write(slots: Slots, key: string, value: Value | undefined): void {
    this.store.write(slots, key, value?.kind === "contents" ? this.#withinLimits(value) : value);
  }

  newInstance(type: ClassValue | External, fields?: Record<string, Value>): Instance {
    const slots = this.newSlots();
    if (fields) for (const [name, value] of Object.entries(fields)) slots.values.set(name, value);
    return { kind: "instance", type, slots };
  }

  newCollection(type: CollectionType, { items, keys, exact }: Omit<Contents, "kind">): Collection {
    const slots = this.newSlots();
    const contents: Contents = { kind: "contents", items, keys: type === "dict" ? (keys ?? []) : undefined, exact };
    slots.values.set(CONTENTS, this.#withinLimits(contents));
    return { kind: "collection", type, slots };
  }

  contentsOf(value: Value): Contents | undefined {
    const contents = contentsOf(this.store, value);
    if (!contents || ++this.#looks <= BUDGET.looksPerRun) return contents;
    this.passLimit("Its collections hold each other too many times over");
    return { ...ANYTHING, keys: contents.keys && [] };
  }

  hasUnknownAncestor(value: Value): boolean {
    return this.ancestorsOf(value).some((ancestor) => this.language.knowledge.isUnknown(ancestor));
  }

  ancestorsOf(value: Value): readonly Ancestor[] {
    return this.language.ancestorsOf(value);
  }
}
