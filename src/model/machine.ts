/** What library knowledge and analyses may ask of the evaluator. */
import type { DatabaseUse } from "./effects.js";
import type { ClassFacts, CollectionType, Expression } from "./facts.js";
import {
  nameOf,
  slotsOf,
  UNKNOWN,
  type Ancestor,
  type ClassValue,
  type Collection,
  type Contents,
  type External,
  type FunctionValue,
  type Instance,
  type Slots,
  type Value,
} from "./values.js";
import type { ClassKeys } from "./class-keys.js";

export interface Arguments {
  readonly positional: readonly Value[];
  readonly keywords?: ReadonlyMap<string, Value>;
  /** A spread of something unknown may have supplied more. */
  readonly open?: boolean;
  /** JavaScript's `this`, for a function of the project. */
  readonly receiver?: Value;
}

/** A call to something that the analyzer implements. A method's `self` is its first positional argument. */
export interface Call extends Arguments {
  /** The first positional argument, or unknown. */
  readonly first: Value;
  /** The next one, or unknown. */
  readonly second: Value;
  readonly machine: Machine;
}

/** A module-level class, known from its text. Its module loads only if `resolve` is called. */
export interface DeclaredClass {
  readonly file: string;
  readonly facts: ClassFacts;
  resolve(): Value;
}

/** The project around the running code. */
export interface Environment {
  /** Imports a module by its absolute name, as the running code would. */
  importModule(name: string): Value;
  /** The names of the modules in some of the project's folders. */
  modulesIn(directories: readonly string[]): string[];
  /** The texts of the files whose paths end in these folders and this name. */
  textsEndingIn(ending: string): string[];
  /** The same for modules, which this does not import. */
  modulesEndingIn?(ending: string): Value[];
  /** Evaluates an expression where a function was defined, as a library does that reads its annotations. */
  evaluateBeside?(definition: FunctionValue, expression: Expression): Value;
  /** Shows the running code what the modules whose text matches have registered with shared objects. */
  gatherRegistrations?(pattern: RegExp): void;
  /** A framework setting, as the project's settings module leaves it. */
  setting(name: string): Value;
  /** The same under each settings module that the project has. Undefined stands for one that leaves the default. */
  settingVariants(name: string): readonly (Value | undefined)[];
  /** Those that have the key. `keysOf` must be the same function each time, since the classes are indexed by it. */
  declaredClasses(keysOf: ClassKeys, key: string): readonly DeclaredClass[];
  versionOf(dependency: string): readonly number[] | undefined;
  /** The text of the file whose code is running. */
  sourceText?(): string;
  /** Told before a function's body is read, so that the cache knows what the run rests on. */
  noteCall?(callee: FunctionValue): void;
}

export interface Machine {
  readonly environment: Environment;

  /** Runs properties and binds methods, as the language does. */
  attribute(object: Value, name: string): Value;
  /** What the object itself holds under a name, unbound and with no effect. */
  ownAttribute(object: Value, name: string): Value | undefined;
  /** The names that the object itself holds. `complete` is false if it may hold others. */
  ownNames(object: Value): { names: string[]; complete: boolean };
  /** A variable, as the running code sees it. */
  variable(name: string): Value;
  /** Undefined deletes the attribute. */
  setAttribute(object: Value, name: string, value: Value | undefined): void;
  call(callee: Value, args?: Arguments): Value;
  /** Consumes an iterable, which forces a lazy query. */
  iterate(iterable: Value): Contents;
  /** What a library expects an external name to hold. Any other value is its own likely value. */
  likely(value: Value): Value;
  /** Undefined if it cannot be decided. Forces a lazy query. */
  truth(value: Value): boolean | undefined;
  /** Converts to text, which forces a lazy query. Undefined if the text is not known. */
  format(value: Value): string | undefined;
  /** The string of these pieces. Unknown if one of them is, or if it would be too long. */
  joinTexts(pieces: readonly (string | undefined)[], separator?: string): Value;
  /** Runs an awaitable to its result. */
  settle(value: Value): Value;
  /** Runs code inside a context manager. */
  within(context: Value, body: (entered: Value) => void): void;
  /** Runs a generator up to its first yield, and leaves it there. */
  advance(generator: Value): Value;
  /** Ends the current path with an exception. */
  raise(): never;
  /** From here on something unknown may have changed what any call does. */
  doubtTheRest(): void;
  /** Runs code that a promise or a queue would run once every module has loaded. */
  later<T>(action: () => T): T;
  /** `new callee(…)`, where the language tells that from a call. */
  construct(callee: Value, args?: Arguments): Value;
  /** Runs code on a path that may or may not be taken. */
  maybe(action: () => void): void;
  /** Runs code if a condition holds, and maybe if it could not be decided. */
  when(truth: boolean | undefined, action: () => void): void;
  useDatabase(kind: DatabaseUse["kind"], library: string, isBoundElsewhere?: boolean, alias?: string): void;
  /**
   * Runs code whose exceptions a library catches, and tells whether it came to its end. What makes that uncertain is
   * `any` call that cannot be followed, only a raise that was `followed`, or nothing if those are taken to stay `unraised`.
   */
  attempt(doubts: "any" | "followed" | "unraised", action: () => void): boolean | undefined;
  /** A library checks its input here. Where a failure is expected, this may be it. */
  mayReject(): void;

