/** peewee 3 and 4, with the databases, models and helpers of its playhouse. */
import { isEmpty, itemsOf } from "../../model/collections.js";
import { each, HARMLESS, RETURNS_FIRST, type Behaviours, type ClassModel, type Library } from "../../model/library.js";
import { argument, isA, newSubclass, type Call, type Machine } from "../../model/machine.js";
import { external, stringOf, type Value } from "../../model/values.js";
import { wrapInContext } from "../../model/wrappers.js";
import { bind, bindOf, boundTo, derives, does, onClass, sqliteAddress, usesOf } from "./handles.js";

const NAME = "peewee";
const DATABASE = "peewee.Database";
const SQLITE = "peewee.SqliteDatabase";
const PROXY = "peewee.DatabaseProxy";
const MODEL = "peewee.Model";
const SELECT = "peewee.ModelSelect";
/** An insert, an update, a delete or a raw query. */
const STATEMENT = "peewee.ModelStatement";
const TRANSACTION = "peewee.Transaction";
const OPERATION = "playhouse.migrate.Operation";

/** A model takes the database of the nearest class that has been bound, or whose `Meta` names one. */
export function databaseOf(machine: Machine, handle: Value | undefined): Value | undefined {
  if (!isA(machine, handle, MODEL) || !handle) return handle;
  for (const ancestor of machine.ancestorsOf(handle)) {
    if (ancestor.kind !== "class") continue;
    const meta = machine.ownAttribute(ancestor, "Meta");
    const database = bindOf(machine, ancestor) ?? (meta && machine.ownAttribute(meta, "database"));
    if (database) return database;
  }
  return undefined;
}

const { use, queries, connects } = usesOf(NAME, databaseOf);
const QUERY = queries();

function builds(type: string) {
  return onClass({ run: ({ machine, first }) => boundTo(machine, type, databaseOf(machine, first)) });
}

/** Each model is changed in its own database, whichever is asked. */
const CHANGES_TABLES = does(({ machine, first, second: models }) => {
  const known = itemsOf(machine, models).find((model) => isA(machine, model, MODEL));
  if (!isEmpty(machine, models)) use(machine, databaseOf(machine, known) ?? first);
});

function bindModels({ machine, first, second }: Call): void {
  for (const model of itemsOf(machine, second)) bind(machine, model, first);
}

function baseModel({ machine, first }: Call): Value {
  const base = newSubclass(machine, external(MODEL));
  bind(machine, base, first);
  return base;
}

const DECORATES = { run: ({ machine, first, second }: Call) => wrapInContext(machine, second, first) };

const CLAUSES: Behaviours = {
  ...each(
    `alias clone columns dicts distinct ensure_join except_ filter for_update from_ group_by group_by_extend having
     intersect join join_from lateral left_outer_join limit models namedtuples objects offset order_by order_by_extend
     orwhere paginate select select_extend select_from switch tuples union union_all where window with_cte with_related
     returning as_rowcount on_conflict on_conflict_ignore on_conflict_replace __or__ __and__ __add__ __sub__`,
    RETURNS_FIRST,
  ),
  bind: { run: ({ machine, second }) => boundTo(machine, SELECT, second) },
  ...each("execute iterator __iter__ __len__ __getitem__", QUERY),
};

function recogniseClass(name: string): ClassModel | undefined {
  if (/^playhouse\.(signals\.Model|sqlite_ext\.(FTS5?|Virtual)Model)$/.test(name)) return { extends: [MODEL] };
  if (/^playhouse\.migrate\.\w+Migrator$/.test(name))
    return {
      methods: {
        __init__: does(({ machine, first, second }) => {
          bind(machine, first, second);
        }),
        from_database: { binding: "static", run: ({ machine, first }) => boundTo(machine, name, first) },
        ...each(
          `add_column drop_column rename_column add_not_null drop_not_null alter_column_type rename_table add_index
           drop_index add_constraint drop_constraint add_unique add_column_default drop_column_default`,
          derives(OPERATION),
        ),
      },
    };
  // The asynchronous databases refuse these calls.
  if (!/^(peewee|playhouse\.(?!pwasyncio)\w+)\.\w+Database$/.test(name)) return undefined;
  return { extends: [/sqlite|sqlcipher|apsw/i.test(name) ? SQLITE : DATABASE] };
}

export const peewee: Library = {
  name: NAME,
  packages: ["peewee", "playhouse"],
  aliases: { "peewee.Proxy": PROXY },
  functions: {
    "playhouse.db_url.connect": {
      run: ({ machine, first }) => boundTo(machine, stringOf(first)?.startsWith("sqlite") ? SQLITE : DATABASE, first),
    },
    ...each("peewee.prefetch playhouse.reflection.generate_models", QUERY),
    "playhouse.migrate.migrate": does(({ machine, first, positional, open }) => {
      if (positional.length > 0 || open) use(machine, first);
    }),
  },
  classes: {
    [DATABASE]: {
      methods: {
        ...each("connect connection cursor begin session_start", connects()),
        __enter__: { run: ({ machine, first }) => (use(machine, first, "connection"), first) },
        __call__: DECORATES,
        ...each("atomic transaction connection_context", derives(TRANSACTION)),
        ...each("create_tables drop_tables", CHANGES_TABLES),
        ...each(
          `execute execute_sql get_columns get_foreign_keys get_indexes get_primary_keys get_tables get_views table_exists
           sequence_exists`,
          QUERY,
        ),
        ...each("bind bind_ctx", does(bindModels)),
      },
      properties: { Model: { run: baseModel } },
    },
    [SQLITE]: {
      extends: [DATABASE],
      methods: {
        ...each(
          "__init__ init",
          does((call) => {
            bind(call.machine, call.first, sqliteAddress(argument(call, 1, "database")));
          }),
        ),
        // Opening a file needs no server.
        ...each("connect connection cursor", HARMLESS),
        pragma: connects(),
      },
    },
    [PROXY]: {
      extends: [DATABASE],
      methods: {
        initialize: does(({ machine, first, second }) => {
          bind(machine, first, second);
        }),
      },
    },
    [TRANSACTION]: { methods: { __enter__: connects(), __call__: DECORATES } },
    [MODEL]: {
      methods: {
        ...each("select filter noop", builds(SELECT)),
        ...each("insert insert_many insert_from replace replace_many update delete raw", builds(STATEMENT)),
        ...each(
          `create get get_by_id get_or_create get_or_none set_by_id delete_by_id create_table drop_table truncate_table
           table_exists`,
          onClass(QUERY),
        ),
        ...each(
          "bulk_create bulk_update",
          onClass(
            does(({ machine, first, second }) => {
              if (!isEmpty(machine, second)) use(machine, first);
            }),
          ),
        ),
        ...each("save delete_instance", QUERY),
        ...each(
          "bind bind_ctx",
          onClass(
            does(({ machine, first, second }) => {
              bind(machine, first, second);
            }),
          ),
        ),
      },
    },
    [SELECT]: {
      methods: {
        ...CLAUSES,
        ...each("count exists first get get_or_none peek prefetch scalar scalars create_table", QUERY),
      },
    },
    [STATEMENT]: { methods: { ...CLAUSES, ...each("get scalar", QUERY) } },
    [OPERATION]: { methods: { run: QUERY } },
  },
  recogniseClass,
};
