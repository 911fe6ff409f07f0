/** asyncpg, aiosqlite and psycopg's asynchronous connection. Nothing happens until it is awaited or entered. */
import { each, HARMLESS, RETURNS_FIRST, type Library } from "../../model/library.js";
import { argumentOr, setField, fieldOf } from "../../model/machine.js";
import { TRUE } from "../../model/values.js";
import { DB_API, openSqlite } from "./db-api.js";
import { awaited, boundTo, derives, GIVES_SELF, usesOf, type Action } from "./handles.js";

const ASYNCPG_CONNECTION = "asyncpg.Connection";
const ASYNCPG_POOL = "asyncpg.Pool";
const ACQUIRE = "asyncpg.PoolAcquireContext";
const SQLITE_CONNECTION = "aiosqlite.Connection";
const SQLITE_CURSOR = "aiosqlite.Cursor";
const SQLITE_RESULT = "aiosqlite.Result";
const PSYCOPG_CONNECTION = "psycopg.AsyncConnection";
const PSYCOPG_CURSOR = "psycopg.AsyncCursor";
/** The pool has connections to open. */
const FILLS = "%fills";

const { use, queries, connects } = usesOf(DB_API);
const QUERY = awaited(queries());
const STARTS = "__await__ __aenter__";

const ASYNCPG_QUERIES = each(
  "execute executemany fetch fetchmany fetchrow fetchval copy_from_query copy_from_table copy_records_to_table copy_to_table",
  QUERY,
);

const FILLS_POOL: Action = {
  run({ machine, first: pool }) {
    const size = fieldOf(machine, pool, FILLS);
    if (size && machine.truth(size) !== false) use(machine, pool, "connection");
    setField(machine, pool, FILLS, undefined);
    return pool;
  },
};

export const asyncDrivers: Library = {
  name: DB_API,
  packages: ["asyncpg", "aiosqlite"],
  functions: {
    "asyncpg.connect": awaited(connects(ASYNCPG_CONNECTION)),
    "asyncpg.create_pool": {
      run(call) {
        const pool = boundTo(call.machine, ASYNCPG_POOL, undefined);
        setField(call.machine, pool, FILLS, argumentOr(call, undefined, "min_size", TRUE));
        return pool;
      },
    },
    "aiosqlite.connect": { run: (call) => openSqlite(call, SQLITE_CONNECTION) },
  },
  classes: {
    [ASYNCPG_CONNECTION]: { methods: { ...ASYNCPG_QUERIES, ...each("prepare add_listener", QUERY) } },
    [ASYNCPG_POOL]: { methods: { ...ASYNCPG_QUERIES, ...each(STARTS, FILLS_POOL), acquire: derives(ACQUIRE) } },
    [ACQUIRE]: { methods: each(STARTS, connects(ASYNCPG_CONNECTION)) },
    [SQLITE_CONNECTION]: {
      methods: {
        ...each(STARTS, RETURNS_FIRST),
        ...each("execute execute_fetchall execute_insert executemany executescript", derives(SQLITE_RESULT)),
        backup: QUERY,
        cursor: derives(SQLITE_CURSOR),
        ...each(
          `close commit create_function enable_load_extension interrupt iterdump load_extension rollback set_authorizer
           set_progress_handler set_trace_callback stop`,
          HARMLESS,
        ),
      },
    },
    [SQLITE_RESULT]: { methods: each(STARTS, queries()) },
    [SQLITE_CURSOR]: {
      methods: {
        ...each(STARTS, RETURNS_FIRST),
        ...each("execute executemany executescript", QUERY),
        ...each("close fetchall fetchmany fetchone", HARMLESS),
      },
    },
    [PSYCOPG_CONNECTION]: {
      methods: {
        connect: { ...awaited(connects(PSYCOPG_CONNECTION)), binding: "class" },
        __aenter__: GIVES_SELF,
        cursor: derives(PSYCOPG_CURSOR),
        execute: QUERY,
      },
    },
    [PSYCOPG_CURSOR]: { methods: { __aenter__: GIVES_SELF, ...each("execute executemany", QUERY) } },
  },
};
