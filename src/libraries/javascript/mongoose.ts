/** An operation that starts before the connection is open waits in a buffer and is sent later, so it counts. */
import { each, HARMLESS, RETURNS_FIRST, type Behaviour, type Library } from "../../model/library.js";
import { fieldOf, isA, newSubclass, setField, type Call, type Machine } from "../../model/machine.js";
import { external, stringOf, UNKNOWN, UNKNOWN_NAMES, type Value } from "../../model/values.js";
import {
  derives,
  getsEmptyArray,
  isInMemory,
  keepsBuilding,
  ORIGIN,
  part,
  partOf,
  setInMemory,
  unless,
  usesOf,
} from "./handles.js";
import { collectionOf, MONGO_CLIENT, MONGO_COLLECTION, MONGO_CURSOR, MONGO_DATABASE } from "./mongodb.js";
import { copyProperties, OBJECT, plainObject, propertiesOf } from "./standard-library/objects.js";
import { promiseOf } from "./standard-library/promises.js";

const CONNECTION = "mongoose.Connection";
const MODEL = "mongoose.Model";
const SCHEMA = "mongoose.Schema";
const LAZY_QUERY = "mongoose.Query";
const MONGOOSE = external("mongoose");
const DEFAULT_CONNECTION = partOf(MONGOOSE, CONNECTION, CONNECTION);
const { query, querySync, transaction, use, validatedWrite, whenAwaited } = usesOf("Mongoose", {
  bindsModelsLate: true,
});

function open(machine: Machine, connection: Value, uri: Value = UNKNOWN): Value {
  setInMemory(machine, connection, isInMemory(machine, uri));
  use(machine, connection, "connection");
  return connection;
}

function createConnection({ machine, positional: [uri] }: Call): Value {
  const connection = machine.newInstance(external(CONNECTION));
  return uri ? open(machine, connection, uri) : connection;
}

function constructSchema({ machine, first: schema, positional: [, , options] }: Call): void {
  for (const name of ["statics", "methods"]) {
    const [table, given] = [plainObject(machine, {}), fieldOf(machine, options, name)];
    if (given) copyProperties(machine, given, table);
    setField(machine, schema, name, table);
  }
}

/** `schema.static(name, f)` or `schema.static({ name: f })`. */
function addsTo(tableName: string): Behaviour {
  return {
    run({ machine, first: schema, positional: [, given = UNKNOWN, value] }) {
      const table = fieldOf(machine, schema, tableName) ?? UNKNOWN;
      if (isA(machine, given, OBJECT)) copyProperties(machine, given, table);
      else setField(machine, table, stringOf(given) ?? UNKNOWN_NAMES, value);
      return schema;
    },
  };
}

function defineModel(machine: Machine, connection: Value, [name, schema]: readonly Value[]): Value {
  const model = newSubclass(machine, external(MODEL), stringOf(name));
  const entriesOf = (table: string) => propertiesOf(machine, fieldOf(machine, schema, table) ?? UNKNOWN).entries;
  for (const [key, value] of entriesOf("statics")) machine.setAttribute(model, key, value);
  for (const [key, value] of entriesOf("methods")) setField(machine, model, key, value);
  setField(machine, model, ORIGIN, connection);
  return model;
}

export const mongoose: Library = {
  name: "Mongoose",
  packages: ["mongoose"],
  aliases: { "mongoose.mongoose": MONGOOSE.name, "mongoose.mongo": "mongodb" },
  functions: {
    "mongoose.connect": {
      run: ({ machine, first }) => (open(machine, DEFAULT_CONNECTION, first), promiseOf(machine, MONGOOSE)),
    },
    "mongoose.createConnection": { run: createConnection },
    "mongoose.model": { run: ({ machine, positional }) => defineModel(machine, DEFAULT_CONNECTION, positional) },
    "mongoose.set": { run: () => MONGOOSE },
  },
  classes: {
    [MONGOOSE.name]: { properties: { connection: { run: () => DEFAULT_CONNECTION } } },
    [SCHEMA]: {
      methods: {
        constructor: { run: constructSchema },
        static: addsTo("statics"),
        method: addsTo("methods"),
        ...each("pre post index plugin set add", RETURNS_FIRST),
      },
    },
    [CONNECTION]: {
      methods: {
        openUri: { run: ({ machine, first, positional }) => promiseOf(machine, open(machine, first, positional[1])) },
        asPromise: { run: ({ machine, first }) => promiseOf(machine, first) },
        model: { run: ({ machine, first, positional }) => defineModel(machine, first, positional.slice(1)) },
        collection: { run: collectionOf },
        getClient: part(MONGO_CLIENT),
        useDb: derives(CONNECTION),
        transaction: transaction(() => UNKNOWN),
        ...each("createCollection dropCollection dropDatabase listCollections listDatabases syncIndexes", query),
        ...each("on once", RETURNS_FIRST),
        close: HARMLESS,
      },
      properties: { db: part(MONGO_DATABASE) },
    },
    // The methods of a model and of its documents.
    [MODEL]: {
      methods: {
        ...each(
          `find findOne findById where exists count countDocuments estimatedDocumentCount distinct aggregate updateOne
           updateMany replaceOne deleteOne deleteMany findOneAndUpdate findOneAndReplace findOneAndDelete
           findByIdAndUpdate findByIdAndDelete`,
          derives(LAZY_QUERY),
        ),
        ...each("save insertOne", validatedWrite()),
        ...each("create insertMany bulkWrite bulkSave", unless(getsEmptyArray, validatedWrite())),
        ...each(
          "findAndCount createCollection createIndexes ensureIndexes syncIndexes listIndexes diffIndexes cleanIndexes",
          query,
        ),
        discriminator: {
          run: ({ machine, first, positional }) => defineModel(machine, first, positional.slice(1)),
        },
      },
      properties: { collection: part(MONGO_COLLECTION) },
    },
    [LAZY_QUERY]: {
      methods: {
        ...whenAwaited,
        exec: query,
        __iter__: querySync,
        cursor: derives(MONGO_CURSOR),
        ...each("getFilter getQuery getUpdate getOptions pipeline toString", HARMLESS),
      },
      missing: keepsBuilding,
    },
  },
};
