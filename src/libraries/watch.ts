/**
 * What a library means for one test process whose modules load in order, with a known environment: where each client
 * points, and which calls destroy data. It is laid over the library's description, and no other run pays for it.
 */
import type { Call, Machine } from "../model/machine.js";
import { isNone, optionsOf, stringOf, UNKNOWN, type Value } from "../model/values.js";
import { whenAwaited } from "../model/wrappers.js";
import type { Workspace } from "../project/workspace.js";
import { emptiedBy } from "./sql.js";

export interface Variables {
  /** `None` if it is unset. One that only the developer's shell could set counts as unset if the reader `hasFallback`. */
  read(name: string, hasFallback?: boolean): Value;
  /** A name that is not known may be any variable's. */
  write(name: string | undefined, value: Value): void;
  /** Loads an env file, named as the running code names it. */
  load(path: Value, overrides?: boolean): void;
  /** Something that is not followed may have set any variable for the tests. */
  doubt(): void;
  /** What is set now, out of reach of later changes. */
  copy(): Variables;
  /** The application reads this variable, though its code does not spell the name. */
  vouchFor(name: string): void;
}

/** A host, a URL, a file or a name each. A function stands for an address that is read whenever it is needed. */
export type AddressParts = readonly Value[] | (() => readonly Value[]);

export interface Process {
  readonly workspace: Workspace;
  /** The folder that it starts in. */
  readonly home: string;
  /** The file whose code is running. */
  readonly file: string;
  readonly variables: Variables;
  isTestCode(file: string): boolean;
  /** Gives a client its address, or a handle a place within that of its `source`. */
  open(handle: Value, parts: AddressParts, source?: Value): void;
  /** Something that may be a database's address is given a new value. */
  noteSetting(name: string, value: Value): void;
  wipe(handle: Value, details?: WipeDetails): void;
  /** A query gets a condition, so what it deletes is no longer everything. */
  narrow(query: Value): void;
  endTransaction(commits: boolean): void;
  /** Nothing that happens from here on is known well enough to report. */
  giveUp(): void;
  /** Runs a file's top level, even if it has run before. */
  runAgain(file: string): void;
  /** The project installs a release of a dependency below this one. */
  usesOlder(dependency: string, version: readonly number[]): boolean;
}

export interface WipeDetails {
  table?: string;
  /** The query that does it, which may get a condition before or after. */
  query?: Value;
  needsCommit?: boolean;
}

export interface WatchedCall extends Call {
  readonly process: Process;
  /** Makes the call, once, and gives its result. A hook that gives no result of its own need not ask. */
  readonly proceed: () => Value;
}

export type Hook = ((call: WatchedCall) => Value | undefined) | ((call: WatchedCall) => void);

export interface WatchedRead {
  machine: Machine;
  process: Process;
  object: Value;
  name: string;
  value: Value;
}

export interface Watch {
  /** By the canonical name of a function, a class or a method, which its library need not describe. */
  calls: Readonly<Record<string, Hook>>;
  /** By a class's name and an attribute's, or `*` for any. A result replaces the value. */
  reads?: Readonly<Record<string, (read: WatchedRead) => Value | undefined>>;
}

export const GIVES_FIRST: Hook = ({ first }: WatchedCall) => first;

export const GIVES_UP: Hook = ({ process }: WatchedCall) => {
  process.giveUp();
};

export const WIPES: Hook = ({ process, first }: WatchedCall) => {
  process.wipe(first);
};

export const NARROWS: Hook = ({ process, first }: WatchedCall) => {
  process.narrow(first);
};

/** A method whose result leads to the same database as its receiver. */
export const LINKS: Hook = ({ process, first, proceed }: WatchedCall) => {
  process.open(proceed(), [], first);
};

/** A function that makes a client, at once or when it is awaited. */
export function opens(partsOf: (call: WatchedCall) => readonly Value[]): Hook {
  return (call: WatchedCall) => {
    const [parts, result] = [partsOf(call), call.proceed()];
    const open = (client: Value): Value => (call.process.open(client, parts), client);
    return result.kind === "deferred" ? whenAwaited((machine) => open(machine.settle(result))) : open(result);
  };
}

/** The same for a constructor, or a method that points its receiver elsewhere. */
export function points(partsOf: (call: WatchedCall) => AddressParts): Hook {
  return (call: WatchedCall) => {
    call.process.open(call.first, partsOf(call));
  };
}

/** A table or a collection that is named for the tests holds nobody's data. */
export function hideIfForTests(process: Process, table: Value, name: string | undefined): void {
  if (/test|te?mp(?![a-z])/i.test(name ?? "")) process.open(table, [UNKNOWN]);
}

export function sendSql({ machine, process }: WatchedCall, handle: Value, sql: Value, needsCommit = false): void {
  // A tagged template is given its pieces.
  const pieces = machine.contentsOf(sql)?.items.map(stringOf);
  for (const text of pieces ? [pieces.join("…")] : optionsOf(sql).map(stringOf)) {
    if (/^\s*(set\s+(local\s+)?(search_path|schema)|use)\b/i.test(text ?? "")) process.giveUp();
    for (const table of emptiedBy(text ?? "")) process.wipe(handle, { table, needsCommit });
  }
}

/** A method whose first argument is SQL. */
export const SENDS_SQL: Hook = (call: WatchedCall) => {
  sendSql(call, call.first, call.second);
};

/** Deleting SQLite's file. */
export const DELETES_FILE: Hook = ({ machine, process, first }: WatchedCall) => {
  if (!/\.(db|sqlite3?)$|(DB|DATABASE|SQLITE)_(PATH|FILE)/.test(stringOf(first) ?? "")) return;
  const file = machine.newInstance({ kind: "external", name: "%File" });
  process.open(file, [first]);
  process.wipe(file);
};

/** Those of a client's options that are given, where leaving one out is the same as `None`. */
export function given(...options: (Value | undefined)[]): Value[] {
  return options.flatMap((option) => (option && !isNone(option) ? option : []));
}
