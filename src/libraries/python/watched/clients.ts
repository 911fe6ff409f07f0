/** The drivers of SQL databases, peewee, MongoDB's clients and Redis's. */
import { itemsOf } from "../../../model/collections.js";
import { each } from "../../../model/library.js";
import { argument, fieldOf, isA, setField, type Call } from "../../../model/machine.js";
import { words } from "../../../model/names.js";
import { constant, sharedInstance, stringOf, TRUE, UNKNOWN, type Value } from "../../../model/values.js";
import { ANY_TABLE } from "../../sql.js";
import {
  given,
  GIVES_FIRST,
  GIVES_UP,
  hideIfForTests,
  LINKS,
  NARROWS,
  opens,
  points,
  SENDS_SQL,
  WIPES,
  type Hook,
  type Watch,
  type WatchedCall,
  type WatchedRead,
} from "../../watch.js";
import { databaseOf } from "../peewee.js";

const LOCALHOST = constant("localhost");
const NAMES = words("dsn conninfo database dbname db");

/** The URL or the database's name, which may come at `position`, and where its server is. */
function addressIn({ positional, keywords, open }: Call, position: number): Value[] {
  const name = positional[position] ?? NAMES.map((key) => keywords?.get(key)).find(Boolean);
  const isKnown = name && !open && !keywords?.has("options");
  return isKnown ? [...given(keywords?.get("host"), keywords?.get("port")), name] : [UNKNOWN];
}

const drivers: Watch = {
  calls: {
    ...each(
      `sqlite3.connect aiosqlite.connect psycopg.connect psycopg2.connect asyncpg.connect asyncpg.create_pool
       psycopg_pool.ConnectionPool pymysql.connect MySQLdb.connect mysql.connector.connect mariadb.connect`,
      opens((call) => addressIn(call, 0)),
    ),
    "psycopg.AsyncConnection.connect": opens((call) => addressIn(call, 1)),
    ...each(
      "SimpleConnectionPool ThreadedConnectionPool",
      opens((call) => addressIn(call, 2)),
      "psycopg2.pool",
    ),
    ...each("dbapi.Connection.cursor dbapi.Pool.getconn dbapi.Pool.connection", LINKS),
    ...Object.fromEntries(
      words(
        `dbapi.Connection dbapi.Cursor aiosqlite.Connection aiosqlite.Cursor asyncpg.Connection asyncpg.Pool
         psycopg.AsyncConnection psycopg.AsyncCursor`,
      ).flatMap((type) => Object.entries(each("execute executescript", SENDS_SQL, type))),
    ),
    ...each("psycopg.sql.SQL psycopg2.sql.SQL", GIVES_FIRST),
  },
};

function wipeModel({ machine, process }: WatchedCall, model: Value): void {
  process.wipe(databaseOf(machine, model) ?? UNKNOWN);
}

const peewee: Watch = {
  calls: {
    ...each(
      "peewee.SqliteDatabase.__init__ peewee.SqliteDatabase.init",
      points((call) => addressIn(call, 1)),
    ),
    ...each(
      "peewee.Database.__init__ peewee.Database.init",
      points((call) => addressIn(call, 1)),
    ),
    "playhouse.db_url.connect": opens(({ first }) => [first]),
    "peewee.Database.execute_sql": SENDS_SQL,
    // Each model's table goes from its own database, whichever is asked.
    "peewee.Database.drop_tables": (call: WatchedCall) => {
      const [model] = itemsOf(call.machine, call.second);
      wipeModel(call, model && isA(call.machine, model, "peewee.Model") ? model : call.first);
    },
    ...each("peewee.Model.drop_table peewee.Model.truncate_table", (call: WatchedCall) => {
      wipeModel(call, call.first);
    }),
    "peewee.Model.delete": ({ machine, proceed }: WatchedCall) => {
      setField(machine, proceed(), "%deletes", TRUE);
    },
    ...each("where filter", NARROWS, "peewee.ModelStatement"),
    "peewee.ModelStatement.execute": ({ machine, process, first, positional }: WatchedCall) => {
      if (fieldOf(machine, first, "%deletes") && positional.length === 1) process.wipe(first, { query: first });
    },
  },
  reads: {
    // Tests assign `Model._meta.database`.
    "peewee.Model._meta": ({ process }) => {
      if (process.isTestCode(process.file)) process.giveUp();
      return undefined;
    },
  },
};

