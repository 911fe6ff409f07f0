/** The values with which pytest calls a parametrised test. */
import { itemsOf } from "../../../model/collections.js";
import { fieldOf, isA, type Machine } from "../../../model/machine.js";
import { stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { PARAMETER_SET, type Mark } from "../../../libraries/python/pytest/marks.js";

/** Values by the name of a parameter, or of a fixture that has `params`. */
export type Case = ReadonlyMap<string, Value>;

/** Only a test whose use of the database hangs on a condition is run again, and at most for so many. */
const MAX_CASES = 8;

export function namesOf(machine: Machine, mark: Mark): string[] {
  const list = mark.name === "parametrize" ? (mark.args[0] ?? mark.option("argnames")) : undefined;
  const names = list ? [list, ...itemsOf(machine, list)].flatMap((name) => stringOf(name)?.split(",") ?? []) : [];
  return names.map((name) => name.trim()).filter(Boolean);
}

/** A row with marks of its own may be skipped, or given the database, and so may one that is not known. */
export function rowsOf(machine: Machine, names: string[], table: Value | undefined, isBare: boolean): Case[] {
  const contents = table && machine.contentsOf(table);
  return (contents?.exact && !contents.keys ? contents.items : []).flatMap((row) => {
    if (row === UNKNOWN || fieldOf(machine, row, "marks")) return [];
    const listed = isA(machine, row, PARAMETER_SET) ? fieldOf(machine, row, "values") : isBare ? undefined : row;
    const values = listed ? itemsOf(machine, listed) : [row];
    return values.length === names.length ? new Map(names.map((name, at) => [name, values[at] ?? UNKNOWN])) : [];
  });
}

export function tablesOf(machine: Machine, marks: readonly Mark[]): Case[][] {
  return marks.flatMap((mark) => {
    const names = namesOf(machine, mark);
    if (names.length === 0 || mark.option("indirect") || mark.args.length > 2) return [];
    const isBare = /^[^,]+$/.test(stringOf(mark.args[0] ?? mark.option("argnames")) ?? "");
    return [rowsOf(machine, names, mark.args[1] ?? mark.option("argvalues"), isBare)];
  });
}

/** pytest runs every combination of the tables' rows. These few have each of the first rows at least once. */
export function someCases(tables: readonly Case[][]): Case[] {
  const count = Math.min(MAX_CASES, Math.max(0, ...tables.map((rows) => rows.length)));
  return Array.from(
    { length: count },
    (_, at) => new Map(tables.flatMap((rows) => [...(rows[at % rows.length] ?? [])])),
  );
}
