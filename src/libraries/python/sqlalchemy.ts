import { itemsOf, lookUp } from "../../model/collections.js";
import type { DatabaseUse } from "../../model/effects.js";
import {
  byName,
  each,
  reexported,
  RETURNS_FIRST,
  type Behaviour,
  type Behaviours,
  type Library,
} from "../../model/library.js";
import {
  argument,
  argumentOr,
  fieldOf,
  isA,
  newSubclass,
  setField,
  type Call,
  type Machine,
} from "../../model/machine.js";
import {
  constant,
  external,
  isNone,
  NONE,
  optionsOf,
  stringOf,
  TRUE,
  UNKNOWN,
  type Value,
} from "../../model/values.js";
import { isSqliteInMemory } from "./db-api.js";
import { databaseUriOf } from "./flask.js";

const NAME = "SQLAlchemy";
const ENGINE = "sqlalchemy.Engine";
const CONNECTION = "sqlalchemy.Connection";
const SESSION = "sqlalchemy.orm.Session";
const SESSION_MAKER = "sqlalchemy.orm.sessionmaker";
const LAZY_QUERY = "sqlalchemy.orm.Query";
const METADATA = "sqlalchemy.MetaData";
const BASE = "sqlalchemy.orm.DeclarativeBase";
const FLASK_MODEL = "flask_sqlalchemy.Model";
const SCOPED_SESSION = "sqlalchemy.orm.ScopedSession";
const URL = "sqlalchemy.URL";
/** What an object was made from or is bound to, which leads in the end to a URL. */
const BIND = "bind";
const MAX_BINDS = 10;

function namesMemory(url: string): boolean {
  const [, database] = /^(?:sqlite|duckdb)(?:\+\w+)?:\/\/(?:\/|$|(?=\?))(.*)$/.exec(url) ?? [];
  return (
    database !== undefined && isSqliteInMemory(database.startsWith("file:") ? database : database.replace(/\?.*/, ""))
  );
}

/** A database in memory is made by the import itself, so nothing done to it is a hazard. */
function isInMemory(machine: Machine, given: Value | undefined, depth = 0): boolean {
  if (!given || depth > MAX_BINDS) return false;
  const options = given.kind === "collection" ? itemsOf(machine, given) : optionsOf(given);
  return (
    options.length > 0 &&
    options.every(
      (option) => namesMemory(stringOf(option) ?? "") || isInMemory(machine, fieldOf(machine, option, BIND), depth + 1),
    )
  );
}

function boundTo(machine: Machine, type: string, bind: Value | undefined): Value {
  return machine.newInstance(external(type), bind && { [BIND]: bind });
}

/** Makes an object that uses the same database as the first argument. */
function derives(type: string): Behaviour {
  return { run: ({ machine, first }) => boundTo(machine, type, first) };
}

function use({ machine, first }: Call, kind: DatabaseUse["kind"] = "query"): void {
  if (!isInMemory(machine, first)) machine.useDatabase(kind, NAME);
}

const QUERY: Behaviour = {
  run(call) {
    use(call);
  },
};
const CONNECTS: Behaviour = { run: (call) => (use(call, "connection"), boundTo(call.machine, CONNECTION, call.first)) };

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

function engineFromConfig(call: Call): Value {
  const { machine } = call;
  const options = machine.contentsOf(argument(call, 0, "configuration") ?? UNKNOWN);
  const prefix = stringOf(argumentOr(call, 1, "prefix", constant("sqlalchemy.")));
  const listed = options && prefix !== undefined ? lookUp(options, constant(`${prefix}url`)) : UNKNOWN;
  return boundTo(machine, ENGINE, call.keywords?.get("url") ?? (listed === "absent" ? UNKNOWN : listed));
}

/** The `bind` or `binds` of a session or of its factory. */
function bindIn(call: Call, position?: number): Value | undefined {
  const given = [argument(call, position, "bind"), call.keywords?.get("binds")].flatMap((it) =>
    it && !isNone(it) ? it : [],
  );
  return given.length > 1 ? UNKNOWN : given[0];
}

const CONFIGURES: Behaviour = {
  run(call) {
    const bind = bindIn(call);
    if (bind) setField(call.machine, call.first, BIND, bind);
  },
};

/** Flask-SQLAlchemy reads the address when it meets the application. */
function initialiseApp(call: Call): void {
  const app = argument(call, 1, "app");
  if (app) setField(call.machine, call.first, BIND, databaseUriOf(call.machine, app));
}

function flaskModel({ machine, first: db }: Call): Value {
  const base = newSubclass(machine, external(FLASK_MODEL));
  base.slots.values.set("__fsa__", db);
  return base;
}

