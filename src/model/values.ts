/** The evaluator's abstract values, and the constructors and tests that need no evaluation. */
import type { ClassFacts, CollectionType, FunctionFacts, Primitive } from "./facts.js";
import type { Call, Machine } from "./machine.js";
import type { ProjectModule } from "./modules.js";

/** Mutable storage. Read and write it through the machine, which tracks branches and keeps runs apart. */
export interface Slots {
  /** The run that made it. What any other run writes here is visible to that run alone. */
  readonly owner: object;
  /** Grows with each one that its owner makes. */
  readonly serial: number;
  readonly values: Map<string, Value>;
}

/** Slots that belong to no run, so that every write to them is private. */
export function sharedSlots(fields: Record<string, Value> = {}): Slots {
  return { owner: {}, serial: 0, values: new Map(Object.entries(fields)) };
}

/** A key that is present when code may have added names that are not known. */
export const UNKNOWN_NAMES = "*";

export interface Scope {
  readonly kind: "module" | "class" | "function";
  readonly module: ProjectModule;
  readonly slots: Slots;
  readonly parent?: Scope;
  /** Names that `global` or `nonlocal` sends to another scope. */
  redirects?: Map<string, Scope>;
  /** For a class body: the class, once it exists. */
  definedClass?: ClassValue;
}

export interface Constant {
  readonly kind: "constant";
  readonly value: Primitive;
}

/** Something outside the project, by its canonical dotted name: `django.test.TestCase`, `builtins.len`. */
export interface External {
  readonly kind: "external";
  readonly name: string;
}

export interface ModuleValue {
  readonly kind: "module";
  readonly module: ProjectModule;
}

export interface FunctionValue {
  readonly kind: "function";
  readonly file: string;
  readonly facts: FunctionFacts;
  readonly scope: Scope;
  readonly defaults: ReadonlyMap<string, Value>;
  readonly slots: Slots;
}

/** A function that the analyzer implements: a library's method, or the wrapper that a library's decorator makes. */
export interface Native {
  readonly kind: "native";
  readonly name: string;
  readonly invoke: (call: Call) => Value;
  readonly slots?: Slots;
  /** What it decorates. A wrapper binds `self` as a function does. */
  readonly wrapped?: Value;
}

export interface Bound {
  readonly kind: "bound";
  readonly callee: Value;
  readonly self: Value;
}

/** A class member that is not bound like a plain method. */
export interface Descriptor {
  readonly kind: "descriptor";
  /** `computed` is a library's property: it takes the class or the instance, and an instance's own value hides it. */
  readonly type: "static" | "class" | "property" | "classProperty" | "computed";
  readonly getter: Value;
  readonly setter?: Value;
}

/** One class of a method resolution order. */
export type Ancestor = ClassValue | External | Unknown;

export interface ClassValue {
  readonly kind: "class";
  readonly name: string;
  /** With its module's dotted name in front. */
  readonly qualifiedName: string;
  /** Absent for a class that a library makes at run time. */
  readonly source?: { readonly file: string; readonly facts: ClassFacts };
  /** One for each positional base, as written. */
  readonly bases: readonly Value[];
  /** Starts with the class itself, and includes the known ancestors of external bases. */
  readonly mro: Ancestor[];
  readonly metaclass?: Value;
  readonly slots: Slots;
}

/** An object. Database handles (managers, lazy queries, rows, clients) are instances of external classes. */
export interface Instance {
  readonly kind: "instance";
  readonly type: ClassValue | External;
  readonly slots: Slots;
}

export interface Collection {
  readonly kind: "collection";
  readonly type: CollectionType;
  /** Holds one `Contents`. */
  readonly slots: Slots;
}

export interface Contents {
  readonly kind: "contents";
  readonly items: readonly Value[];
  /** For a dict, the key of each item. */
  readonly keys?: readonly Value[];
  /** False if items may be missing, extra or out of order. */
  readonly exact: boolean;
}

/** Code that runs only when it is iterated or awaited. */
export interface Deferred {
  readonly kind: "deferred";
  readonly type: "generator" | "coroutine";
  /** `onYield` runs at each yield, in the middle of the deferred code. Returns what the code returns. */
  readonly resume: (machine: Machine, onYield: (value: Value) => void) => Value;
}

/** An imported name that has not been needed yet. Reading a slot never returns one. */
export interface Lazy {
  readonly kind: "lazy";
  readonly resolve: (reader?: ModuleReader) => Value;
}

/** Loads modules for whoever needs an imported name, who then depends on them in the importer's place. */
export interface ModuleReader {
  load(module: ProjectModule): { readonly scope: Scope };
}

export interface Union {
  readonly kind: "union";
  readonly options: readonly Value[];
}

export interface Unknown {
  readonly kind: "unknown";
  /** For a Python mock: what a test has set on it. */
  readonly mock?: Slots;
  /** It is an object that counts as true, such as a date. */
  readonly isTruthy?: boolean;
}

