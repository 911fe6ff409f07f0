import {
  CONNECTS,
  each,
  HARMLESS,
  QUERY,
  RETURNS_FIRST,
  type Behaviours,
  type ClassModel,
} from "../../../model/library.js";
import type { Call } from "../../../model/machine.js";
import { ANYTHING, external, functionBehind, type Value } from "../../../model/values.js";
import { wrapInContext } from "../../../model/wrappers.js";
import { DECORATES_WITH_CONTEXT } from "../standard-library/modules.js";

export const CONNECTION = "django.db.DatabaseWrapper";
export const CONNECTIONS = "django.db.ConnectionHandler";
const CURSOR = "django.db.CursorWrapper";
const INTROSPECTION = "django.db.DatabaseIntrospection";
const ATOMIC = "django.db.transaction.Atomic";

function atomic({ machine, first }: Call): Value {
  const block = machine.newInstance(external(ATOMIC));
  return functionBehind(first) ? wrapInContext(machine, first, block) : block;
}

const LISTS_CONNECTIONS = {
  run: ({ machine }: Call): Value =>
    machine.newCollection("list", { ...ANYTHING, items: [machine.newInstance(external(CONNECTION))] }),
};

export const connectionFunctions: Behaviours = {
  "django.db.transaction.atomic": { run: atomic },
  ...each("commit rollback savepoint get_autocommit set_autocommit", CONNECTS, "django.db.transaction"),
  // It asks the connection whether a transaction is open.
  "django.db.transaction.on_commit": CONNECTS,
  "django.db.transaction.get_connection": { returns: CONNECTION },
};

export const connectionClasses: Record<string, ClassModel> = {
  [CONNECTIONS]: { methods: { __getitem__: { returns: CONNECTION }, all: LISTS_CONNECTIONS } },
  [CONNECTION]: {
    methods: {
      ...each("cursor chunked_cursor temporary_connection", { ...CONNECTS, returns: CURSOR }),
      ...each("connect ensure_connection", CONNECTS),
      ...each("commit rollback on_commit close", HARMLESS),
    },
    properties: {
      introspection: { returns: INTROSPECTION },
      ...each("pg_version mysql_version oracle_version", CONNECTS),
    },
  },
  [CURSOR]: { methods: { __enter__: RETURNS_FIRST, ...each("execute executemany callproc", QUERY) } },
  [INTROSPECTION]: { methods: each("table_names get_table_list get_table_description get_constraints", QUERY) },
  [ATOMIC]: { methods: { __enter__: CONNECTS, __call__: DECORATES_WITH_CONTEXT } },
};