function usesEngine(position: number | undefined, keyword: string): Behaviour {
  return {
    run(call) {
      const engine = argument(call, position, keyword);
      if (engine && [ENGINE, CONNECTION].some((type) => isA(call.machine, engine, type)))
        use({ ...call, first: engine });
    },
  };
}

const CHANGES_SESSION: Behaviour = {
  run: ({ machine, first }) => {
    setField(machine, first, "_dirty", TRUE);
  },
};

const SESSION_METHODS: Behaviours = {
  ...each("execute scalar scalars get get_one refresh merge bulk_save_objects bulk_insert_mappings", QUERY),
  ...each("add add_all delete", CHANGES_SESSION),
  // With nothing to write, these never reach for a connection.
  ...each("commit flush", {
    run: (call: Call) => {
      if (fieldOf(call.machine, call.first, "_dirty")) use(call);
    },
  }),
  connection: CONNECTS,
  query: derives(LAZY_QUERY),
  __enter__: RETURNS_FIRST,
};

export const sqlalchemy: Library = {
  name: NAME,
  aliases: {
    ...reexported("sqlalchemy", "engine schema sql url"),
    ...reexported("sqlalchemy.orm", "session scoping query"),
    "sqlalchemy.ext.declarative": "sqlalchemy.orm",
    sqlmodel: "sqlalchemy",
    "sqlalchemy.Session": SESSION,
    "sqlalchemy.SQLModel": BASE,
  },
  functions: {
    "sqlalchemy.create_engine": { run: (call) => boundTo(call.machine, ENGINE, argument(call, 0, "url")) },
    "sqlalchemy.engine_from_config": { run: engineFromConfig },
    "sqlalchemy.make_url": derives(URL),
    [`${URL}.create`]: { run: createUrl },
    "sqlalchemy.inspect": usesEngine(0, "subject"),
    "sqlalchemy.Table": usesEngine(undefined, "autoload_with"),
    ...byName(`${SESSION} ${SESSION_MAKER}`, (type): Behaviour => ({
      run: (call) => boundTo(call.machine, type, bindIn(call, 0)),
    })),
    "sqlalchemy.orm.scoped_session": {
      run: (call) => boundTo(call.machine, SCOPED_SESSION, argument(call, 0, "session_factory")),
    },
    "sqlalchemy.orm.declarative_base": { run: () => external(BASE) },
    ...each("read_sql read_sql_query read_sql_table", usesEngine(1, "con"), "pandas"),
  },
  classes: {
    [ENGINE]: {
      methods: {
        ...each("connect raw_connection", CONNECTS),
        ...each("execute table_names has_table", QUERY),
        begin: derives("sqlalchemy.Begin"),
        execution_options: RETURNS_FIRST,
      },
    },
    "sqlalchemy.Begin": { methods: { __enter__: CONNECTS } },
    [CONNECTION]: { methods: { ...each("execute exec_driver_sql scalar scalars", QUERY), __enter__: RETURNS_FIRST } },
    [SESSION]: { methods: { ...SESSION_METHODS, exec: QUERY } },
    [SESSION_MAKER]: {
      methods: {
        ...each("__call__ begin", { run: (call: Call) => boundTo(call.machine, SESSION, bindIn(call) ?? call.first) }),
        configure: CONFIGURES,
      },
    },
    [SCOPED_SESSION]: {
      extends: [SESSION],
      methods: { __call__: { ...CONFIGURES, ...RETURNS_FIRST }, configure: CONFIGURES },
    },
    [LAZY_QUERY]: {
      methods: {
        ...each(
          "all first one one_or_none scalar count get delete update get_or_404 first_or_404 paginate __iter__ __getitem__",
          QUERY,
        ),
        ...each(
          "filter filter_by where order_by group_by having join outerjoin options distinct limit offset with_entities select_from union",
          RETURNS_FIRST,
        ),
      },
    },
    [METADATA]: { methods: each("create_all drop_all reflect", usesEngine(1, "bind")) },
    [BASE]: { properties: { metadata: { returns: METADATA } } },
    [FLASK_MODEL]: {
      properties: {
        query: { run: ({ machine, first }) => boundTo(machine, LAZY_QUERY, machine.attribute(first, "__fsa__")) },
      },
    },
    "flask_sqlalchemy.SQLAlchemy": {
      methods: {
        ...each("__init__ init_app", { run: initialiseApp }),
        ...each("create_all drop_all reflect get_or_404 first_or_404", QUERY),
      },
      properties: {
        Model: { run: flaskModel },
        session: derives(SESSION),
        engine: derives(ENGINE),
      },
    },
  },
};
