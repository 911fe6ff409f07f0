/** Sessions, their factories and transactions, and `Query`. */
import { isEmpty } from "../../../model/collections.js";
import { byName, each, HARMLESS, RETURNS_FIRST, type Behaviours, type ClassModel } from "../../../model/library.js";
import { argument, fieldOf, isA, setField, type Call, type Machine } from "../../../model/machine.js";
import { isNone, NONE, TRUE, UNKNOWN, type Value } from "../../../model/values.js";
import { atOnce, awaited, bind, bindOf, boundTo, derives, does, usesOf, type Action } from "../handles.js";
import { ASYNC_CONNECTION, ASYNC_ENGINE, ASYNCIO, CONNECTION, ENGINE, runsSync, SQLALCHEMY } from "./engines.js";

export const SESSION = "sqlalchemy.orm.Session";
export const SCOPED_SESSION = "sqlalchemy.orm.scoped_session";
export const LAZY_QUERY = "sqlalchemy.orm.Query";
const SESSION_MAKER = "sqlalchemy.orm.sessionmaker";
const ASYNC_SESSION = `${ASYNCIO}.AsyncSession`;
const ASYNC_SCOPED_SESSION = `${ASYNCIO}.async_scoped_session`;
const ASYNC_SESSION_MAKER = `${ASYNCIO}.async_sessionmaker`;
const TRANSACTION = "sqlalchemy.orm.SessionTransaction";
/** What a factory's `begin()` gives: a transaction that is entered as its session. */
const NEW_TRANSACTION = "sqlalchemy.orm.SessionWithTransaction";
const QUERY_PROPERTY = "sqlalchemy.orm.QueryPropertyDescriptor";

/** The session holds objects that it has not written. */
const PENDING = "%pending";
/** The session has queried in its current `begin()` block. */
const HAS_QUERIED = "%hasQueried";

const { use, queries, connects } = usesOf(SQLALCHEMY);

/** The `bind` or `binds` of a session or of its factory. */
function bindIn(call: Call, position?: number): Value | undefined {
  const given = [argument(call, position, "bind"), call.keywords?.get("binds")].flatMap((it) =>
    it && !isNone(it) ? it : [],
  );
  return given.length > 1 ? UNKNOWN : given[0];
}

const CONFIGURES: Action = {
  run(call) {
    const database = bindIn(call);
    if (database) bind(call.machine, call.first, database);
    return call.first;
  },
};

function send(machine: Machine, session: Value | undefined): void {
  use(machine, session);
  setField(machine, session, HAS_QUERIED, TRUE);
}

/** With nothing to write, it never reaches for a connection. */
function flush(machine: Machine, session: Value | undefined): void {
  if (fieldOf(machine, session, PENDING)) send(machine, session);
  setField(machine, session, PENDING, undefined);
}

const SENDS = does(({ machine, first }) => {
  send(machine, first);
});
const FLUSHES = does(({ machine, first }) => {
  flush(machine, first);
});
const FORGETS = does(({ machine, first }) => {
  setField(machine, first, PENDING, undefined);
});
const CHANGES = does(({ machine, first, second }) => {
  if (!isEmpty(machine, second)) setField(machine, first, PENDING, TRUE);
});
const SENDS_ROWS = (position: number) =>
  does(({ machine, first, positional }) => {
    if (!isEmpty(machine, positional[position])) send(machine, first);
  });

function sessionMethods(timed: (action: Action) => Action): Behaviours {
  return {
    // `exec` is SQLModel's.
    ...each("execute exec scalar scalars get get_one refresh merge merge_all", timed(SENDS)),
    ...each("add add_all", CHANGES),
    ...each("delete delete_all", timed(CHANGES)),
    ...each("commit flush", timed(FLUSHES)),
    ...each("rollback close reset invalidate", timed(FORGETS)),
    ...each("expunge expunge_all", FORGETS),
    ...each("begin begin_nested", derives(TRANSACTION)),
    get_bind: derives(ENGINE),
    ...each(
      `bind_mapper bind_table expire expire_all get_nested_transaction get_transaction identity_key in_nested_transaction
       in_transaction is_modified object_session`,
      HARMLESS,
    ),
  };
}

function enterTransaction({ machine, first }: Call): Value {
  const session = bindOf(machine, first);
  setField(machine, session, HAS_QUERIED, undefined);
  return isA(machine, first, NEW_TRANSACTION) ? (session ?? UNKNOWN) : first;
}

/** After a query in the same block, the commit is no new cause. */
const LEAVES_TRANSACTION = does(({ machine, first, second: exception }) => {
  const session = bindOf(machine, first);
  if (isNone(exception) && !fieldOf(machine, session, HAS_QUERIED)) flush(machine, session);
  setField(machine, session, PENDING, undefined);
});

