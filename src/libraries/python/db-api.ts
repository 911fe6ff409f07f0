/** The drivers that follow PEP 249, and their pools. */
import { CONNECTS, each, QUERY, RETURNS_FIRST, type Library } from "../../model/library.js";
import { argument, argumentOr, type Call } from "../../model/machine.js";
import { external, NONE, UNKNOWN, type Value } from "../../model/values.js";
import { isInMemory, sqliteAddress } from "./handles.js";

export const DB_API = "DB-API";
export const DB_API_CONNECTION = "dbapi.Connection";
const CURSOR = "dbapi.Cursor";
const POOL = "dbapi.Pool";

function connect({ machine, keywords }: Call): void {
  const deferred = keywords?.get("defer_connect");
  if (!deferred || machine.truth(deferred) === false) machine.useDatabase("connection", DB_API);
}

/** Opening a file needs no server, and a database in memory is nobody's data. */
export function openSqlite(call: Call, type = DB_API_CONNECTION): Value {
  const address = sqliteAddress(argument(call, 0, "database"));
  return isInMemory(call.machine, address) ? UNKNOWN : call.machine.newInstance(external(type));
}

export const dbApi: Library = {
  name: DB_API,
  packages: [
    "sqlite3",
    "MySQLdb",
    "pymysql",
    "psycopg",
    "psycopg2",
    "psycopg_pool",
    "mysql",
    "mariadb",
    "pg8000",
    "pyodbc",
    "pymssql",
    "oracledb",
    "cx_Oracle",
  ],
  aliases: { "sqlite3.dbapi2": "sqlite3" },
  functions: {
    ...each(
      `MySQLdb.connect MySQLdb.Connect MySQLdb.Connection MySQLdb.connections.Connection pymysql.connect pymysql.Connect
       pymysql.Connection pymysql.connections.Connection psycopg.connect psycopg.Connection.connect psycopg2.connect
       mysql.connector.connect mariadb.connect pg8000.connect pyodbc.connect pymssql.connect oracledb.connect cx_Oracle.connect`,
      { run: connect, returns: DB_API_CONNECTION },
    ),
    // These open their minimum number of connections in the constructor.
    ...each(
      "SimpleConnectionPool ThreadedConnectionPool",
      {
        run(call: Call) {
          if (call.machine.truth(argumentOr(call, 0, "minconn", NONE))) call.machine.useDatabase("connection", DB_API);
        },
        returns: POOL,
      },
      "psycopg2.pool",
    ),
    // This one fills itself in the background.
    "psycopg_pool.ConnectionPool": { returns: POOL },
    "sqlite3.connect": { run: (call) => openSqlite(call) },
  },
  classes: {
    [POOL]: {
      methods: {
        __enter__: RETURNS_FIRST,
        ...each("getconn connection", { ...CONNECTS, returns: DB_API_CONNECTION }),
        wait: CONNECTS,
      },
    },
    [DB_API_CONNECTION]: {
      methods: {
        __enter__: RETURNS_FIRST,
        cursor: { returns: CURSOR },
        ...each("connect ping", CONNECTS),
        ...each("execute executemany executescript query", QUERY),
      },
    },
    [CURSOR]: {
      methods: {
        __enter__: RETURNS_FIRST,
        ...each("execute executemany executescript callproc copy copy_expert copy_from copy_to", QUERY),
      },
    },
  },
};
