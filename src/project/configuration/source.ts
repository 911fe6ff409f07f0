import path from "node:path";
import { didYouMean, nearest } from "../../model/nearest.js";
import { isTable, type Table } from "../config-files.js";
import { placeOf } from "../config-syntax.js";
import type { Format } from "../settings.js";
import { positionOfKey } from "./toml-places.js";

export const OWN_FILE = "hermetic.toml";
export const PYPROJECT = "pyproject.toml";

export const CONFIG_FILE_ERROR = "ConfigFileError";

export class ConfigFileError extends Error {
  override name = CONFIG_FILE_ERROR;

  constructor(message: string) {
    super(message);
    // ESLint prints an error's stack, which says nothing about the user's file.
    this.stack = `hermetic: ${message}`;
  }
}

export function kebabCase(name: string): string {
  return name.replace(/(?<=[a-z\d])(?=[A-Z])|_/g, "-").toLowerCase();
}

/** Also for a name in another case, or with a part too many or too few, such as Ruff's `extend-exclude`. */
export function nearestKey(written: string, known: readonly string[]): string | undefined {
  const key = kebabCase(written);
  if (known.includes(key)) return key;
  const overlaps = (name: string) => key.length > 3 && (name.includes(key) || key.includes(name));
  return nearest(key, known) ?? known.find(overlaps);
}

export function showValue(value: unknown): string {
  return JSON.stringify(value, (_, each: unknown) => (typeof each === "bigint" ? Number(each) : each));
}

export const TABLE: Format = {
  expected: "a table",
  accepts: (value) => isTable(value) && !(value instanceof Date),
  schema: { type: "object" },
};

/** The text of a config file, for saying where something in it is. Keys start from hermetic's own table. */
export class ConfigSource {
  /** The keys that lead to hermetic's table. */
  readonly tableKeys: readonly string[];

  constructor(
    /** Absolute. */
    readonly file: string,
    readonly text: string,
  ) {
    this.tableKeys = path.basename(file) === PYPROJECT ? ["tool", "hermetic"] : [];
  }

  placeOf(keys: readonly string[], item?: string): string {
    return placeOf(path.relative(".", this.file), positionOfKey(this.text, [...this.tableKeys, ...keys], item));
  }

  nameOf(keys: readonly string[]): string {
    return [...this.tableKeys, ...keys].map((key) => (/^[\w-]+$/.test(key) ? key : JSON.stringify(key))).join(".");
  }

  /** `match` is the nearest key or value that would do. */
  error(keys: readonly string[], problem: string, { item, match }: { item?: string; match?: string } = {}): Error {
    return new ConfigFileError(`${this.placeOf(keys, item)}: ${this.nameOf(keys)} ${problem}.${didYouMean(match)}`);
  }

  unknownKey(keys: readonly string[], kind: "setting" | "rule" | "option", known: readonly string[]): Error {
    const match = nearestKey(keys.at(-1) ?? "", known);
    const all = match === undefined ? `. The ${kind}s are ${known.join(", ")}` : "";
    return this.error(keys, `is not ${kind === "option" ? "an" : "a"} ${kind}${all}`, { match });
  }

  check(keys: readonly string[], value: unknown, format: Format): void {
    if (format.accepts(value)) return;
    const match = typeof value === "string" ? nearestKey(value, format.schema.enum ?? []) : undefined;
    throw this.error(keys, `must be ${format.expected}, but is ${showValue(value)}`, { match });
  }

  table(keys: readonly string[], value: unknown): Table {
    this.check(keys, value, TABLE);
    return value as Table;
  }
}
