import { each, HARMLESS, RETURNS_FIRST, type Library } from "../../model/library.js";
import type { Call } from "../../model/machine.js";
import { stringOf, type Value } from "../../model/values.js";
import { callbackIn, CLIENT_CONSTRUCTOR, derive, derives, keepsBuilding, partOf, usesOf } from "./handles.js";
import { continueWith } from "./standard-library/promises.js";

export const MONGO_CLIENT = "mongodb.MongoClient";
export const MONGO_DATABASE = "mongodb.Db";
export const MONGO_COLLECTION = "mongodb.Collection";
export const MONGO_CURSOR = "mongodb.Cursor";
export const MONGO_SESSION = "mongodb.ClientSession";
const CHANGE_STREAM = "mongodb.ChangeStream";
const BULK = "mongodb.BulkOperation";
const ADMIN = "mongodb.Admin";
const { connects, query, querySync, use } = usesOf("MongoDB");

/** On the class itself, it makes the client first. */
function connect(call: Call): Value {
  const { machine, first, positional } = call;
  const client = first.kind === "instance" ? first : machine.construct(first, { positional: positional.slice(1, 2) });
  return connects().run({ ...call, first: client });
}

export function collectionOf({ first, positional }: Call): Value {
  return partOf(first, stringOf(positional[1]), MONGO_COLLECTION);
}

/** A session sends nothing until an operation is given it. */
export function inSession(call: Call): Value {
  return continueWith(call.machine, callbackIn(call), derive(call.machine, call.first, MONGO_SESSION));
}

/** A change stream opens when something listens for its changes. */
function listen({ machine, first, second: event }: Call): Value {
  if (stringOf(event) === "change") use(machine, first);
  return first;
}

export const mongodb: Library = {
  name: "MongoDB",
  packages: ["mongodb"],
  classes: {
    [MONGO_CLIENT]: {
      methods: {
        ...CLIENT_CONSTRUCTOR,
        connect: { run: connect },
        db: derives(MONGO_DATABASE),
        bulkWrite: query,
        startSession: derives(MONGO_SESSION),
        watch: derives(CHANGE_STREAM),
        withSession: { run: inSession },
        ...each("on once", RETURNS_FIRST),
        close: HARMLESS,
      },
    },
    [MONGO_SESSION]: { methods: { withTransaction: { run: inSession } } },
    [MONGO_DATABASE]: {
      methods: {
        collection: { run: collectionOf },
        admin: derives(ADMIN),
        ...each("aggregate listCollections runCursorCommand", derives(MONGO_CURSOR)),
        watch: derives(CHANGE_STREAM),
        ...each(
          `command stats collections createCollection renameCollection dropCollection dropDatabase createIndex
           indexInformation profilingLevel setProfilingLevel removeUser`,
          query,
        ),
      },
    },
    [ADMIN]: {
      methods: each(
        "command ping buildInfo serverInfo serverStatus listDatabases removeUser replSetGetStatus validateCollection",
        query,
      ),
    },
    [MONGO_COLLECTION]: {
      methods: {
        ...each("find aggregate listIndexes listSearchIndexes", derives(MONGO_CURSOR)),
        ...each("initializeOrderedBulkOp initializeUnorderedBulkOp", derives(BULK)),
        watch: derives(CHANGE_STREAM),
        ...each(
          `findOne findOneAndUpdate findOneAndReplace findOneAndDelete insertOne insertMany updateOne updateMany replaceOne
           deleteOne deleteMany bulkWrite count countDocuments estimatedDocumentCount distinct drop rename createIndex
           createIndexes createSearchIndex dropIndex dropIndexes indexes indexExists indexInformation isCapped options
           createSearchIndexes dropSearchIndex updateSearchIndex`,
          query,
        ),
      },
    },
    [BULK]: { methods: { execute: query }, missing: keepsBuilding },
    [CHANGE_STREAM]: {
      methods: { ...each("next tryNext hasNext", query), ...each("on once", { run: listen }), __iter__: querySync },
    },
    [MONGO_CURSOR]: {
      methods: {
        ...each("toArray next tryNext hasNext forEach eachAsync count explain", query),
        __iter__: querySync,
        ...each("close stream", HARMLESS),
      },
      missing: keepsBuilding,
    },
  },
};
