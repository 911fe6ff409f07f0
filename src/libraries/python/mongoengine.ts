/** MongoEngine. `connect()` only registers a client, which every document then uses. */
import { each, HARMLESS, RETURNS_FIRST, type Library } from "../../model/library.js";
import { fieldOf, setField, type Call } from "../../model/machine.js";
import { constant, external, isSame, NONE, TRUE, UNKNOWN, type Value } from "../../model/values.js";
import { lookUp } from "../../model/collections.js";
import { boundTo, defaultDatabase, does, IN_MEMORY, onClass, setDefaultDatabase, usesOf } from "./handles.js";
import { MONGO_CLIENT, MONGO_COLLECTION, MONGO_DATABASE, MONGODB } from "./pymongo.js";

const MODULE = "mongoengine";
const DOCUMENT = "mongoengine.Document";
const QUERYSET = "mongoengine.QuerySet";
/** The class has opened its collection, which it does once. */
const IS_OPEN = "%isOpen";

const { use, queries } = usesOf(MONGODB, (machine) => defaultDatabase(machine, MODULE));
const QUERY = queries();

function connect({ machine, keywords }: Call): Value {
  const client = keywords?.get("mongo_client_class");
  const isFake = (client && !isSame(client, external(MONGO_CLIENT))) ?? keywords?.has("is_mock");
  const address = isFake ? IN_MEMORY : (keywords?.get("host") ?? UNKNOWN);
  setDefaultDatabase(machine, MODULE, address);
  return boundTo(machine, MONGO_CLIENT, address);
}

function givesDefault(type: string) {
  return { run: ({ machine }: Call) => boundTo(machine, type, defaultDatabase(machine, MODULE)) };
}

/** Before it gives a lazy queryset, it waits for a server on which to make the class's indexes. */
function objects({ machine, first: type }: Call): Value {
  const options = machine
    .ancestorsOf(type)
    .flatMap((ancestor) => machine.contentsOf(fieldOf(machine, ancestor, "meta") ?? NONE) ?? [])
    .map((meta) => lookUp(meta, constant("auto_create_index")))
    .find((option) => option !== "absent");
  if (!fieldOf(machine, type, IS_OPEN) && machine.truth(options ?? TRUE)) use(machine, type, "connection");
  setField(machine, type, IS_OPEN, TRUE);
  return machine.newInstance(external(QUERYSET));
}

export const mongoengine: Library = {
  name: "MongoEngine",
  packages: [MODULE, "flask_mongoengine"],
  aliases: each("document connection queryset", MODULE, MODULE),
  functions: {
    ...each("connect register_connection", { run: connect }, MODULE),
    "mongoengine.get_db": givesDefault(MONGO_DATABASE),
    "mongoengine.get_connection": givesDefault(MONGO_CLIENT),
  },
  classes: {
    [DOCUMENT]: {
      methods: {
        ...each("delete modify reload update", QUERY),
        // It validates the document first.
        save: does(({ machine, first }) => {
          machine.mayReject();
          use(machine, first);
        }),
        ...each("compare_indexes create_index drop_collection ensure_indexes", onClass(QUERY)),
        _get_collection: onClass(givesDefault(MONGO_COLLECTION)),
        _get_db: onClass(givesDefault(MONGO_DATABASE)),
        ...each("switch_collection switch_db", RETURNS_FIRST),
      },
      properties: { objects: { run: objects } },
    },
    "mongoengine.DynamicDocument": { extends: [DOCUMENT] },
    [QUERYSET]: {
      methods: {
        ...each(
          `__call__ all all_fields allow_disk_use as_pymongo batch_size clear_cls_query clone collation comment exclude fields
           filter hint limit max_time_ms no_cache no_dereference no_sub_classes only order_by read_concern read_preference
           scalar search_text skip snapshot timeout using values_list where`,
          RETURNS_FIRST,
        ),
        ...each(
          `__bool__ __iter__ __len__ aggregate average count create delete distinct exec_js explain first get in_bulk insert
           item_frequencies modify select_related sum to_json update update_one upsert_one with_id`,
          QUERY,
        ),
        __getitem__: { run: (call) => (call.second.kind === "instance" ? call.first : QUERY.run(call)) },
        ...each("none from_json map_reduce rewind", HARMLESS),
      },
    },
  },
};
