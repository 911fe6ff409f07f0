import {
  CONNECTS,
  each,
  HARMLESS,
  QUERY,
  RETURNS_FIRST,
  type Behaviour,
  type Behaviours,
  type ClassModel,
} from "../../../model/library.js";
import { argumentOr, type Call, type Machine } from "../../../model/machine.js";
import {
  ANYTHING,
  constant,
  external,
  FALSE,
  functionBehind,
  isNone,
  negated,
  NONE,
  UNKNOWN,
  type Value,
} from "../../../model/values.js";
import { wrapInContext } from "../../../model/wrappers.js";
import { DECORATES_WITH_CONTEXT } from "../standard-library/modules.js";
import { SOME_MODEL } from "./apps.js";
import { DJANGO } from "./names.js";
import { newQueryset, queryUnless } from "./querysets.js";
import { DEFAULT_ALIAS, send } from "./routing.js";

export const CONNECTION = "django.db.DatabaseWrapper";
export const CONNECTIONS = "django.db.ConnectionHandler";
const CURSOR = "django.db.CursorWrapper";
const INTROSPECTION = "django.db.DatabaseIntrospection";
const SCHEMA_EDITOR = "django.db.SchemaEditor";
const MIGRATIONS = "django.db.migrations";
const ATOMIC = "django.db.transaction.Atomic";

/** The alias that a function of `transaction` is given. */
function givenAlias(call: Call): Value {
  const alias = argumentOr(call, 0, "using", NONE);
  return isNone(alias) || functionBehind(alias) ? constant(DEFAULT_ALIAS) : alias;
}

function atomic(call: Call): Value {
  const { machine, first } = call;
  const block = machine.newInstance(external(ATOMIC), { alias: givenAlias(call) });
  return functionBehind(first) ? wrapInContext(machine, first, block) : block;
}

/** For an object that knows its database by its `alias`. */
function reaches(kind: "query" | "connection", returns?: string): Behaviour {
  return {
    run({ machine, first }) {
      const alias = machine.attribute(first, "alias");
      send(machine, { chosen: alias }, kind);
      return returns === undefined ? UNKNOWN : machine.newInstance(external(returns), { alias });
    },
  };
}

function connectionTo(machine: Machine, alias: Value): Value {
  return machine.newInstance(external(CONNECTION), { alias });
}

function part(type: string): Behaviour {
  return {
    run: ({ machine, first }) => machine.newInstance(external(type), { alias: machine.attribute(first, "alias") }),
  };
}

const LOADS_MIGRATIONS: Behaviour = {
  run({ machine, first: connection, keywords }) {
    if (!isNone(keywords?.get("connection") ?? connection) && !keywords?.has("load"))
      machine.useDatabase("query", DJANGO);
  },
};

const LISTS_CONNECTIONS = {
  run: ({ machine }: Call): Value =>
    machine.newCollection("list", { ...ANYTHING, items: [connectionTo(machine, UNKNOWN)] }),
};

export const connectionFunctions: Behaviours = {
  ...each("executor.MigrationExecutor loader.MigrationLoader", LOADS_MIGRATIONS, MIGRATIONS),
  "django.db.transaction.atomic": { run: atomic },
  ...each(
    "commit rollback savepoint savepoint_create get_autocommit set_autocommit",
    CONNECTS,
    "django.db.transaction",
  ),
  // It asks the connection whether a transaction is open.
  "django.db.transaction.on_commit": CONNECTS,
  "django.db.transaction.get_connection": { run: (call) => connectionTo(call.machine, givenAlias(call)) },
};

export const connectionClasses: Record<string, ClassModel> = {
  [CONNECTIONS]: {
    methods: {
      ...each("__getitem__ create_connection", { run: ({ machine, second }: Call) => connectionTo(machine, second) }),
      all: LISTS_CONNECTIONS,
    },
  },
  [CONNECTION]: {
    methods: {
      ...each("cursor chunked_cursor temporary_connection", reaches("connection", CURSOR)),
      ...each("connect ensure_connection get_autocommit set_autocommit", reaches("connection")),
      ...each("commit rollback on_commit close", HARMLESS),
      schema_editor: {
        run: ({ machine, keywords }) =>
          keywords?.has("collect_sql") ? UNKNOWN : machine.newInstance(external(SCHEMA_EDITOR)),
      },
    },
    properties: {
      alias: { run: () => constant(DEFAULT_ALIAS) },
      introspection: part(INTROSPECTION),
      ...each("pg_version mysql_version oracle_version mysql_is_mariadb mysql_server_info", CONNECTS),
    },
  },
  [CURSOR]: { methods: { __enter__: RETURNS_FIRST, ...each("execute executemany callproc", QUERY) } },
  [INTROSPECTION]: {
    methods: {
      ...each(
        `table_names get_table_list get_table_description get_constraints get_relations get_sequences
         get_primary_key_column get_primary_key_columns sequence_list`,
        reaches("query"),
      ),
      django_table_names: {
        run(call) {
          queryUnless(call.machine, negated(call.machine.truth(argumentOr(call, 1, "only_existing", FALSE))));
        },
      },
    },
  },
  [SCHEMA_EDITOR]: {
    methods: {
      __enter__: { ...CONNECTS, ...RETURNS_FIRST },
      ...each("create_model delete_model add_field remove_field alter_field add_index remove_index execute", QUERY),
    },
  },
  [ATOMIC]: { methods: { __enter__: reaches("connection"), __call__: DECORATES_WITH_CONTEXT } },
  [`${MIGRATIONS}.recorder.MigrationRecorder`]: {
    methods: {
      __init__: HARMLESS,
      ...each("has_table ensure_schema applied_migrations record_applied record_unapplied flush", QUERY),
    },
    properties: {
      Migration: { run: () => external(SOME_MODEL) },
      migration_qs: { run: ({ machine }) => newQueryset(machine, undefined) },
    },
  },
};
