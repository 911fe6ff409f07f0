import {
  CONNECTS,
  each,
  QUERY,
  reexported,
  RETURNS_FIRST,
  type Behaviour,
  type Behaviours,
  type Library,
} from "../../model/library.js";
import { argument, fieldOf, isA, setField, type Call } from "../../model/machine.js";
import { external, stringOf, TRUE, type Value } from "../../model/values.js";

const NAME = "SQLAlchemy";
const ENGINE = "sqlalchemy.Engine";
const CONNECTION = "sqlalchemy.Connection";
const SESSION = "sqlalchemy.orm.Session";
const SESSION_MAKER = "sqlalchemy.orm.sessionmaker";
const LAZY_QUERY = "sqlalchemy.orm.Query";
const METADATA = "sqlalchemy.MetaData";
const BASE = "sqlalchemy.orm.DeclarativeBase";
const FLASK_MODEL = "flask_sqlalchemy.Model";
/** A database in memory is made by the import itself, so nothing done to it is a hazard. */
const IN_MEMORY = "sqlalchemy.InMemory";

function createEngine(call: Call): Value {
  const url = stringOf(argument(call, 0, "url")) ?? "";
  return call.machine.newInstance(external(/^sqlite(\+\w+)?:\/\/(\/?|.*memory.*)$/.test(url) ? IN_MEMORY : ENGINE));
}

/** Makes an object that is bound to whatever engine is among the arguments. */
function binds(type: string): Behaviour {
  return {
    run({ machine, positional, keywords }) {
      const inMemory = [...positional, ...(keywords?.values() ?? [])].some((value) => isA(machine, value, IN_MEMORY));
      return machine.newInstance(external(inMemory ? IN_MEMORY : type));
    },
  };
}

function usesEngine(position: number | undefined, keyword: string): Behaviour {
  return {
    run(call) {
      const engine = argument(call, position, keyword);
      if (isA(call.machine, engine, ENGINE) || isA(call.machine, engine, CONNECTION))
        call.machine.useDatabase("query", NAME);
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
    run: ({ machine, first }: Call) => {
      if (fieldOf(machine, first, "_dirty")) machine.useDatabase("query", NAME);
    },
  }),
  connection: { ...CONNECTS, returns: CONNECTION },
  query: { returns: LAZY_QUERY },
  __enter__: RETURNS_FIRST,
};

export const sqlalchemy: Library = {
  name: NAME,
  aliases: {
    ...reexported("sqlalchemy", "engine schema sql"),
    ...reexported("sqlalchemy.orm", "session scoping query"),
    "sqlalchemy.ext.declarative": "sqlalchemy.orm",
    sqlmodel: "sqlalchemy",
    "sqlalchemy.Session": SESSION,
    "sqlalchemy.SQLModel": BASE,
  },
  functions: {
    "sqlalchemy.create_engine": { run: createEngine },
    "sqlalchemy.inspect": usesEngine(0, "subject"),
    "sqlalchemy.Table": usesEngine(undefined, "autoload_with"),
    [SESSION]: binds(SESSION),
    [SESSION_MAKER]: binds(SESSION_MAKER),
    "sqlalchemy.orm.scoped_session": binds("sqlalchemy.orm.ScopedSession"),
    "sqlalchemy.orm.declarative_base": { run: () => external(BASE) },
    ...each("read_sql read_sql_query read_sql_table", usesEngine(1, "con"), "pandas"),
  },
  classes: {
    [IN_MEMORY]: {},
    [ENGINE]: {
      methods: {
        ...each("connect raw_connection", { ...CONNECTS, returns: CONNECTION }),
        ...each("execute table_names has_table", QUERY),
        begin: { returns: "sqlalchemy.Begin" },
        execution_options: RETURNS_FIRST,
      },
    },
    "sqlalchemy.Begin": { methods: { __enter__: { ...CONNECTS, returns: CONNECTION } } },
    [CONNECTION]: { methods: { ...each("execute exec_driver_sql scalar scalars", QUERY), __enter__: RETURNS_FIRST } },
    [SESSION]: { methods: { ...SESSION_METHODS, exec: QUERY } },
    [SESSION_MAKER]: { methods: each("__call__ begin", { returns: SESSION }) },
    "sqlalchemy.orm.ScopedSession": { extends: [SESSION], methods: { __call__: RETURNS_FIRST } },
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
    [FLASK_MODEL]: { properties: { query: { returns: LAZY_QUERY } } },
    "flask_sqlalchemy.SQLAlchemy": {
      methods: each("create_all drop_all reflect get_or_404 first_or_404", QUERY),
      properties: {
        Model: { run: () => external(FLASK_MODEL) },
        session: { returns: SESSION },
        engine: { returns: ENGINE },
      },
    },
  },
};
