/** What library knowledge and analyses may ask of the evaluator. */
import type { DatabaseUse } from "./effects.js";
import type { CollectionType } from "./facts.js";
import type { Ancestor, ClassValue, Collection, Contents, External, Instance, Slots, Value } from "./values.js";

export interface Arguments {
  readonly positional: readonly Value[];
  readonly keywords?: ReadonlyMap<string, Value>;
  /** A spread of something unknown may have supplied more. */
  readonly open?: boolean;
}

/** A call to something that the analyzer implements. A method's `self` is its first positional argument. */
export interface Call extends Arguments {
  readonly machine: Machine;
}

export interface Machine {
  /** Runs properties and binds methods, as the language does. */
  attribute(object: Value, name: string): Value;
  setAttribute(object: Value, name: string, value: Value): void;
  call(callee: Value, args?: Arguments): Value;
  /** Consumes an iterable, which forces a lazy query. */
  iterate(iterable: Value): Contents;
  /** Undefined if it cannot be decided. Forces a lazy query. */
  truth(value: Value): boolean | undefined;
  /** Runs code on a path that may or may not be taken. */
  maybe(action: () => void): void;
  useDatabase(kind: DatabaseUse["kind"], library: string): void;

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
}

/** An argument that may be given by position or by keyword. */
export function argument(args: Arguments, position: number | undefined, keyword?: string): Value | undefined {
  const byKeyword = keyword === undefined ? undefined : args.keywords?.get(keyword);
  return byKeyword ?? (position === undefined ? undefined : args.positional[position]);
}
