import { each, HARMLESS, RETURNS_FIRST, type Behaviours, type Library } from "../../model/library.js";
import { dropArguments, fieldOf, setField, type Call } from "../../model/machine.js";
import { TRUE, UNKNOWN, type Value } from "../../model/values.js";
import {
  callbackIn,
  CLIENT_CONSTRUCTOR,
  derives,
  getsEmptyArray,
  keepsBuilding,
  part,
  partOf,
  unless,
  usesOf,
} from "./handles.js";
import { continueWith, promiseOf } from "./standard-library/promises.js";

const CORE = "@mikro-orm/core";
const ORM = `${CORE}.MikroORM`;
const MANAGER = `${CORE}.EntityManager`;
const REPOSITORY = `${CORE}.EntityRepository`;
const BUILDER = `${CORE}.QueryBuilder`;
const TOOL = `${CORE}.Tool`;
const DRIVERS = "postgresql mysql mariadb sqlite better-sqlite libsql mssql mongodb knex sql";
const HAS_CHANGES = "%hasChanges";
/** From this version on, `init()` leaves connecting to the first query. */
const LAZY_SINCE = 7;
const { connects, query, transaction, use } = usesOf("MikroORM");

function construct(call: Call): Value {
  return call.machine.construct(call.first, dropArguments(call));
}

function init(call: Call): Value {
  const { machine, positional } = call;
  const orm = construct(call);
  const [major = LAZY_SINCE] = machine.environment.versionOf(CORE) ?? [];
  const option = fieldOf(machine, positional[1], "connect");
  if (option ? machine.truth(option) : major < LAZY_SINCE) use(machine, orm, "connection");
  return promiseOf(machine, orm);
}

function noteChange({ machine, first }: Call): Value {
  setField(machine, first, HAS_CHANGES, TRUE);
  return first;
}

/** With nothing to write, it sends nothing. */
function flush({ machine, first }: Call): Value {
  if (fieldOf(machine, first, HAS_CHANGES)) use(machine, first);
  return promiseOf(machine, UNKNOWN);
}

const DATA_METHODS: Behaviours = {
  ...each(
    `find findAll findOne findOneOrFail findAndCount findByCursor count insert upsert nativeUpdate
     nativeDelete`,
    query,
  ),
  ...each(
    "insertMany upsertMany",
    unless((call) => getsEmptyArray(call, 2), query),
  ),
  ...each("createQueryBuilder qb", derives(BUILDER)),
  ...each("getReference assign merge map", HARMLESS),
};

export const mikroOrm: Library = {
  name: "MikroORM",
  packages: ["@mikro-orm"],
  aliases: each(DRIVERS.replace(/\S+/g, "@mikro-orm/$&"), CORE),
  functions: {
    [`${CORE}.defineConfig`]: RETURNS_FIRST,
    [`${CORE}.RequestContext.create`]: { run: (call) => call.machine.call(callbackIn(call) ?? UNKNOWN) },
  },
  classes: {
    [ORM]: {
      methods: {
        ...CLIENT_CONSTRUCTOR,
        init: { run: init },
        initSync: { run: construct },
        ...each("connect reconnect", connects()),
        ...each("getSchemaGenerator getMigrator getSeeder", part(TOOL)),
        close: HARMLESS,
      },
      properties: { em: part(MANAGER), ...each("schema migrator seeder", part(TOOL)) },
    },
    [MANAGER]: {
      methods: {
        ...DATA_METHODS,
        ...each("execute refresh begin", query),
        ...each("persistAndFlush removeAndFlush", {
          run: (call: Call) =>
            getsEmptyArray(call) ? flush(call) : (use(call.machine, call.first), promiseOf(call.machine, UNKNOWN)),
        }),
        ...each("persist remove", { run: (call: Call) => (getsEmptyArray(call) ? call.first : noteChange(call)) }),
        create: { run: (call) => (noteChange(call), UNKNOWN) },
        flush: { run: flush },
        fork: derives(MANAGER),
        transactional: transaction(),
        ...each("getRepository repo", {
          run: ({ first, positional }: Call) => partOf(first, positional[1], REPOSITORY),
        }),
      },
    },
    [REPOSITORY]: { methods: DATA_METHODS },
    [BUILDER]: {
      methods: {
        ...each("execute getResult getResultList getSingleResult getCount getResultAndCount", query),
        ...each("getQuery getFormattedQuery getParams toQuery getKnexQuery", HARMLESS),
        then: {
          run: (call) => (use(call.machine, call.first), continueWith(call.machine, call.positional[1], UNKNOWN)),
        },
      },
      missing: keepsBuilding,
    },
    // The schema generator, the migrator and the seeder.
    [TOOL]: {
      methods: each(
        `createSchema updateSchema dropSchema refreshDatabase clearDatabase ensureDatabase ensureIndexes create update drop
         refresh clear execute up down getPendingMigrations getExecutedMigrations seed`,
        query,
      ),
    },
  },
};
