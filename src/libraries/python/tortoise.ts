/** Tortoise ORM. A query runs when it is awaited, on the connections that `Tortoise.init()` has registered. */
import { isEmpty, itemsOf, lookUp } from "../../model/collections.js";
import { each, RETURNS_FIRST, type Library } from "../../model/library.js";
import { argument, type Call, type Machine } from "../../model/machine.js";
import { constant, isNone, union, UNKNOWN, type Value } from "../../model/values.js";
import {
  awaited,
  boundTo,
  defaultDatabase,
  derives,
  does,
  onClass,
  setDefaultDatabase,
  sqliteAddress,
  usesOf,
  type Action,
} from "./handles.js";

const MODULE = "tortoise";
const QUERYSET = "tortoise.queryset.QuerySet";
const CLIENT = "tortoise.BaseDBAsyncClient";
const TRANSACTION = "tortoise.TransactionContext";

const { queries, connects } = usesOf("Tortoise", (machine) => defaultDatabase(machine, MODULE));
const QUERY = awaited(queries());

function entryOf(machine: Machine, mapping: Value | undefined, key: string): Value | undefined {
  const contents = mapping && machine.contentsOf(mapping);
  const found = contents && lookUp(contents, constant(key));
  return found === "absent" ? undefined : found;
}

/** A connection in a config is a URL, or an engine with its credentials. */
function addressesIn(call: Call): Value {
  const { machine } = call;
  const url = argument(call, 4, "db_url");
  if (url && !isNone(url)) return url;
  const connections = itemsOf(machine, entryOf(machine, argument(call, 1, "config"), "connections"));
  return union(
    connections.map((it) =>
      it.kind === "collection" ? sqliteAddress(entryOf(machine, entryOf(machine, it, "credentials"), "file_path")) : it,
    ),
  );
}

const WRITES_ROWS: Action = {
  run: ({ machine, first, second }) => (isEmpty(machine, second) ? UNKNOWN : boundTo(machine, QUERYSET, first)),
};

const BUILDERS = "all annotate earliest exclude exists filter first get get_or_none last latest raw select_for_update";

export const tortoise: Library = {
  name: "Tortoise",
  packages: [MODULE],
  aliases: { "tortoise.models": MODULE, "tortoise.connection": MODULE },
  functions: {
    "tortoise.run_async": does(({ machine, first }) => machine.settle(first)),
    ...each("tortoise.connections.get tortoise.get_connection", { returns: CLIENT }),
    "tortoise.transactions.in_transaction": { returns: TRANSACTION },
  },
  classes: {
    "tortoise.Tortoise": {
      methods: {
        // It opens no connection.
        init: onClass(
          awaited(
            does((call) => {
              setDefaultDatabase(call.machine, MODULE, addressesIn(call));
            }),
          ),
        ),
        generate_schemas: onClass(QUERY),
        get_connection: onClass(derives(CLIENT)),
      },
    },
    "tortoise.Model": {
      methods: {
        ...each(BUILDERS, onClass(derives(QUERYSET))),
        ...each("bulk_create bulk_update", onClass(WRITES_ROWS)),
        ...each("create get_or_create update_or_create in_bulk", onClass(QUERY)),
        ...each("save delete refresh_from_db fetch_related", QUERY),
      },
    },
    [QUERYSET]: {
      methods: {
        ...each(
          `${BUILDERS} contains count delete distinct force_index group_by limit offset only order_by prefetch_related
           select_related union update use_index using_db values values_list __getitem__`,
          RETURNS_FIRST,
        ),
        ...each("bulk_create bulk_update", WRITES_ROWS),
        ...each("explain in_bulk", QUERY),
        // `async for` is evaluated as `for` is.
        ...each("__await__ __iter__", queries()),
      },
    },
    [CLIENT]: { methods: each("execute_query execute_query_dict execute_script execute_insert execute_many", QUERY) },
    [TRANSACTION]: { methods: { __aenter__: connects(CLIENT) } },
  },
};
