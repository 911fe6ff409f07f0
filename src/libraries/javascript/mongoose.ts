/** An operation that starts before the connection is open waits in a buffer and is sent later, so it counts. */
import { each, HARMLESS, RETURNS_FIRST, type Behaviour, type Library } from "../../model/library.js";
import { fieldOf, isA, newSubclass, setField, type Call, type Machine } from "../../model/machine.js";
import { external, NONE, stringOf, union, UNKNOWN, UNKNOWN_NAMES, type Value } from "../../model/values.js";
import {
  derive,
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
import {
  collectionOf,
  inSession,
  MONGO_CLIENT,
  MONGO_COLLECTION,
  MONGO_CURSOR,
  MONGO_DATABASE,
  MONGO_SESSION,
} from "./mongodb.js";
import { copyProperties, OBJECT, plainObject, propertiesOf } from "./standard-library/objects.js";
import { promiseOf } from "./standard-library/promises.js";

const CONNECTION = "mongoose.Connection";
const MODEL = "mongoose.Model";
const MODELS = "mongoose.Models";
const COLLECTIONS = "mongoose.Collections";
const SCHEMA = "mongoose.Schema";
const LAZY_QUERY = "mongoose.Query";
const LOADED_CLASS = "%loadedClass";
/** Captures the name, if it is written out. */
const DEFINES_A_MODEL = /\bmodel\s*(?:<[^(]*>)?\(\s*(?:["'`](\w+)["'`]|[^,()]+)\s*,/g;
const MONGOOSE = external("mongoose");
const DEFAULT_CONNECTION = partOf(MONGOOSE, CONNECTION, CONNECTION);
const { connects, query, querySync, transaction, use, validatedWrite, whenAwaited } = usesOf("Mongoose", {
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

/** `schema.loadClass(Class)`, whose methods go to the documents, and whose static ones go to the model. */
function loadClass({ machine, first: schema, second: type }: Call): Value {
  setField(machine, schema, LOADED_CLASS, type);
  return schema;
}

const modelsOf = (connection: Value): Value => partOf(connection, MODELS, MODELS);

/**
 * A file that defines the model asks only whether it has run before. Any other gets one that was defined elsewhere, whose
 * statics and stubs are out of sight.
 */
function registeredModel(machine: Machine, models: Value, name: string): Value {
  const calls = (machine.environment.sourceText?.() ?? "").matchAll(DEFINES_A_MODEL);
  if (name === "then" || [...calls].some(([, defined]) => defined === undefined || defined === name)) return NONE;
  const model = newSubclass(machine, external(MODEL), name);
  setField(machine, model, ORIGIN, fieldOf(machine, models, ORIGIN));
  return union([model, UNKNOWN]);
}

function defineModel(machine: Machine, connection: Value, [name, schema]: readonly Value[]): Value {
  const known = fieldOf(machine, modelsOf(connection), stringOf(name) ?? "");
  if (known && !schema) return known;
  const model = newSubclass(machine, external(MODEL), stringOf(name));
  const entriesOf = (table: string) => propertiesOf(machine, fieldOf(machine, schema, table) ?? UNKNOWN).entries;
  for (const [key, value] of entriesOf("statics")) machine.setAttribute(model, key, value);
  for (const [key, value] of entriesOf("methods")) setField(machine, model, key, value);
  const loaded = fieldOf(machine, schema, LOADED_CLASS);
  if (loaded?.kind === "class") model.mro.splice(1, 0, ...loaded.mro.filter(({ kind }) => kind === "class"));
  setField(machine, model, ORIGIN, connection);
  if (schema && stringOf(name)) setField(machine, modelsOf(connection), model.name, model);
  return model;
}

/** Typegoose's. With options, the model may be on another connection. */
function modelForClass({ machine, first: type, positional }: Call): Value {
  if (positional.length > 1) return UNKNOWN;
  const schema = machine.construct(external(SCHEMA));
  setField(machine, schema, LOADED_CLASS, type);
  return defineModel(machine, DEFAULT_CONNECTION, [UNKNOWN, schema]);
}

/** It waits for the connection, and throws if none comes, even before anything listens to it. */
const WATCHES = querySync;
const startsSession = (connection: (call: Call) => Value): Behaviour => ({
  run: (call) => connects(MONGO_SESSION).run({ ...call, first: connection(call) }),
});

/** A model has started to build its indexes by itself, so only waiting for that counts. A document's fills in its fields. */
function init({ machine, first }: Call): Value {
  return first.kind === "instance" ? first : derive(machine, first, LAZY_QUERY);
}

/** It sends nothing for a reference that is not set. */
function populate({ machine, first }: Call): Value {
  machine.maybe(() => {
    use(machine, first);
  });
  return promiseOf(machine, first.kind === "instance" ? first : UNKNOWN);
}

export const mongoose: Library = {
  name: "Mongoose",
  packages: ["mongoose", "@typegoose/typegoose"],
  aliases: {
    "mongoose.mongoose": MONGOOSE.name,
    "mongoose.mongo": "mongodb",
    "@typegoose/typegoose.mongoose": MONGOOSE.name,
  },
  functions: {
    "mongoose.connect": {
      run: ({ machine, first }) => (open(machine, DEFAULT_CONNECTION, first), promiseOf(machine, MONGOOSE)),
    },
    "mongoose.createConnection": { run: createConnection },
    "mongoose.model": { run: ({ machine, positional }) => defineModel(machine, DEFAULT_CONNECTION, positional) },
    "@typegoose/typegoose.getModelForClass": { run: modelForClass },
    ...each("set plugin deleteModel", { run: () => MONGOOSE }, "mongoose"),
    "mongoose.syncIndexes": { run: ({ machine }) => (use(machine, DEFAULT_CONNECTION), promiseOf(machine, UNKNOWN)) },
    "mongoose.startSession": startsSession(() => DEFAULT_CONNECTION),
  },
  classes: {
    [MONGOOSE.name]: {
      properties: {
        connection: { run: () => DEFAULT_CONNECTION },
        models: { run: () => modelsOf(DEFAULT_CONNECTION) },
      },
    },
    [MODELS]: { missing: registeredModel },
    [COLLECTIONS]: { missing: (_, collections, name) => partOf(collections, name, MONGO_COLLECTION) },
    [SCHEMA]: {
      methods: {
        constructor: { run: constructSchema },
        static: addsTo("statics"),
        method: addsTo("methods"),
        loadClass: { run: loadClass },
        plugin: {
          run: ({ machine, first, second, positional }) => (
            machine.call(second, { positional: [first, ...positional.slice(2)] }),
            first
          ),
        },
        ...each("pre post index set add", RETURNS_FIRST),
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
        startSession: startsSession(({ first }) => first),
        withSession: { run: inSession },
        aggregate: derives(LAZY_QUERY),
        watch: WATCHES,
        ...each(
          "bulkWrite createCollection createCollections dropCollection dropDatabase listCollections listDatabases syncIndexes",
          query,
        ),
        ...each("on once", RETURNS_FIRST),
        close: HARMLESS,
      },
      properties: { db: part(MONGO_DATABASE), models: part(MODELS), collections: part(COLLECTIONS) },
    },
    // The methods of a model and of its documents.
    [MODEL]: {
      methods: {
        ...each(
          `find findOne findById where exists count countDocuments estimatedDocumentCount distinct aggregate updateOne
           updateMany replaceOne deleteOne deleteMany findOneAndUpdate findOneAndReplace findOneAndDelete
           findByIdAndUpdate findByIdAndDelete findByIdAndRemove findOneAndRemove`,
          derives(LAZY_QUERY),
        ),
        ...each("save $save insertOne", validatedWrite()),
        ...each("create insertMany bulkWrite bulkSave", unless(getsEmptyArray, validatedWrite())),
        ...each(
          `findAndCount createCollection createIndexes ensureIndexes syncIndexes listIndexes diffIndexes cleanIndexes
           createSearchIndex createSearchIndexes updateSearchIndex dropSearchIndex listSearchIndexes`,
          query,
        ),
        // From mongoose-paginate-v2 and mongoose-aggregate-paginate-v2. A static of the schema's own comes first.
        ...each("paginate aggregatePaginate", query),
        init: { run: init },
        populate: { run: populate },
        watch: WATCHES,
        startSession: startsSession(({ first }) => first),
        hydrate: { run: ({ machine, first }) => (first.kind === "class" ? machine.newInstance(first) : UNKNOWN) },
        discriminator: {
          run: ({ machine, first, positional }) => defineModel(machine, first, positional.slice(1)),
        },
      },
      properties: { collection: part(MONGO_COLLECTION), db: part(CONNECTION) },
    },
    [LAZY_QUERY]: {
      methods: {
        ...whenAwaited,
        exec: query,
        __iter__: querySync,
        cursor: derives(MONGO_CURSOR),
        ...each("getFilter getQuery getUpdate getOptions pipeline toString toConstructor validate", HARMLESS),
      },
      missing: keepsBuilding,
    },
  },
};
