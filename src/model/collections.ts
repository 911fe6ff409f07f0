/** Operations on lists, sets and dicts that run none of the analysed code. */
import type { CollectionType } from "./facts.js";
import { fieldOf, setField, type Machine } from "./machine.js";
import {
  agreed,
  ANYTHING,
  constant,
  isSame,
  optionsOf,
  union,
  UNKNOWN,
  type Collection,
  type Contents,
  type Value,
} from "./values.js";

/** The key under which a collection's slots hold its contents. */
export const CONTENTS = "contents";

/** The field in which an instance of a subclass of `dict` keeps its entries, as a dict. */
export const ENTRIES = "%entries";

/** A collection that grows past this is no longer tracked item by item. */
export const MAX_GROWN_ITEMS = 1000;

/** No collection holds more, however it is made. */
export const MAX_ITEMS = 100_000;

export function exactly(items: readonly Value[]): Contents {
  return { kind: "contents", items, exact: true };
}

export function inexact({ items, keys }: Contents): Contents {
  return { kind: "contents", items, keys, exact: false };
}

export function listOf(machine: Machine, items: readonly Value[], type: CollectionType = "list"): Collection {
  return machine.newCollection(type, { items, exact: true });
}

export function dictOf(machine: Machine, entries: ReadonlyMap<string, Value> = new Map(), exact = true): Collection {
  return machine.newCollection("dict", {
    keys: [...entries.keys()].map(constant),
    items: [...entries.values()],
    exact,
  });
}

export function copyOf(machine: Machine, collection: Collection): Collection {
  return machine.newCollection(collection.type, machine.contentsOf(collection) ?? ANYTHING);
}

/** The items that a collection is known to hold. None for any other value. */
export function itemsOf(machine: Machine, value: Value | undefined): readonly Value[] {
  return (value && machine.contentsOf(value)?.items) ?? [];
}

/** Undefined if on some path it is a collection with no known item. What is wholly unknown is taken to have items. */
export function isEmpty(machine: Machine, value: Value | undefined): boolean | undefined {
  return agreed(
    optionsOf(value ?? UNKNOWN).map((option) => {
      const contents = machine.contentsOf(option);
      return contents?.items.length === 0 ? contents.exact || undefined : false;
    }),
  );
}

/** Replaces the list in an object's field with a longer one. */
export function appendToField(machine: Machine, object: Value, key: string, added: readonly Value[]): void {
  setField(machine, object, key, listOf(machine, [...itemsOf(machine, fieldOf(machine, object, key)), ...added]));
}

/** A dict's contents, from those of a list of pairs. */
export function fromPairs(machine: Machine, { items, exact }: Contents): Contents {
  const column = (position: number): Value[] => items.map((pair) => itemsOf(machine, pair)[position] ?? UNKNOWN);
  return { kind: "contents", keys: column(0), items: column(1), exact };
}

/** Stands for any one item. */
export function anyItem({ items, exact }: Contents): Value {
  return union(exact ? items : [...items, UNKNOWN]);
}

/** All in a row. It stops once there are too many, and leaves it to the machine to say so. */
export function chained(parts: Iterable<Contents>): Contents {
  const items: Value[] = [];
  let exact = true;
  for (const part of parts) {
    exact &&= part.exact && items.length <= MAX_ITEMS;
    if (items.length <= MAX_ITEMS) for (const item of part.items) items.push(item);
  }
  return { kind: "contents", items, exact };
}

export function concatenate(a: Contents, b: Contents): Contents {
  if (a.items.length > MAX_GROWN_ITEMS) return inexact(a);
  const keys = a.keys && a.keys.concat(b.keys ?? b.items.map(() => UNKNOWN));
  return { kind: "contents", items: a.items.concat(b.items), keys, exact: a.exact && b.exact };
}

/** Whether `isSame` tells all about this value's equality. */
export function isComparable(value: Value): boolean {
  return value.kind === "constant" || value.kind === "class";
}

/** The items that two collections share, if all of both are known. */
export function commonItems(a: Contents | undefined, b: Contents | undefined): Value[] | undefined {
  if (!a?.exact || !b?.exact || a.keys || b.keys || ![...a.items, ...b.items].every(isComparable)) return undefined;
  return a.items.filter((item) => b.items.some((other) => isSame(item, other)));
}

/** The value under a key. `absent` only if the key is certainly not there. */
export function lookUp(contents: Contents, key: Value): Value | "absent" {
  const keys = contents.keys ?? [];
  if (!isComparable(key)) return anyItem(contents);
  const matches = contents.items.filter((_, position) => isSame(keys[position] ?? UNKNOWN, key));
  if (matches.length > 0) return contents.exact ? (matches.at(-1) ?? UNKNOWN) : union(matches);
  return contents.exact && keys.every(isComparable) ? "absent" : UNKNOWN;
}

/** Undefined removes the entry. */
export function withEntry(contents: Contents, key: Value, value: Value | undefined): Contents {
  if (contents.items.length > MAX_GROWN_ITEMS) return { ...ANYTHING, keys: [] };
  const keys: Value[] = [];
  const items: Value[] = [];
  contents.keys?.forEach((known, position) => {
    if (isComparable(key) && isSame(known, key)) return;
    keys.push(known);
    items.push(contents.items[position] ?? UNKNOWN);
  });
  if (value) {
    keys.push(key);
    items.push(value);
  }
  return { kind: "contents", keys, items, exact: contents.exact && (value !== undefined || isComparable(key)) };
}

export function changeContents(machine: Machine, value: Value | undefined, change: (old: Contents) => Contents): void {
  if (value?.kind !== "collection") return;
  machine.write(value.slots, CONTENTS, change(machine.contentsOf(value) ?? ANYTHING));
}
