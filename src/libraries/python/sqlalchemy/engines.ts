/** Addresses, engines and connections, and the schema objects that are given one. */
import { lookUp } from "../../../model/collections.js";
import { byName, each, HARMLESS, RETURNS_FIRST, type Behaviours, type ClassModel } from "../../../model/library.js";
import {
  argument,
  argumentOr,
  dropArguments,
  isA,
  prependArguments,
  type Call,
  type Machine,
} from "../../../model/machine.js";
import { constant, isNone, NONE, optionsOf, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { awaited, bind, bindOf, boundTo, derives, does, GIVES_SELF, usesOf, type Action } from "../handles.js";

export const SQLALCHEMY = "SQLAlchemy";
export const ASYNCIO = "sqlalchemy.ext.asyncio";
export const ENGINE = "sqlalchemy.Engine";
export const CONNECTION = "sqlalchemy.Connection";
export const METADATA = "sqlalchemy.MetaData";
export const TABLE = "sqlalchemy.Table";
export const ASYNC_ENGINE = `${ASYNCIO}.AsyncEngine`;
export const ASYNC_CONNECTION = `${ASYNCIO}.AsyncConnection`;
const URL = "sqlalchemy.URL";
/** It connects when it is entered or awaited. */
const BEGIN = "sqlalchemy.Begin";
const ASYNC_BEGIN = `${ASYNCIO}.Begin`;
const STREAM = `${ASYNCIO}.Stream`;

const { use, queries, connects } = usesOf(SQLALCHEMY);

function createUrl(call: Call): Value {
  const { machine } = call;
  const driver = stringOf(argument(call, 0, "drivername"));
  const database = argumentOr(call, 5, "database", NONE);
  const name = isNone(database) ? "" : stringOf(database);
  const query = machine.contentsOf(argument(call, 6, "query") ?? UNKNOWN);
  const mode = query && lookUp(query, constant("mode"));
  const suffix = mode !== "absent" && stringOf(mode) === "memory" ? "?mode=memory" : "";
  return boundTo(
    machine,
    URL,
    driver === undefined || name === undefined ? UNKNOWN : constant(`${driver}:///${name}${suffix}`),
  );
}

function urlInConfig(call: Call): Value {
  const options = call.machine.contentsOf(argument(call, 0, "configuration") ?? UNKNOWN);
  const prefix = stringOf(argumentOr(call, 1, "prefix", constant("sqlalchemy.")));
  const listed = options && prefix !== undefined ? lookUp(options, constant(`${prefix}url`)) : UNKNOWN;
  return call.keywords?.get("url") ?? (listed === "absent" ? UNKNOWN : listed);
}

function makes(type: string, urlOf = (call: Call) => argument(call, 0, "url")): Action {
  return { run: (call) => boundTo(call.machine, type, urlOf(call)) };
}

/** Whether it is an engine or a connection, on whichever path it was made. */
export function isConnectable(machine: Machine, value: Value | undefined): boolean {
  const options = optionsOf(value ?? UNKNOWN).filter((option) => !isNone(option));
  return options.length > 0 && options.every((it) => isA(machine, it, ENGINE) || isA(machine, it, CONNECTION));
}

/** Queries through the first of these that is given. */
export function useEngine(machine: Machine, ...candidates: (Value | undefined)[]): void {
  const engine = candidates.find((it) => it && !isNone(it));
  if (isConnectable(machine, engine)) use(machine, engine);
}

/** Before version 2, metadata could hold an engine of its own. */
const CHANGES_SCHEMA = does((call) => {
  useEngine(call.machine, argument(call, 1, "bind"), bindOf(call.machine, call.first));
});

function makeTable(call: Call): Value {
  const { machine, keywords, second: metadata } = call;
  const own = bindOf(machine, metadata);
  const autoloads = machine.truth(keywords?.get("autoload") ?? NONE);
  useEngine(machine, keywords?.get("autoload_with"), autoloads ? own : undefined);
  return boundTo(machine, TABLE, own);
}

/** Calls a function with the blocking twin of an asynchronous object. */
export function runsSync(twinOf: (call: Call) => Value): Action {
  return awaited({
    run: (call) => call.machine.call(call.second, prependArguments(dropArguments(call, 2), twinOf(call))),
  });
}

export const engineFunctions: Behaviours = {
  "sqlalchemy.create_engine": makes(ENGINE),
  "sqlalchemy.engine_from_config": makes(ENGINE, urlInConfig),
  [`${ASYNCIO}.create_async_engine`]: makes(ASYNC_ENGINE),
  [`${ASYNCIO}.async_engine_from_config`]: makes(ASYNC_ENGINE, urlInConfig),
  [ASYNC_ENGINE]: derives(ASYNC_ENGINE),
  "sqlalchemy.make_url": derives(URL),
  [`${URL}.create`]: { run: createUrl },
  // An inspector connects as it is made. What it goes on to read has the same cause.
  ...each(
    "sqlalchemy.inspect sqlalchemy.Inspector.from_engine",
    does((call) => {
      useEngine(call.machine, argument(call, 0, "subject"), call.keywords?.get("bind"));
    }),
  ),
  [TABLE]: { run: makeTable },
  ...byName(
    "database_exists create_database drop_database",
    () =>
      does((call) => {
        use(call.machine, argument(call, 0, "url"));
      }),
    "sqlalchemy_utils",
  ),
};

const ENGINE_OPTIONS: Behaviours = {
  execution_options: RETURNS_FIRST,
  ...each("clear_compiled_cache dispose get_execution_options update_execution_options", HARMLESS),
};

/** A connection is open already, and its transaction sends nothing of its own that matters. */
const CONNECTION_STATE = each(
  `begin begin_nested begin_twophase close commit commit_prepared get_isolation_level get_nested_transaction
   get_transaction in_nested_transaction in_transaction invalidate recover_twophase rollback rollback_prepared`,
  HARMLESS,
);

export const engineClasses: Readonly<Record<string, ClassModel>> = {
  [ENGINE]: {
    methods: {
      ...ENGINE_OPTIONS,
      ...each("connect raw_connection", connects(CONNECTION)),
      ...each("execute scalar table_names has_table", queries()),
      begin: derives(BEGIN),
    },
    properties: { url: derives(URL), engine: RETURNS_FIRST },
  },
  [BEGIN]: { methods: { __enter__: connects(CONNECTION) } },
  [CONNECTION]: {
    methods: {
      ...CONNECTION_STATE,
      ...each("execute exec_driver_sql scalar scalars", queries()),
      // `cursor` is for a raw connection, whose cursor has `execute` too.
      ...each("__enter__ execution_options cursor", RETURNS_FIRST),
      ...each("detach get_execution_options schema_for_object", HARMLESS),
    },
    properties: { engine: derives(ENGINE), connection: RETURNS_FIRST },
  },
  [ASYNC_ENGINE]: {
    methods: {
      ...ENGINE_OPTIONS,
      ...each("connect begin", derives(ASYNC_BEGIN)),
      raw_connection: awaited(connects()),
    },
    properties: { url: derives(URL), sync_engine: derives(ENGINE) },
  },
  [ASYNC_BEGIN]: {
    methods: {
      ...each("__aenter__ __await__", connects(ASYNC_CONNECTION)),
      start: awaited(connects(ASYNC_CONNECTION)),
    },
  },
  [ASYNC_CONNECTION]: {
    methods: {
      ...CONNECTION_STATE,
      ...each("execute exec_driver_sql scalar scalars", awaited(queries())),
      ...each("stream stream_scalars", derives(STREAM)),
      ...each("execution_options start", awaited(GIVES_SELF)),
      run_sync: runsSync(({ machine, first }) => boundTo(machine, CONNECTION, first)),
      ...each("aclose get_raw_connection", HARMLESS),
    },
  },
  [STREAM]: { methods: each("__aenter__ __await__", queries()) },
  [METADATA]: {
    methods: {
      __init__: does((call) => {
        bind(call.machine, call.first, argument(call, 1, "bind"));
      }),
      ...each("create_all drop_all reflect", CHANGES_SCHEMA),
      ...each("clear remove get_schema_object_by_name get_schema_objects", HARMLESS),
    },
  },
  [TABLE]: { methods: each("create drop", CHANGES_SCHEMA) },
};
