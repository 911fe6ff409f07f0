/** Values that can do nothing when they are compared, formatted or handed to a pure function. */
import type { Arguments, Machine } from "../../../model/machine.js";
import { optionsOf, union, type Unknown, type Value } from "../../../model/values.js";
import { isPure } from "../../../libraries/python/purity.js";

/** Unknown to the evaluator, so that it decides nothing, but known to be plain data. It is told apart by identity. */
export const PLAIN: Unknown = { kind: "unknown" };

/** Thrown at the first thing that might reach the database. */
export const UNPROVEN = new Error("The test may reach the database");

export function ensure(condition: unknown): asserts condition {
  if (!condition) throw UNPROVEN;
}

export function operandsOf({ positional, keywords }: Arguments): Value[] {
  return [...positional, ...(keywords?.values() ?? [])];
}

/** Everything that some values may be or hold, with unions and collections opened. */
export function leavesOf(machine: Machine, values: readonly Value[]): Value[] {
  const seen = new Set(values.flatMap(optionsOf));
  for (const value of seen) {
    const { items = [], keys = [] } = machine.contentsOf(value) ?? {};
    for (const part of [...items, ...keys].flatMap(optionsOf)) seen.add(part);
  }
  return [...seen].filter(({ kind }) => kind !== "collection");
}

export function isPlainLeaf(value: Value): boolean {
  const type = value.kind === "instance" ? value.type : value;
  return value === PLAIN || value.kind === "constant" || (type.kind === "external" && isPure(type.name));
}

export function arePlain(machine: Machine, values: readonly Value[]): boolean {
  return leavesOf(machine, values).every(isPlainLeaf);
}

/** A result whose unknown part is known to be plain. */
export function asPlain(value: Value): Value {
  return union(optionsOf(value).map((option) => (option.kind === "unknown" ? PLAIN : option)));
}
