import { CONNECTS, each, QUERY, RETURNS_FIRST, type Library } from "../../model/library.js";
import { argument, type Call } from "../../model/machine.js";
import { external, optionsOf, stringOf, UNKNOWN, type Value } from "../../model/values.js";

const NAME = "DB-API";
const CONNECTION = "dbapi.Connection";
const CURSOR = "dbapi.Cursor";

function connect({ machine, keywords }: Call): void {
  const deferred = keywords?.get("defer_connect");
  if (!deferred || machine.truth(deferred) === false) machine.useDatabase("connection", NAME);
}

/** SQLite's names for a database that ends with the process: none at all, `:memory:`, or a URI that says so. */
export function isSqliteInMemory(name: string): boolean {
  return /^(:memory:)?$|^file:(:memory:|.*[?&](mode=memory|vfs=memdb)\b)/.test(name);
}

/** Opening a file needs no server, and a database in memory is nobody's data. */
function openSqlite(call: Call): Value {
  const names = optionsOf(argument(call, 0, "database") ?? UNKNOWN).map(stringOf);
  const isInMemory = names.every((name) => name !== undefined && isSqliteInMemory(name));
  return isInMemory ? UNKNOWN : call.machine.newInstance(external(CONNECTION));
}

export const dbApi: Library = {
  name: NAME,
  functions: {
    ...each(
      `MySQLdb.connect MySQLdb.Connect MySQLdb.Connection MySQLdb.connections.Connection pymysql.connect pymysql.Connect
       pymysql.Connection pymysql.connections.Connection psycopg.connect psycopg.Connection.connect psycopg2.connect
       mysql.connector.connect mariadb.connect pg8000.connect pyodbc.connect pymssql.connect oracledb.connect cx_Oracle.connect`,
      { run: connect, returns: CONNECTION },
    ),
    // These open their minimum number of connections in the constructor.
    ...each(
      "SimpleConnectionPool ThreadedConnectionPool",
      {
        run({ machine, first }: Call) {
          if (machine.truth(first)) machine.useDatabase("connection", NAME);
        },
      },
      "psycopg2.pool",
    ),
    "sqlite3.connect": { run: openSqlite },
  },
  classes: {
    [CONNECTION]: {
      methods: {
        __enter__: RETURNS_FIRST,
        cursor: { returns: CURSOR },
        connect: CONNECTS,
        ...each("execute executemany executescript query", QUERY),
      },
    },
    [CURSOR]: { methods: { __enter__: RETURNS_FIRST, ...each("execute executemany executescript callproc", QUERY) } },
  },
};
