/** The asynchronous SQLite drivers: sqlite3, the `sqlite` wrapper around it, and libSQL's client. */
import { each, RETURNS_FIRST, type Library } from "../../model/library.js";
import type { Call } from "../../model/machine.js";
import { external, UNKNOWN } from "../../model/values.js";
import { callbackIn, CLIENT_CONSTRUCTOR, derives, isInMemory, makesClient, newClient, usesOf } from "./handles.js";
import { promiseOf } from "./standard-library/promises.js";

const STATEMENT = "sqlite3.Statement";
const WRAPPED = "sqlite.Database";
const LIBSQL = "@libsql/client";
const LIBSQL_CLIENT = `${LIBSQL}.Client`;
const { query, queryWithCallback, transaction } = usesOf("SQLite");

export const asyncSqlite: Library = {
  name: "SQLite",
  packages: ["sqlite3", "@libsql/client"],
  aliases: each(`${LIBSQL}/web ${LIBSQL}/node ${LIBSQL}/http ${LIBSQL}/sqlite3`, LIBSQL),
  functions: {
    "sqlite3.verbose": { run: () => external("sqlite3") },
    "sqlite.open": {
      run: ({ machine, first }) => promiseOf(machine, newClient(machine, WRAPPED, isInMemory(machine, first))),
    },
    [`${LIBSQL}.createClient`]: makesClient(LIBSQL_CLIENT),
  },
  classes: {
    "sqlite3.Database": {
      methods: {
        ...CLIENT_CONSTRUCTOR,
        ...each("run get all each exec", queryWithCallback),
        ...each("serialize parallelize", { run: (call: Call) => call.machine.call(callbackIn(call) ?? UNKNOWN) }),
        prepare: derives(STATEMENT),
      },
    },
    [WRAPPED]: { methods: each("run get all each exec migrate", query) },
    [STATEMENT]: { methods: { ...each("run get all each", queryWithCallback), bind: RETURNS_FIRST } },
    [LIBSQL_CLIENT]: {
      methods: { ...each("execute executeMultiple batch migrate", query), transaction: transaction() },
    },
  },
};