  newSlots(): Slots;
  read(slots: Slots, key: string): Value | undefined;
  /** Undefined removes the key. */
  write(slots: Slots, key: string, value: Value | undefined): void;
  /** Makes an object without running its constructor. */
  newInstance(type: ClassValue | External, fields?: Record<string, Value>): Instance;
  newCollection(type: CollectionType, contents: Omit<Contents, "kind">): Collection;
  /** Looks inside a collection without any effect. Undefined for other values. */
  contentsOf(value: Value): Contents | undefined;
  /** The method resolution order of a class, or of an instance's class. Empty for other values. */
  ancestorsOf(value: Value): readonly Ancestor[];
  /** Whether some base is unknown, or is an external class that no library describes. */
  hasUnknownAncestor(value: Value): boolean;
  /** Notes a call that cannot be followed, and gives its unknown result. */
  unknownCall(args: Arguments, name?: string): Value;
}

export function asCall(machine: Machine, { positional, keywords, open }: Arguments): Call {
  return { machine, first: positional[0] ?? UNKNOWN, second: positional[1] ?? UNKNOWN, positional, keywords, open };
}

/** An argument that may be given by position or by keyword. */
export function argument(args: Arguments, position: number | undefined, keyword?: string): Value | undefined {
  const byKeyword = keyword === undefined ? undefined : args.keywords?.get(keyword);
  return byKeyword ?? (position === undefined ? undefined : args.positional[position]);
}

/** The same, or what a parameter's default is if it is certainly not given. */
export function argumentOr(args: Arguments, position: number | undefined, keyword: string, fallback: Value): Value {
  return argument(args, position, keyword) ?? (args.open ? UNKNOWN : fallback);
}

/** What an object holds under a key, with no lookup in its class and no effect. */
export function fieldOf(machine: Machine, object: Value | undefined, key: string): Value | undefined {
  const slots = slotsOf(object);
  return slots && machine.read(slots, key);
}

export function setField(machine: Machine, object: Value | undefined, key: string, value: Value | undefined): void {
  const slots = slotsOf(object);
  if (slots) machine.write(slots, key, value);
}

export function setFields(machine: Machine, object: Value, fields: Readonly<Record<string, Value>>): void {
  for (const [key, value] of Object.entries(fields)) setField(machine, object, key, value);
}

/** Whether a class, or an instance's class, has this ancestor. */
export function isA(machine: Machine, value: Value | undefined, className: string): boolean {
  return value !== undefined && machine.ancestorsOf(value).some((ancestor) => nameOf(ancestor) === className);
}

/** `object.a.b` for the names `a` and `b`. */
export function attributeAt(machine: Machine, object: Value, ...names: string[]): Value {
  return names.reduce((owner, name) => machine.attribute(owner, name), object);
}

export function callMethod(machine: Machine, object: Value, name: string, ...positional: Value[]): Value {
  return machine.call(machine.attribute(object, name), { positional });
}

/** A class that a library makes at run time, as `sequelize.define` does. */
export function newSubclass(machine: Machine, base: Value, name = "Model"): ClassValue {
  const slots = machine.newSlots();
  const type: ClassValue = { kind: "class", name, qualifiedName: `%${name}`, bases: [base], mro: [], slots };
  type.mro.push(type, ...machine.ancestorsOf(base));
  return type;
}

/** The same arguments, less the first `count`. */
export function dropArguments({ positional, keywords, open }: Arguments, count = 1): Arguments {
  return { positional: positional.slice(count), keywords, open };
}

export function prependArguments({ positional, keywords, open }: Arguments, ...first: Value[]): Arguments {
  return { positional: [...first, ...positional], keywords, open };
}