function factoryOf(type: string): ClassModel {
  const open = (call: Call) => boundTo(call.machine, type, bindIn(call) ?? call.first);
  return {
    methods: {
      __call__: { run: open },
      begin: { run: (call) => boundTo(call.machine, NEW_TRANSACTION, open(call)) },
      configure: CONFIGURES,
      ...each("identity_key object_session", HARMLESS),
    },
  };
}

function makeFactory(call: Call): Value {
  const isAsync = isA(call.machine, call.keywords?.get("class_") ?? NONE, ASYNC_SESSION);
  return boundTo(call.machine, isAsync ? ASYNC_SESSION_MAKER : SESSION_MAKER, bindIn(call, 0));
}

function makeRegistry(call: Call): Value {
  const factory = argument(call, 0, "session_factory");
  const isAsync = isA(call.machine, factory, ASYNC_SESSION_MAKER);
  return boundTo(call.machine, isAsync ? ASYNC_SCOPED_SESSION : SCOPED_SESSION, factory);
}

export const sessionFunctions: Behaviours = {
  ...byName(`${SESSION} ${ASYNC_SESSION} ${ASYNC_SESSION_MAKER}`, (type): Action => ({
    run: (call) => boundTo(call.machine, type, bindIn(call, 0)),
  })),
  [SESSION_MAKER]: { run: makeFactory },
  ...each(`${SCOPED_SESSION} ${ASYNC_SCOPED_SESSION}`, { run: makeRegistry }),
};

/** A registry stands for the one session that it gives out. */
const REGISTRY: Behaviours = { ...each("__call__ configure", CONFIGURES), remove: FORGETS };

export const sessionClasses: Readonly<Record<string, ClassModel>> = {
  [SESSION]: {
    methods: {
      ...sessionMethods(atOnce),
      bulk_save_objects: SENDS_ROWS(1),
      ...each("bulk_insert_mappings bulk_update_mappings", SENDS_ROWS(2)),
      connection: connects(CONNECTION),
      query: derives(LAZY_QUERY),
      __enter__: RETURNS_FIRST,
      __exit__: FORGETS,
      ...each("enable_relationship_loading prepare", HARMLESS),
    },
    properties: { bind: derives(ENGINE) },
  },
  [ASYNC_SESSION]: {
    methods: {
      ...sessionMethods(awaited),
      ...each("stream stream_scalars", awaited(SENDS)),
      connection: awaited(connects(ASYNC_CONNECTION)),
      run_sync: runsSync(({ machine, first }) => boundTo(machine, SESSION, first)),
      get_async_bind: derives(ASYNC_ENGINE),
      __aenter__: RETURNS_FIRST,
      ...each("aclose close_all sync_session_class", HARMLESS),
    },
    properties: { bind: derives(ASYNC_ENGINE) },
  },
  [SESSION_MAKER]: factoryOf(SESSION),
  [ASYNC_SESSION_MAKER]: factoryOf(ASYNC_SESSION),
  [SCOPED_SESSION]: { extends: [SESSION], methods: { ...REGISTRY, query_property: derives(QUERY_PROPERTY) } },
  [ASYNC_SCOPED_SESSION]: { extends: [ASYNC_SESSION], methods: REGISTRY },
  [QUERY_PROPERTY]: { methods: { __get__: derives(LAZY_QUERY) } },
  [TRANSACTION]: { methods: { __enter__: { run: enterTransaction }, __exit__: LEAVES_TRANSACTION } },
  [NEW_TRANSACTION]: { extends: [TRANSACTION] },
  [LAZY_QUERY]: {
    methods: {
      ...each(
        "all first one one_or_none scalar count get delete update value get_or_404 first_or_404 one_or_404 paginate __iter__ __getitem__",
        {
          run: (call: Call) => (
            setField(call.machine, bindOf(call.machine, call.first), HAS_QUERIED, TRUE),
            queries().run(call)
          ),
        },
      ),
      ...each(
        `add_column add_columns add_entity apply_labels autoflush correlate distinct enable_assertions enable_eagerloads
         except_ except_all execution_options ext filter filter_by from_self from_statement group_by having intersect
         intersect_all join limit offset only_return_tuples options order_by outerjoin params populate_existing
         prefix_with reset_joinpoint select_from set_label_style slice suffix_with tuples union union_all values where
         with_entities with_for_update with_hint with_labels with_parent with_statement_hint yield_per`,
        RETURNS_FIRST,
      ),
      with_session: { run: ({ machine, second }) => boundTo(machine, LAZY_QUERY, second) },
      ...each(
        `as_scalar cte exists get_children get_execution_options instances label memoized_attribute memoized_instancemethod
         merge_result scalar_subquery subquery with_transformation`,
        HARMLESS,
      ),
    },
  },
};
