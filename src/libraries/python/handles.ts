/** What database libraries have in common: each object leads back to an address, and some calls wait to be awaited. */
import { itemsOf } from "../../model/collections.js";
import type { DatabaseUse } from "../../model/effects.js";
import { fieldOf, setField, type Call, type Machine } from "../../model/machine.js";
import { constant, external, optionsOf, stringOf, union, UNKNOWN, type Value } from "../../model/values.js";
import { whenAwaited } from "../../model/wrappers.js";

/** A behaviour that is all code, so that another can wrap it. */
export interface Action {
  run: (call: Call) => Value | undefined;
  binding?: "class" | "static";
}

/** What an object was made from or is bound to, which leads in the end to a URL. */
const BIND = "%bind";
const MAX_BINDS = 12;

/** The address of a fake, or of any other database that ends with the process. */
export const IN_MEMORY = constant("sqlite://");

/** SQLite's names for a database that ends with the process: none at all, `:memory:`, or a URI that says so. */
function isSqliteInMemory(name: string): boolean {
  return /^(:memory:)?$|^file:(:memory:|.*[?&](mode=memory|vfs=memdb)\b)/.test(name);
}

function namesMemory(url: string): boolean {
  if (url.startsWith("mongomock://")) return true;
  const [, database] = /^(?:sqlite(?:ext)?|duckdb)(?:\+\w+)?:\/\/(?:\/|$|(?=[?:]))(.*)$/.exec(url) ?? [];
  return (
    database !== undefined && isSqliteInMemory(database.startsWith("file:") ? database : database.replace(/\?.*/, ""))
  );
}

/** The address of what SQLite opens under this name. */
export function sqliteAddress(name: Value | undefined): Value {
  const texts = optionsOf(name ?? UNKNOWN).map(stringOf);
  return union(texts.map((text) => (text === undefined ? UNKNOWN : constant(`sqlite:///${text}`))));
}

export function bindOf(machine: Machine, object: Value | undefined): Value | undefined {
  // SQLAlchemy lets code assign `bind` itself.
  const assigned = object?.kind === "instance" ? fieldOf(machine, object, "bind") : undefined;
  return assigned ?? fieldOf(machine, object, BIND);
}

export function bind(machine: Machine, object: Value | undefined, database: Value | undefined): void {
  setField(machine, object, BIND, database);
}

/** A database in memory is made by the process itself, so nothing done to it is a hazard. */
export function isInMemory(machine: Machine, given: Value | undefined, depth = 0): boolean {
  if (!given || depth > MAX_BINDS) return false;
  const options = given.kind === "collection" ? itemsOf(machine, given) : optionsOf(given);
  return (
    options.length > 0 &&
    options.every(
      (option) => namesMemory(stringOf(option) ?? "") || isInMemory(machine, bindOf(machine, option), depth + 1),
    )
  );
}

export function boundTo(machine: Machine, type: string, database: Value | undefined): Value {
  return machine.newInstance(external(type), database && { [BIND]: database });
}

/** Makes an object that uses the same database as the first argument. */
export function derives(type: string): Action {
  return { run: ({ machine, first }) => boundTo(machine, type, first) };
}

export function does(effect: (call: Call) => void): Action {
  return { run: (call) => (effect(call), undefined) };
}

/** A coroutine function that does this once it is awaited. */
export function awaited({ run, binding }: Action): Action {
  return { binding, run: (call) => whenAwaited((machine) => run({ ...call, machine }) ?? UNKNOWN) };
}

export const atOnce = (action: Action): Action => action;

export const onClass = (action: Action): Action => ({ ...action, binding: "class" });

export const GIVES_SELF: Action = { run: ({ first }) => first };

export interface Uses {
  use: (machine: Machine, handle: Value | undefined, kind?: DatabaseUse["kind"]) => void;
  /** These use the database of their first argument, and give an object of this class that is bound to it. */
  queries: (type?: string) => Action;
  connects: (type?: string) => Action;
}

/** How a library uses a database that is not in memory. `databaseOf` finds one that an object does not hold itself. */
export function usesOf(
  library: string,
  databaseOf = (_: Machine, handle: Value | undefined): Value | undefined => handle,
): Uses {
  const use: Uses["use"] = (machine, handle, kind = "query") => {
    if (!isInMemory(machine, databaseOf(machine, handle))) machine.useDatabase(kind, library);
  };
  const action = (kind: DatabaseUse["kind"], type: string | undefined): Action => ({
    run({ machine, first }) {
      use(machine, first, kind);
      return type === undefined ? undefined : boundTo(machine, type, first);
    },
  });
  return { use, queries: (type) => action("query", type), connects: (type) => action("connection", type) };
}

/** For a library that keeps its connections in a global registry. */
export function setDefaultDatabase(machine: Machine, module: string, database: Value): void {
  machine.setAttribute(external(module), BIND, database);
}

export function defaultDatabase(machine: Machine, module: string): Value | undefined {
  return machine.ownAttribute(external(module), BIND);
}
