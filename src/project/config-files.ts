/** Readers for config files. A missing or broken file reads as undefined, and a broken one is remembered. */
import type { Position } from "../model/lines.js";
import { ConfigSyntaxError, parseJson, parseJsonWithComments, parseToml, parseYaml } from "./config-syntax.js";
import { parseIni, type Ini } from "./ini.js";
import { stored, type Workspace } from "./workspace.js";
import { isPresent } from "./file-search.js";

export type { Ini };
export type Table = Record<string, unknown>;

export interface BrokenConfigFile {
  file: string;
  cause: string;
  position?: Position;
  /** The rest of it was read. */
  isPartial?: true;
}

const BROKEN = "broken config";

export function reader<T>(parse: (text: string) => T): (workspace: Workspace, file: string) => T | undefined {
  const read = (workspace: Workspace, file: string): T | undefined => {
    const text = isPresent(workspace, file) ? workspace.read(file) : undefined;
    try {
      return text === undefined ? undefined : parse(text);
    } catch (error) {
      const message = error instanceof Error ? error.message : String(error);
      const position = error instanceof ConfigSyntaxError ? error.position : undefined;
      workspace.note(BROKEN, { file, cause: message.split("\n", 1).join(""), position } satisfies BrokenConfigFile);
      return undefined;
    }
  };
  return (workspace, file) => workspace.getFor(read, file);
}

export const readToml = reader<Table>(parseToml);
export const readJson = reader(parseJson);
const readWithComments = reader(parseJsonWithComments);
/** Stored, so that an edit to a comment disturbs nothing. */
export const readJsonWithComments = stored<unknown>(
  "JSON with comments",
  (workspace, file) => readWithComments(workspace, file) as object,
);
export const readYaml = reader(parseYaml);
/** Sections of keys, as Python's `configparser` reads them. The lines of a long value are joined with `\n`. */
export const readIni = reader(parseIni);

/** The files that a reader has failed on so far. */
export function brokenConfigFiles(workspace: Workspace): BrokenConfigFile[] {
  return (workspace.notes(BROKEN) as BrokenConfigFile[]).sort((a, b) => (a.file < b.file ? -1 : 1));
}

export function isTable(value: unknown): value is Table {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Follows keys through nested tables. */
export function valueAt(value: unknown, ...keys: string[]): unknown {
  return keys.reduce((table, key) => (isTable(table) && Object.hasOwn(table, key) ? table[key] : undefined), value);
}

/** Empty if there is no table there. */
export function tableAt(value: unknown, ...keys: string[]): Table {
  const found = valueAt(value, ...keys);
  return isTable(found) ? found : {};
}

export function stringAt(value: unknown, ...keys: string[]): string | undefined {
  const found = valueAt(value, ...keys);
  return typeof found === "string" ? found : undefined;
}

/** A list's items. A lone value counts as a list of one. */
export function listAt(value: unknown, ...keys: string[]): unknown[] {
  const found = valueAt(value, ...keys);
  if (Array.isArray(found)) return found;
  return found === undefined || found === null ? [] : [found];
}

export function stringsAt(value: unknown, ...keys: string[]): string[] {
  return listAt(value, ...keys).filter((item) => typeof item === "string");
}

/** The non-empty lines of a value, trimmed. */
export function linesOf(value: string | undefined): string[] {
  return (value ?? "")
    .split(/\r\n?|\n/)
    .map((line) => line.trim())
    .filter(Boolean);
}
