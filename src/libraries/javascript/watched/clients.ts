/** The drivers, query builders and ORMs of SQL databases, and Redis's clients. */
import { itemsOf } from "../../../model/collections.js";
import { each } from "../../../model/library.js";
import { fieldOf, isA, setField } from "../../../model/machine.js";
import { words } from "../../../model/names.js";
import { constant, external, NONE, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { ANY_TABLE } from "../../sql.js";
import {
  GIVES_FIRST,
  GIVES_UP,
  NARROWS,
  opens,
  points,
  sendSql,
  SENDS_SQL,
  WIPES,
  type Hook,
  type Watch,
  type WatchedCall,
} from "../../watch.js";
import { OBJECT } from "../standard-library/objects.js";
import { addressIn, addressInArguments } from "./addresses.js";
import { matchesAll } from "./mongodb.js";

const OPENS = opens((call) => addressInArguments(call));
const POINTS = points((call) => addressInArguments(call, 1));

const isOn = ({ machine }: WatchedCall, options: Value | undefined, name: string): boolean =>
  machine.truth(fieldOf(machine, options, name) ?? NONE) === true;

function wipesIf(holds: (call: WatchedCall) => boolean): Hook {
  return (call: WatchedCall) => {
    if (holds(call)) call.process.wipe(call.first);
  };
}

/** It gives a query that deletes every row, unless it gets a condition. */
const STARTS_DELETE: Hook = ({ process, first, proceed }: WatchedCall) => {
  process.wipe(first, { query: proceed() });
};

const DROPS_TABLE: Hook = ({ process, first, second }: WatchedCall) => {
  if (stringOf(second) !== undefined) process.wipe(first, { table: stringOf(second) });
};

/** With no options, node-postgres reads libpq's variables. */
function pgAddress(call: WatchedCall): Value[] {
  const { process } = call;
  const parts = addressInArguments(call, 1);
  if (parts.length > 0) return parts;
  if (!process.isTestCode(process.file)) process.variables.vouchFor("PGDATABASE");
  return [process.variables.read("PGDATABASE")];
}

const OPENS_IN_PROMISE: Hook = (call: WatchedCall) => {
  call.process.open(call.machine.settle(call.proceed()), addressInArguments(call));
};

const drivers: Watch = {
  calls: {
    ...each("pg.Pool.constructor pg.Client.constructor", points(pgAddress)),
    ...each(
      `postgres mysql.createConnection mysql.createPool mysql2.createConnection mysql2.createPool mysql2/promise.createPool
       @libsql/client.createClient`,
      OPENS,
    ),
    ...each("mysql2/promise.createConnection sqlite.open", OPENS_IN_PROMISE),
    "pg-promise.Main.__call__": opens((call) => addressInArguments(call, 1)),
    ...each(
      "better-sqlite3.constructor sqlite3.Database.constructor",
      points(({ second }) => [second]),
    ),
    ...each(
      `pg.Pool.query pg.Client.query postgres.Sql.__call__ postgres.Sql.unsafe mysql2.Pool.query mysql2.Pool.execute
       mysql2.Connection.query mysql2.Connection.execute pg-promise.Database.query pg-promise.Database.none
       pg-promise.Database.any better-sqlite3.exec better-sqlite3.run sqlite3.Database.run sqlite3.Database.exec
       sqlite.Database.run sqlite.Database.exec @libsql/client.Client.execute`,
      SENDS_SQL,
    ),
    "better-sqlite3.prepare": ({ machine, second, proceed }: WatchedCall) => {
      setField(machine, proceed(), "%sql", second);
    },
    "better-sqlite3.Statement.run": (call: WatchedCall) => {
      sendSql(call, call.first, fieldOf(call.machine, call.first, "%sql") ?? UNKNOWN);
    },
  },
};

const CONDITIONS = `where andWhere orWhere whereIn whereNot whereNotIn whereNull whereNotNull whereRaw whereLike whereILike
  whereBetween whereExists whereInIds whereRef modify findById findByIds findOne limit join`;

const knex: Watch = {
  calls: {
    knex: OPENS,
    "knex.Instance.raw": SENDS_SQL,
    "knex.Instance.__call__": ({ machine, second, proceed }: WatchedCall) => {
      setField(machine, proceed(), "%table", second);
    },
    ...each(
      "knex.Builder.del knex.Builder.delete knex.Builder.truncate",
      ({ machine, process, first }: WatchedCall) => {
        process.wipe(first, { query: first, table: stringOf(fieldOf(machine, first, "%table")) });
      },
    ),
    ...each(CONDITIONS, NARROWS, "knex.Builder"),
    ...each(
      CONDITIONS,
      ({ process, proceed }: WatchedCall) => {
        process.narrow(proceed());
      },
      "knex.Instance",
    ),
    ...each("dropTable dropTableIfExists", DROPS_TABLE, "knex.Builder"),
    "knex.Migrator.rollback": WIPES,
    "objection.Model.knex": ({ process, first, positional: [, client] }: WatchedCall) => {
      if (client) process.open(first, [], client);
    },
    ...each("delete del truncate", STARTS_DELETE, "objection.Builder"),
    ...each(CONDITIONS, NARROWS, "objection.Builder"),
  },
};

/** `new Sequelize(database, user, password, options)` has two arguments that say nothing of the place. */
function sequelizeAddress(call: WatchedCall): Value[] {
  const { machine, positional, second } = call;
  const options = positional.slice(2).findLast((value) => isA(machine, value, OBJECT));
  const storage = fieldOf(machine, options, "storage");
  if (storage) return [storage];
  const isInMemory = stringOf(fieldOf(machine, options ?? second, "dialect")) === "sqlite" && positional.length > 3;
  const isFollowed = options !== undefined || positional.length % 2 === 0;
  return isFollowed && !isInMemory ? [...addressIn(machine, options), ...addressIn(machine, second)] : [UNKNOWN];
}

const sequelize: Watch = {
  calls: {
    "sequelize.constructor": points(sequelizeAddress),
    // `match` is its own check of the database's name.
    ...each(
      "sequelize.sync sequelize.Model.sync",
      wipesIf((call) => isOn(call, call.second, "force") && !fieldOf(call.machine, call.second, "match")),
    ),
    ...each(
      "sequelize.drop sequelize.truncate sequelize.Model.drop sequelize.Model.truncate sequelize.QueryInterface.dropAllTables",
      WIPES,
    ),
    "sequelize.query": SENDS_SQL,
    "sequelize.Model.destroy": wipesIf(
      ({ machine, first, second }) => first.kind === "class" && matchesAll(machine, second, "where"),
    ),
    "sequelize.QueryInterface.dropTable": DROPS_TABLE,
  },
};

const DATA_SOURCE = "typeorm.DataSource";

const typeorm: Watch = {
  calls: {
    [`${DATA_SOURCE}.constructor`]: POINTS,
    [`${DATA_SOURCE}.setOptions`]: ({ machine, process, first, proceed }: WatchedCall) => {
      proceed();
      process.open(first, addressIn(machine, fieldOf(machine, first, "options")));
    },
    ...each(`${DATA_SOURCE}.initialize ${DATA_SOURCE}.connect`, (call: WatchedCall) => {
      const { machine, process, first } = call;
      const options = fieldOf(machine, first, "options");
      // The driver reads the options only now, and tests write over them until then.
      if (process.isTestCode(process.file) && /\.options\b/.test(process.workspace.read(process.file) ?? ""))
        process.open(first, addressIn(machine, options));
      process.open(external("typeorm.BaseEntity"), [], first);
      if (isOn(call, options, "dropSchema")) process.wipe(first);
    }),
    [`${DATA_SOURCE}.synchronize`]: wipesIf(({ machine, positional }) => machine.truth(positional[1] ?? NONE) === true),
    ...each(`${DATA_SOURCE}.dropDatabase typeorm.QueryRunner.clearDatabase`, WIPES),
    ...Object.fromEntries(
      words("Repository EntityManager BaseEntity").flatMap((type) => [
        ...Object.entries(each("clear deleteAll", WIPES, `typeorm.${type}`)),
        [
          `typeorm.${type}.delete`,
          wipesIf(({ machine, positional }) => positional.length > 1 && matchesAll(machine, positional.at(-1))),
        ] as const,
      ]),
    ),
    ...each("DataSource.query EntityManager.query Repository.query QueryRunner.query", SENDS_SQL, "typeorm"),
    "typeorm.QueryBuilder.delete": STARTS_DELETE,
    ...each(CONDITIONS, NARROWS, "typeorm.QueryBuilder"),
  },
};

const DRIZZLE_DRIVERS = "node-postgres postgres-js mysql2 better-sqlite3 bun-sqlite libsql neon-http neon-serverless";

/** Its `schema` option holds the tables, and its client may be one under `client`. */
function drizzleAddress({ machine, first }: WatchedCall): Value[] {
  const source = fieldOf(machine, first, "client") ?? fieldOf(machine, first, "connection");
  return addressIn(machine, isA(machine, first, OBJECT) ? (source ?? UNKNOWN) : first);
}

const sqlOfTemplate: Hook = ({ machine, first }: WatchedCall) =>
  first.kind === "collection" ? machine.joinTexts(itemsOf(machine, first).map(stringOf), ANY_TABLE) : UNKNOWN;

const builders: Watch = {
  calls: {
    ...each(DRIZZLE_DRIVERS.replace(/\S+/g, "drizzle-orm/$&.drizzle"), opens(drizzleAddress)),
    ...each("@neondatabase/serverless.neon", OPENS),
    "drizzle-orm.sql": sqlOfTemplate,
    "drizzle-orm.sql.raw": GIVES_FIRST,
    ...each("Database.execute Database.run MySqlDatabase.execute SyncSQLiteDatabase.run", SENDS_SQL, "drizzle-orm"),
    ...each("drizzle-orm.Database.delete kysely.Kysely.deleteFrom", STARTS_DELETE),
    ...each("drizzle-orm.Builder.where kysely.Builder.where kysely.Builder.whereRef kysely.Builder.$if", NARROWS),
    "drizzle-seed.reset": WIPES,
    ...each("Kysely PostgresDialect MysqlDialect SqliteDialect".replace(/\S+/g, "kysely.$&.constructor"), POINTS),
    "kysely.Kysely.withSchema": GIVES_UP,
    "@mikro-orm/core.MikroORM.constructor": POINTS,
    ...each("dropSchema refreshDatabase clearDatabase drop refresh clear", WIPES, "@mikro-orm/core.Tool"),
  },
};

function redisAddress(call: WatchedCall, from: number): Value[] {
  const parts = addressInArguments(call, from);
  return parts.length > 0 ? parts : [constant("localhost")];
}

const FLUSHES = "flushall flushdb flushAll flushDb FLUSHALL FLUSHDB";

const redis: Watch = {
  calls: {
    "ioredis.constructor": points((call) => redisAddress(call, 1)),
    "redis.createClient": opens((call) => redisAddress(call, 0)),
    ...each(FLUSHES, WIPES, "ioredis"),
    ...each(FLUSHES, WIPES, "redis.RedisClient"),
    ...each("ioredis.select redis.RedisClient.select", GIVES_UP),
  },
};

export const clients: readonly Watch[] = [drivers, knex, sequelize, typeorm, builders, redis];
