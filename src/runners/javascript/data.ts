/** A config as plain data: JSON, regular expressions, and markers for what could not be worked out. */
import { attempt } from "../../model/attempt.js";
import { isTable, type Table } from "../../project/config-files.js";

/** Any value at all. Among a list's items, it stands for any number of them. */
export const UNSURE = Symbol("unsure");
/** The key of a table that may have further keys. */
export const MORE_KEYS = "*";

/** One of several values, as after a test of an environment variable. */
export class Either {
  constructor(readonly options: readonly unknown[]) {}
}

export function alternativesOf(value: unknown): unknown[] {
  return value instanceof Either ? value.options.flatMap(alternativesOf) : [value];
}

function either(options: unknown[]): unknown {
  const distinct = [...new Set(options)];
  return distinct.length > 1 ? new Either(distinct) : distinct[0];
}

/** Follows keys through nested tables. Undefined only if the setting is certainly absent. */
export function settingAt(value: unknown, ...keys: string[]): unknown {
  return keys.reduce((table, key): unknown => {
    if (table instanceof Either) return either(table.options.map((option) => settingAt(option, key)));
    if (!isTable(table)) return table === UNSURE ? UNSURE : undefined;
    if (Object.hasOwn(table, key)) return table[key] ?? undefined;
    return table[MORE_KEYS] === UNSURE ? UNSURE : undefined;
  }, value);
}

export function textAt(value: unknown, ...keys: string[]): string | undefined {
  const found = settingAt(value, ...keys);
  return typeof found === "string" ? found : undefined;
}

export interface Items<T> {
  /** Every item that may be there and is known. */
  all: T[];
  /** Those that are there in every alternative. */
  certain: T[];
  /** There may be others. */
  open: boolean;
}

/** The items of a list setting. A lone value counts as a list of one. */
export function itemsOf(value: unknown, fallback: readonly unknown[] = []): Items<unknown> {
  const lists = alternativesOf(value).map((option): unknown[] => [option ?? fallback].flat());
  const all = [...new Set(lists.flat().flatMap(alternativesOf))];
  const known = all.filter((item) => item !== UNSURE && item !== undefined && item !== false);
  return {
    all: known,
    certain: known.filter((item) => lists.every((list) => list.includes(item))),
    open: all.includes(UNSURE),
  };
}

export function textsOf(value: unknown, fallback: readonly string[] = []): Items<string> {
  const { all, certain, open } = itemsOf(value, fallback);
  const texts = (items: unknown[]) => items.map((item) => (item instanceof RegExp ? item.source : item));
  const isText = (item: unknown) => typeof item === "string";
  return {
    all: texts(all).filter(isText),
    certain: texts(certain).filter(isText),
    open: open || !texts(all).every(isText),
  };
}

export function concatenated<T>(parts: readonly Items<T>[]): Items<T> {
  return {
    all: parts.flatMap(({ all }) => all),
    certain: parts.flatMap(({ certain }) => certain),
    open: parts.some(({ open }) => open),
  };
}

export function isExact({ all, certain, open }: Items<unknown>): boolean {
  return !open && all.length === certain.length;
}

/** Undefined where the answer depends on what is not known. */
export function holdsFor<T>(items: Items<T>, test: (items: T[]) => boolean): boolean | undefined {
  if (test(items.certain)) return true;
  return items.open || test(items.all) ? undefined : false;
}

export function entriesOf(value: unknown): Items<[string, unknown]> {
  const options = alternativesOf(value);
  const all = options.flatMap((option) => (isTable(option) ? Object.entries<unknown>(option satisfies Table) : []));
  const known = all.filter(([key, item]) => key !== MORE_KEYS || item !== UNSURE);
  return {
    all: known,
    certain: options.length > 1 ? [] : known,
    open: options.includes(UNSURE) || known.length < all.length,
  };
}

/** Undefined if the text is no regular expression. */
export function regExpOf(source: string, flags = ""): RegExp | undefined {
  return attempt(() => new RegExp(source, flags.replace(/[gy]/g, "")));
}
