import { each, HARMLESS, RETURNS_FIRST, type Behaviour, type Library } from "../../model/library.js";
import { fieldOf, isA, setField, type Call } from "../../model/machine.js";
import { isNone, NONE, UNKNOWN, UNKNOWN_NAMES, type Value } from "../../model/values.js";
import { callbackIn, derives, isInMemory, keepsBuilding, newClient, part, partOf, usesOf } from "./handles.js";
import { isPgliteInMemory } from "./in-memory.js";
import { OBJECT } from "./standard-library/objects.js";

const DATABASE = "drizzle-orm.Database";
const MYSQL_DATABASE = "drizzle-orm.MySqlDatabase";
const SYNC_DATABASE = "drizzle-orm.SyncSQLiteDatabase";
const BUILDER = "drizzle-orm.Builder";
const PREPARED = "drizzle-orm.PreparedQuery";
const TABLES = "drizzle-orm.RelationalTables";
const TABLE = "drizzle-orm.RelationalQueryBuilder";
const SYNC_DRIVER = /^(better-sqlite3|(bun|node|expo|durable)-sqlite|sql-js)$/;
const MYSQL_DRIVER = /^(mysql|planetscale|tidb|singlestore)/;
/** Given no location, these open a database in memory. The others look in the environment. */
const MEMORY_BY_DEFAULT = /^(better-sqlite3|(bun|node)-sqlite|pglite)$/;
const { use, query, querySync, transaction, whenAwaited } = usesOf("Drizzle");

/** `drizzle()` takes a client or a location, either by itself or in its options. */
function sourceOf({ machine, positional: [given] }: Call): Value | undefined {
  if (!given || !isA(machine, given, OBJECT)) return given;
  return ["client", "connection", UNKNOWN_NAMES].map((name) => fieldOf(machine, given, name)).find(Boolean);
}

function opens(driver: string): Behaviour {
  const type = SYNC_DRIVER.test(driver) ? SYNC_DATABASE : MYSQL_DRIVER.test(driver) ? MYSQL_DATABASE : DATABASE;
  return {
    run(call) {
      const { machine } = call;
      const source = sourceOf(call);
      let inMemory: boolean | undefined;
      if (driver === "pglite") inMemory = isPgliteInMemory(machine, source);
      else if (!source || isNone(source)) inMemory = MEMORY_BY_DEFAULT.test(driver);
      else inMemory = driver === "sql-js" || isInMemory(machine, source);
      const database = newClient(machine, type, inMemory);
      if (source?.kind === "instance" && !isA(machine, source, OBJECT)) setField(machine, database, "$client", source);
      return database;
    },
  };
}

/** On an insert it takes the rows. With no arguments it runs an SQLite query. */
function values({ machine, first, positional, open }: Call): Value {
  if (positional.length > 1 || open) return first;
  use(machine, first);
  return UNKNOWN;
}

function syncTransaction(call: Call): Value {
  use(call.machine, call.first);
  return call.machine.call(callbackIn(call) ?? UNKNOWN, { positional: [call.first] });
}

export const drizzle: Library = {
  name: "Drizzle",
  packages: ["drizzle-orm", "drizzle-seed"],
  functions: each("seed reset", query, "drizzle-seed"),
  classes: {
    [DATABASE]: {
      methods: {
        ...each("select selectDistinct selectDistinctOn insert update delete with $count", derives(BUILDER)),
        ...each("refreshMaterializedView execute run all get values", derives(BUILDER)),
        transaction: transaction(),
        batch: query,
        $with: HARMLESS,
      },
      properties: each("query _query", part(TABLES)),
    },
    [MYSQL_DATABASE]: { extends: [DATABASE], methods: { execute: query } },
    [SYNC_DATABASE]: {
      extends: [DATABASE],
      methods: { ...each("run all get values", querySync), transaction: { run: syncTransaction } },
    },
    [TABLES]: { missing: (_, tables, name) => (name === "then" ? NONE : partOf(tables, name, TABLE)) },
    [TABLE]: { methods: each("findMany findFirst", derives(BUILDER)) },
    [BUILDER]: {
      methods: {
        ...whenAwaited,
        execute: query,
        ...each("run all get sync", querySync),
        values: { run: values },
        prepare: derives(PREPARED),
        ...each("toSQL getSQL as iterator", HARMLESS),
      },
      missing: keepsBuilding,
    },
    [PREPARED]: { methods: { execute: query, ...each("run all get values", querySync) } },
  },
  recogniseFunction(name) {
    const driver = /^drizzle-orm\/([\w/-]+)\.drizzle$/.exec(name)?.[1];
    if (driver !== undefined) return opens(driver);
    if (/^drizzle-orm\/[\w/-]+\/migrator\.migrate$/.test(name)) return query;
    return /^drizzle-orm\/\w+-core\.(withReplicas|(union|intersect|except)(All)?)$/.test(name)
      ? RETURNS_FIRST
      : undefined;
  },
};
