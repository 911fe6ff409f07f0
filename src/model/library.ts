/** How a module in `src/libraries` describes an external library to the evaluator. */
import { listOf } from "./collections.js";
import type { DatabaseUse } from "./effects.js";
import type { Primitive } from "./facts.js";
import { setField, type Call, type Machine } from "./machine.js";
import { words } from "./names.js";
import { constant, stringOf, UNKNOWN, type ClassValue, type Value } from "./values.js";

/** An argument's position (counting `self`), its keyword, or both. */
export type ArgumentName = readonly [position: number | undefined, keyword?: string];

/** What calling something does. The parts apply in this order. */
export interface Behaviour {
  /** Arguments that it iterates. */
  consumes?: readonly ArgumentName[];
  uses?: DatabaseUse["kind"];
  /** `first` is its first argument: `self`, or what a decorator decorates. Any other text names the result's class. */
  returns?: string;
  /** For what the other parts cannot say. A result overrides `returns`. */
  run?: ((call: Call) => Value | undefined) | ((call: Call) => void);
  /** For a method that takes its class, or nothing, in place of `self`. */
  binding?: "class" | "static";
}

export type Behaviours = Readonly<Record<string, Behaviour>>;

export interface ClassModel {
  extends?: readonly string[];
  /** Special methods such as `__init__`, `__iter__` and `__get__` take part in the language's protocols. */
  methods?: Behaviours;
  /** Computed when they are read from the class or from an instance, which is the one argument. */
  properties?: Behaviours;
  /** Asked last, for a name that nothing else defines. */
  missing?: (machine: Machine, receiver: Value, name: string) => Value | undefined;
  /** Its constructor sets state that is not described, which a subclass's guards may test. */
  hasUnseenState?: boolean;
  /** Sees each assignment to an instance's attribute that no class defines, before it is made. */
  assigned?: (machine: Machine, receiver: Value, name: string, value: Value) => void;
  /** Replaces making an instance. The class is the first argument. */
  construct?: Behaviour;
  /** As a context manager: whether it swallows the exceptions named by its arguments, or demands one. */
  exceptions?: "suppressed" | "expected";
}

export interface Library {
  name: string;
  /** For a database library: the npm packages or scopes, or the top-level Python modules, through which code reaches it. */
  packages?: readonly string[];
  /** Other dotted names for the same module or object, each mapped to the canonical one. */
  aliases?: Readonly<Record<string, string>>;
  /** Packages whose undescribed parts do the real work: once a test replaces one, no use is certain. */
  internals?: readonly string[];
  /**
   * Its top-level packages, each mapped to a module that tells it from a namesake. Where the project holds the library's
   * own source, code outside those packages still gets this description.
   */
  landmarks?: Readonly<Record<string, string>>;
  constants?: Readonly<Record<string, Primitive>>;
  /** Ready-made objects, each mapped to its class. */
  objects?: Readonly<Record<string, string>>;
  functions?: Behaviours;
  classes?: Readonly<Record<string, ClassModel>>;
  /** Models a family of classes, or of functions, that is too large or too open to list. */
  recogniseClass?: (name: string) => ClassModel | undefined;
  recogniseFunction?: (name: string) => Behaviour | undefined;
  /** A member of an external class that no library models, read from `receiver`: that class or a subclass. */
  foreignMember?: (machine: Machine, className: string, name: string, receiver: Value) => Value | undefined;
  /** What an external name most likely holds, such as a setting. It says what to import or loop over, but decides no condition. */
  likelyValue?: (machine: Machine, name: string) => Value | undefined;
  /** Stands in for a metaclass: sees each class of the project as soon as it exists. */
  onClassDefined?: (machine: Machine, type: ClassValue) => void;
}

export const QUERY: Behaviour = { uses: "query" };
export const CONNECTS: Behaviour = { uses: "connection" };
/** A lazy builder's method, or a decorator that calls straight through. */
export const RETURNS_FIRST: Behaviour = { returns: "first" };
export const HARMLESS: Behaviour = {};
export const RAISES: Behaviour = { run: ({ machine }) => machine.raise() };

/** A method that stores its arguments, in order, in these fields of the object. */
export function keeps(...fields: string[]): Behaviour {
  return {
    run({ machine, first, positional }) {
      for (const [position, field] of fields.entries()) setField(machine, first, field, positional[position + 1]);
    },
  };
}

/** A function of strings alone, computed when all of them are known. */
export function onStrings(compute: (...texts: string[]) => string | boolean | string[] | undefined): Behaviour {
  return {
    run({ machine, positional, open }) {
      const texts = positional.map(stringOf);
      const result = !open && texts.every((text) => text !== undefined) ? compute(...texts) : undefined;
      if (result === undefined) return UNKNOWN;
      if (typeof result === "string") return machine.joinTexts([result]);
      return Array.isArray(result) ? listOf(machine, result.map(constant)) : constant(result);
    },
  };
}

/** `text.replace(old, new)` in Python and `replaceAll` in JavaScript, which differ on an empty `old` and on `$`. */
export const REPLACES_ALL: Behaviour = {
  run({ machine, positional, keywords, open }) {
    const [text, old, replacement] = positional.map(stringOf);
    const isPlain = !open && !keywords?.size && positional.length === 3 && !/\$[$&`']/.test(replacement ?? "");
    return isPlain && text !== undefined && old && replacement !== undefined
      ? machine.joinTexts(text.split(old), replacement)
      : UNKNOWN;
  },
};

/** A table of names, which are separated by white space. */
export function byName<T>(names: string, describe: (name: string) => T, prefix = ""): Record<string, T> {
  const dotted = prefix && `${prefix}.`;
  return Object.fromEntries(words(names).map((name) => [dotted + name, describe(name)]));
}

/** Gives one description to several names. */
export function each<T>(names: string, description: T, prefix = ""): Record<string, T> {
  return byName(names, () => description, prefix);
}

/** Aliases for a package's submodules, whose contents the package re-exports. */
export function reexported(from: string, submodules: string): Record<string, string> {
  return each(submodules, from, from);
}
