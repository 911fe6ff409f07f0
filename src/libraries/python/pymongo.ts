/** PyMongo, its asynchronous twin, Motor, GridFS and Flask-PyMongo. A client waits for no server until it is used. */
import {
  each,
  HARMLESS,
  keeps,
  RETURNS_FIRST,
  type Behaviour,
  type ClassModel,
  type Library,
} from "../../model/library.js";
import { argument, fieldOf, isA, type Call } from "../../model/machine.js";
import { words } from "../../model/names.js";
import { external, stringOf, UNKNOWN } from "../../model/values.js";
import { atOnce, awaited, boundTo, derives, does, usesOf, type Action } from "./handles.js";

export const MONGODB = "MongoDB";
export const MONGO_CLIENT = "pymongo.MongoClient";
export const MONGO_DATABASE = "pymongo.database.Database";
export const MONGO_COLLECTION = "pymongo.collection.Collection";
const CURSOR = "pymongo.cursor.Cursor";
const MOTOR = "motor.motor_asyncio.AsyncIOMotor";
const GRID_FS = "gridfs.GridFS";

const { use, queries, connects } = usesOf(MONGODB);

/** Commands that only ask whether a server is there. */
const PING = /^(ping|ismaster|hello|buildinfo|serverstatus)$/i;
const OPTIONS = new Set(words("name full_name codec_options read_concern read_preference write_concern"));
const CLIENT_STATE = new Set(
  words(
    "address arbiters is_mongos is_primary nodes options primary secondaries topology_description io_loop delegate HOST PORT",
  ),
);

const COMMAND = does((call) => {
  const command = argument(call, 1, "command") ?? UNKNOWN;
  const name = stringOf(call.machine.contentsOf(command)?.keys?.[0] ?? command);
  use(call.machine, call.first, PING.test(name ?? "") ? "connection" : "query");
});

/** Any other public attribute names a database or a collection. */
function childNamed(type: string, reserved = OPTIONS): ClassModel["missing"] {
  return (machine, parent, name) => {
    // A subclass has attributes of its own.
    const isPlain = parent.kind === "instance" && parent.type.kind === "external";
    const isChild = isPlain && !name.startsWith("_") && !OPTIONS.has(name) && !reserved.has(name);
    return isChild ? boundTo(machine, type, parent) : undefined;
  };
}

interface Flavour {
  client: string;
  database: string;
  collection: string;
  cursor: string;
  /** When an operation is sent. */
  timed: (action: Action) => Action;
  /** What `aggregate()`, `list_indexes()` and `watch()` do. */
  opensCursor: Action;
}

function classesOf({ client, database, collection, cursor, timed, opensCursor }: Flavour): Record<string, ClassModel> {
  const query = timed(queries());
  return {
    [client]: {
      methods: {
        ...each("__getitem__ get_database get_default_database", derives(database)),
        ...each("__enter__ __aenter__", RETURNS_FIRST),
        ...each("bulk_write drop_database list_databases", query),
        // People call these to see whether the server is there.
        ...each("server_info list_database_names database_names", timed(connects())),
        watch: opensCursor,
        ...each("close aclose aconnect append_metadata eq_props get_io_loop next start_session", HARMLESS),
      },
      missing: childNamed(database, CLIENT_STATE),
    },
    [database]: {
      methods: {
        ...each("__getitem__ get_collection", derives(collection)),
        with_options: RETURNS_FIRST,
        command: timed(COMMAND),
        create_collection: timed(queries(collection)),
        ...each(
          "collection_names cursor_command dereference drop_collection list_collection_names list_collections validate_collection",
          query,
        ),
        ...each("aggregate watch", opensCursor),
        // Its truth cannot be asked.
        ...each("__bool__ next get_io_loop", HARMLESS),
      },
      properties: { client: derives(client) },
      missing: childNamed(collection),
    },
    [collection]: {
      methods: {
        ...each("__getitem__ with_options", RETURNS_FIRST),
        ...each("find find_raw_batches", derives(cursor)),
        ...each(
          `bulk_write count_documents create_index create_indexes create_search_index create_search_indexes delete_many
           delete_one distinct drop drop_index drop_indexes drop_search_index estimated_document_count find_one
           find_one_and_delete find_one_and_replace find_one_and_update index_information insert_many insert_one options
           rename replace_one update_many update_one update_search_index
           count ensure_index find_and_modify insert remove save update`,
          query,
        ),
        ...each("aggregate aggregate_raw_batches list_indexes list_search_indexes watch", opensCursor),
        ...each("__bool__ next get_io_loop", HARMLESS),
      },
      properties: { database: derives(database) },
      missing: childNamed(collection),
    },
    [cursor]: {
      methods: {
        ...each(
          `add_option allow_disk_use batch_size clone collation comment hint limit max max_await_time_ms max_scan max_time_ms
           min remove_option rewind skip sort where __enter__`,
          RETURNS_FIRST,
        ),
        ...each("count distinct explain next to_list", query),
        ...each("__iter__ __next__", queries()),
        // A slice only sets its bounds.
        __getitem__: { run: (call) => (call.second.kind === "instance" ? call.first : queries().run(call)) },
        close: HARMLESS,
      },
    },
  };
}

/** While it is active, new clients are mongomock's. */
function patchesClient(replacement: typeof UNKNOWN | undefined): Behaviour {
  return does(({ machine }) => {
    machine.setAttribute(external("pymongo"), "MongoClient", replacement);
  });
}

function onGivenDatabase(call: Call): void {
  const isReal = isA(call.machine, fieldOf(call.machine, call.first, "%database"), MONGO_DATABASE);
  if (isReal) use(call.machine, call.first);
}

export const pymongo: Library = {
  name: MONGODB,
  packages: ["pymongo", "motor", "gridfs", "flask_pymongo"],
  aliases: {
    ...each("synchronous mongo_client", "pymongo", "pymongo"),
    "pymongo.asynchronous.mongo_client": "pymongo",
    "motor.MotorClient": `${MOTOR}Client`,
    "motor.motor_tornado.MotorClient": `${MOTOR}Client`,
  },
  classes: {
    ...classesOf({
      client: MONGO_CLIENT,
      database: MONGO_DATABASE,
      collection: MONGO_COLLECTION,
      cursor: CURSOR,
      timed: atOnce,
      opensCursor: queries(),
    }),
    ...classesOf({
      client: "pymongo.AsyncMongoClient",
      database: "pymongo.asynchronous.database.AsyncDatabase",
      collection: "pymongo.asynchronous.collection.AsyncCollection",
      cursor: "pymongo.asynchronous.cursor.AsyncCursor",
      timed: awaited,
      opensCursor: awaited(queries()),
    }),
    // Motor hands an operation to a thread at once, whether or not its future is awaited.
    ...classesOf({
      client: `${MOTOR}Client`,
      database: `${MOTOR}Database`,
      collection: `${MOTOR}Collection`,
      cursor: `${MOTOR}Cursor`,
      timed: atOnce,
      opensCursor: derives(`${MOTOR}Cursor`),
    }),
    [GRID_FS]: {
      methods: {
        __init__: keeps("%database"),
        ...each("delete exists find_one get get_last_version get_version list put", does(onGivenDatabase)),
      },
    },
    "flask_pymongo.PyMongo": { properties: { cx: derives(MONGO_CLIENT), db: derives(MONGO_DATABASE) } },
    "mongomock.patch": { methods: { __enter__: patchesClient(UNKNOWN), __exit__: patchesClient(undefined) } },
  },
};
