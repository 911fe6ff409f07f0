/** better-sqlite3, and the synchronous drivers that follow it: node:sqlite, bun:sqlite and libsql. */
import { each, HARMLESS, RETURNS_FIRST, type Library } from "../../model/library.js";
import { dropArguments, fieldOf, setField, type Call } from "../../model/machine.js";
import { ANYTHING, isNone, stringOf, UNKNOWN, type Value } from "../../model/values.js";
import { lazily } from "../../model/wrappers.js";
import { derive, derives, isInMemory, setInMemory, usesOf } from "./handles.js";

const DATABASE = "better-sqlite3";
const STATEMENT = "better-sqlite3.Statement";
const TRANSACTION = "better-sqlite3.Transaction";
const BODY = "%body";
const { querySync, use } = usesOf("better-sqlite3");

/** Opening a file needs no server. With no name, the database is a temporary one. */
function open({ machine, first, positional: [, file] }: Call): void {
  setInMemory(machine, first, !file || isNone(file) || stringOf(file) === "" || isInMemory(machine, file));
}

function wrapInTransaction({ machine, first, positional: [, body] }: Call): Value {
  const transaction = derive(machine, first, TRANSACTION);
  setField(machine, transaction, BODY, body);
  return transaction;
}

function runTransaction(call: Call): Value {
  use(call.machine, call.first);
  return call.machine.call(fieldOf(call.machine, call.first, BODY) ?? UNKNOWN, dropArguments(call));
}

/** A pragma sets up the connection, and reads no table. */
function pragma({ machine, first }: Call): void {
  use(machine, first, "connection");
}

function exec({ machine, first, positional: [, sql] }: Call): Value {
  const onlyPragmas = /^(\s*pragma\b[^;]*(;|$))+\s*$/i.test(stringOf(sql) ?? "");
  use(machine, first, onlyPragmas ? "connection" : "query");
  return first;
}

export const betterSqlite3: Library = {
  name: "better-sqlite3",
  packages: ["better-sqlite3", "sqlite", "libsql", "bun:sqlite"],
  aliases: each("sqlite.DatabaseSync better-sqlite3.Database bun:sqlite libsql", DATABASE),
  classes: {
    [DATABASE]: {
      methods: {
        constructor: { run: open },
        ...each("prepare query", derives(STATEMENT)),
        ...each("exec run", { run: exec }),
        pragma: { run: pragma },
        transaction: { run: wrapInTransaction },
        ...each("backup serialize", querySync),
        ...each("function aggregate table close", HARMLESS),
      },
    },
    [STATEMENT]: {
      methods: {
        ...each("run get all values", querySync),
        ...each("pluck expand raw bind safeIntegers", RETURNS_FIRST),
        iterate: { run: ({ first }) => lazily((machine) => (use(machine, first), ANYTHING)) },
      },
    },
    [TRANSACTION]: { methods: each("__call__ default deferred immediate exclusive", { run: runTransaction }) },
  },
};