export type Value =
  | Unknown
  | Constant
  | External
  | ModuleValue
  | FunctionValue
  | Native
  | Bound
  | Descriptor
  | ClassValue
  | Instance
  | Collection
  | Contents
  | Deferred
  | Lazy
  | Union;

export const UNKNOWN: Unknown = { kind: "unknown" };
export const NONE: Constant = { kind: "constant", value: null };
export const TRUE: Constant = { kind: "constant", value: true };
export const FALSE: Constant = { kind: "constant", value: false };

/** What a promise that stays pending settles to. */
export const NEVER: External = { kind: "external", name: "%never" };

/** More alternatives than this are not worth following. */
const MAX_OPTIONS = 6;

export function constant(value: Primitive): Constant {
  return { kind: "constant", value };
}

/** Unknown for a text that could not be worked out. */
export function fromText(text: string | undefined): Value {
  return text === undefined ? UNKNOWN : constant(text);
}

export function fromTruth(truth: boolean | undefined): Value {
  return truth === undefined ? UNKNOWN : constant(truth);
}

/** The contents of something that could hold anything. */
export const ANYTHING: Contents = { kind: "contents", items: [], exact: false };

export function external(name: string): External {
  return { kind: "external", name };
}

/** An object that belongs to no run. */
export function sharedInstance(type: string, fields?: Record<string, Value>): Instance {
  return { kind: "instance", type: external(type), slots: sharedSlots(fields) };
}

export function stringOf(value: Value | undefined): string | undefined {
  return value?.kind === "constant" && typeof value.value === "string" ? value.value : undefined;
}

export function numberOf(value: Value | undefined): number | undefined {
  return value?.kind === "constant" && typeof value.value === "number" ? value.value : undefined;
}

/** Whether it is an object of exactly this external class. */
export function isInstanceOf(value: Value | undefined, className: string): boolean {
  return value?.kind === "instance" && value.type.kind === "external" && value.type.name === className;
}

export function isType(value: Value | undefined): value is ClassValue | External {
  return value?.kind === "class" || value?.kind === "external";
}

/** The answer that all give, if they agree. */
export function agreed(answers: readonly (boolean | undefined)[]): boolean | undefined {
  const first = answers[0];
  return answers.every((answer) => answer === first) ? first : undefined;
}

/** "Or", over answers that may be undecided. */
export function anyHolds(answers: readonly (boolean | undefined)[]): boolean | undefined {
  return answers.includes(true) || agreed([false, ...answers]);
}

/** "And", over answers that may be undecided. */
export function allHold(answers: readonly (boolean | undefined)[]): boolean | undefined {
  return negated(anyHolds(answers.map(negated)));
}

export function negated(truth: boolean | undefined): boolean | undefined {
  return truth === undefined ? undefined : !truth;
}

export function isNone(value: Value | undefined): boolean {
  return value?.kind === "constant" && value.value === null;
}

export function optionsOf(value: Value): readonly Value[] {
  return value.kind === "union" ? value.options : [value];
}

export function isSame(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (a.kind === "constant") return b.kind === "constant" && a.value === b.value;
  if (a.kind === "external") return b.kind === "external" && a.name === b.name;
  if (a.kind === "module") return b.kind === "module" && a.module.path === b.module.path;
  if (a.kind === "class") return b.kind === "class" && a.source !== undefined && a.source.facts === b.source?.facts;
  return false;
}

function addOption(options: Value[], option: Value): void {
  for (const known of options) if (isSame(known, option)) return;
  options.push(option);
}

/** A value that is one of these. */
export function union(values: readonly Value[]): Value {
  if (values.length === 1 && values[0]?.kind !== "union") return values[0] ?? UNKNOWN;
  const options: Value[] = [];
  for (const value of values) {
    if (value.kind === "union") for (const option of value.options) addOption(options, option);
    else addOption(options, value);
    if (options.length > MAX_OPTIONS) return UNKNOWN;
  }
  return options.length > 1 ? { kind: "union", options } : (options[0] ?? UNKNOWN);
}

/** The function under any decorators and binding, if there is one. */
export function functionBehind(value: Value | undefined): FunctionValue | undefined {
  switch (value?.kind) {
    case "function":
      return value;
    case "native":
      return functionBehind(value.wrapped);
    case "bound":
      return functionBehind(value.callee);
    case "descriptor":
      return functionBehind(value.getter);
    default:
      return undefined;
  }
}

/** The storage behind a value's own attributes, if it has any. */
export function slotsOf(value: Value | undefined): Slots | undefined {
  switch (value?.kind) {
    case "instance":
    case "class":
    case "function":
    case "native":
      return value.slots;
    default:
      return undefined;
  }
}

/** Whether a class is, or inherits from, the one with this canonical dotted name. */
export function inherits(type: ClassValue, name: string): boolean {
  return type.mro.some((ancestor) => nameOf(ancestor) === name);
}

export function nameOf(ancestor: Ancestor): string | undefined {
  if (ancestor.kind === "unknown") return undefined;
  return ancestor.kind === "class" ? ancestor.qualifiedName : ancestor.name;
}