function mongoWatch(client: string, database: string, collection: string): Watch {
  const selects: Hook = ({ process, first, proceed, positional: [, name], keywords }: WatchedCall) => {
    process.open(proceed(), given(name ?? keywords?.get("name")), first);
  };
  return {
    calls: {
      [client]: opens((call) =>
        given(argument(call, 0, "host") ?? (call.open ? UNKNOWN : LOCALHOST), argument(call, 1, "port")),
      ),
      ...each("__getitem__ get_database", selects, client),
      [`${client}.drop_database`]: ({ machine, process, first, second }: WatchedCall) => {
        const named = second.kind === "instance" ? second : machine.newInstance({ kind: "external", name: database });
        if (named !== second) process.open(named, [second], first);
        process.wipe(named);
      },
      ...each(`${database}.__getitem__ ${database}.get_collection`, ({ process, second, proceed }: WatchedCall) => {
        hideIfForTests(process, proceed(), stringOf(second));
      }),
      [`${database}.drop_collection`]: ({ process, first, second }: WatchedCall) => {
        process.wipe(first, { table: stringOf(second) ?? ANY_TABLE });
      },
      [`${collection}.drop`]: WIPES,
      [`${collection}.delete_many`]: ({ machine, process, first, second }: WatchedCall) => {
        const filter = machine.contentsOf(second);
        if (filter?.exact && filter.items.length === 0) process.wipe(first);
      },
    },
    reads: {
      [`${client}.*`]: ({ machine, process, object, name, value }: WatchedRead) => {
        if (isA(machine, value, database)) process.open(value, [constant(name)], object);
        return undefined;
      },
      [`${database}.*`]: ({ machine, process, name, value }: WatchedRead) => {
        if (isA(machine, value, collection)) hideIfForTests(process, value, name);
        return undefined;
      },
    },
  };
}

/** MongoEngine's documents all use the connection that was registered last. */
const REGISTERED = sharedInstance("%mongoengine.Connection");

const mongoengine: Watch = {
  calls: {
    "mongoengine.connect": (call: WatchedCall) => {
      const { process, keywords, open, proceed } = call;
      const isPlain = !open && !["alias", "mongo_client_class", "is_mock"].some((key) => keywords?.has(key));
      const parts = isPlain ? given(keywords?.get("host"), argument(call, 0, "db")) : [UNKNOWN];
      process.open(REGISTERED, parts);
      process.open(proceed(), parts);
    },
    ...each(
      "mongoengine.get_db mongoengine.get_connection",
      opens(() => [REGISTERED]),
    ),
    "mongoengine.Document.drop_collection": ({ process }: WatchedCall) => {
      process.wipe(REGISTERED);
    },
    "mongoengine.QuerySet.delete": ({ process, first }: WatchedCall) => {
      process.wipe(REGISTERED, { query: first });
    },
    ...each("mongoengine.QuerySet.__call__ mongoengine.QuerySet.filter", (call: WatchedCall) => {
      if (call.positional.length > 1 || call.keywords?.size || call.open) call.process.narrow(call.first);
    }),
  },
};

function redisWatch(module: string): Watch {
  const server = (call: Call): Value[] => {
    const pool = call.keywords?.get("connection_pool");
    if (call.open || call.keywords?.has("connection_class")) return [UNKNOWN];
    return pool
      ? [pool]
      : given(argument(call, 1, "host") ?? LOCALHOST, argument(call, 2, "port"), argument(call, 3, "db"));
  };
  const fromUrl = (position: number) =>
    opens((call) =>
      call.open ? [UNKNOWN] : [argument(call, position, "url") ?? UNKNOWN, ...given(call.keywords?.get("db"))],
    );
  return {
    calls: {
      ...each("Redis.__init__ ConnectionPool.__init__", points(server), module),
      ...each("Redis.from_url ConnectionPool.from_url", fromUrl(1), module),
      [`${module}.from_url`]: fromUrl(0),
      ...each("Redis.flushdb Redis.flushall", WIPES, module),
      [`${module}.Redis.select`]: GIVES_UP,
    },
  };
}

const MOTOR = "motor.motor_asyncio.AsyncIOMotor";

export const clients: readonly Watch[] = [
  drivers,
  peewee,
  mongoWatch("pymongo.MongoClient", "pymongo.database.Database", "pymongo.collection.Collection"),
  mongoWatch(
    "pymongo.AsyncMongoClient",
    "pymongo.asynchronous.database.AsyncDatabase",
    "pymongo.asynchronous.collection.AsyncCollection",
  ),
  mongoWatch(`${MOTOR}Client`, `${MOTOR}Database`, `${MOTOR}Collection`),
  mongoengine,
  redisWatch("redis"),
  redisWatch("redis.asyncio"),
];
