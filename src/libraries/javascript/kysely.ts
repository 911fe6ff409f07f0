import { each, HARMLESS, RETURNS_FIRST, type Library } from "../../model/library.js";
import { fieldOf, isA, type Call } from "../../model/machine.js";
import { ANYTHING, optionsOf, UNKNOWN, type Value } from "../../model/values.js";
import { lazily } from "../../model/wrappers.js";
import {
  callbackIn,
  CLIENT_CONSTRUCTOR,
  derives,
  isInMemory,
  keepsBuilding,
  ORIGIN,
  setInMemory,
  usesOf,
} from "./handles.js";
import { OBJECT } from "./standard-library/objects.js";
import { continueWith, promiseOf } from "./standard-library/promises.js";

const CLIENT = "kysely.Kysely";
const BUILDER = "kysely.Builder";
const RAW = "kysely.RawBuilder";
const TRANSACTION = "kysely.TransactionBuilder";
const CONNECTION = "kysely.ConnectionBuilder";
const INTROSPECTOR = "kysely.Introspector";
const { query, transaction, use } = usesOf("Kysely");

/** A dialect that is put together by hand usually has a `DummyDriver`, and only compiles SQL. */
function construct({ machine, first, second: options }: Call): void {
  const isHandMade = isA(machine, fieldOf(machine, options, "dialect"), OBJECT);
  setInMemory(machine, first, isHandMade || isInMemory(machine, options));
}

function clientOf({ machine, first }: Call): Value {
  return fieldOf(machine, first, ORIGIN) ?? UNKNOWN;
}

function withConnection(call: Call): Value {
  use(call.machine, call.first, "connection");
  return continueWith(call.machine, callbackIn(call), clientOf(call));
}

/** Raw SQL runs on the client that it is given, which may be a stub. */
function executeRaw({ machine, second: client }: Call): Value {
  if (optionsOf(client).some((option) => isA(machine, option, CLIENT))) use(machine, client);
  return promiseOf(machine, UNKNOWN);
}

export const kysely: Library = {
  name: "Kysely",
  packages: ["kysely"],
  aliases: { "kysely/migration": "kysely" },
  functions: each("kysely.sql kysely.sql.raw", { returns: RAW }),
  classes: {
    [CLIENT]: {
      methods: {
        constructor: { run: construct },
        ...each(
          "selectFrom selectNoFrom insertInto replaceInto updateTable deleteFrom mergeInto with withRecursive",
          derives(BUILDER),
        ),
        ...each("withSchema withPlugin withoutPlugins withTables", RETURNS_FIRST),
        ...each("transaction startTransaction", derives(TRANSACTION)),
        connection: derives(CONNECTION),
        executeQuery: query,
        destroy: HARMLESS,
      },
      properties: { schema: derives(BUILDER), introspection: derives(INTROSPECTOR) },
    },
    [BUILDER]: {
      methods: {
        ...each("execute executeTakeFirst executeTakeFirstOrThrow explain", query),
        stream: { run: ({ first }) => lazily((machine) => (use(machine, first), ANYTHING)) },
        $call: { run: (call) => call.machine.call(callbackIn(call) ?? UNKNOWN, { positional: [call.first] }) },
        ...each("compile toOperationNode as", HARMLESS),
      },
      missing: keepsBuilding,
    },
    [RAW]: { methods: { execute: { run: executeRaw } } },
    [TRANSACTION]: {
      methods: { execute: transaction(clientOf), ...each("setIsolationLevel setAccessMode", RETURNS_FIRST) },
    },
    [CONNECTION]: { methods: { execute: { run: withConnection } } },
    [INTROSPECTOR]: { methods: each("getTables getSchemas getMetadata", query) },
    "kysely.Migrator": {
      methods: {
        ...CLIENT_CONSTRUCTOR,
        ...each("migrateToLatest migrateTo migrateUp migrateDown getMigrations", query),
      },
    },
  },
  recogniseClass: (name) => (/kysely[\w/-]*\.\w+Dialect$/.test(name) ? { methods: CLIENT_CONSTRUCTOR } : undefined),
};
