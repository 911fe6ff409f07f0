/** SQLAlchemy and Alembic. A statement is followed as its SQL, which any condition makes unknown. */
import { posix } from "node:path";
import { dictOf, listOf, lookUp } from "../../../model/collections.js";
import { each } from "../../../model/library.js";
import { argument, fieldOf, setField, type Machine } from "../../../model/machine.js";
import { constant, external, FALSE, fromText, NONE, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { isInside } from "../../../project/paths.js";
import { textMatches } from "../../../project/text-search.js";
import { ANY_TABLE } from "../../sql.js";
import {
  given,
  GIVES_FIRST,
  NARROWS,
  opens,
  sendSql,
  SENDS_SQL,
  type Hook,
  type Watch,
  type WatchedCall,
} from "../../watch.js";
import { bindOf } from "../handles.js";
import { ASYNC_CONNECTION, ASYNCIO, CONNECTION, ENGINE, METADATA, TABLE } from "../sqlalchemy/engines.js";
import { LAZY_QUERY, SESSION } from "../sqlalchemy/sessions.js";

const ASYNC_SESSION = `${ASYNCIO}.AsyncSession`;
const CONFIG = "alembic.config.Config";
const CONTEXT = external("alembic.context");
const URL_OPTION = "sqlalchemy.url";

const DELETES: Hook = () => constant(`DELETE FROM ${ANY_TABLE}`);

function entryOf(machine: Machine, mapping: Value | undefined, key: string): Value | undefined {
  const contents = mapping && machine.contentsOf(mapping);
  const found = contents && lookUp(contents, constant(key));
  return found === "absent" ? undefined : found;
}

/** Some options send an engine to another schema, or past its URL altogether. */
function addressOf(call: WatchedCall, url: Value = UNKNOWN): Value[] {
  const { machine, keywords } = call;
  const isDiverted =
    keywords?.get("creator") ??
    entryOf(machine, keywords?.get("execution_options"), "schema_translate_map") ??
    ["options", "server_settings"].map((key) => entryOf(machine, keywords?.get("connect_args"), key)).find(Boolean);
  return [isDiverted ? UNKNOWN : url];
}

function dropTables(call: WatchedCall): void {
  call.process.wipe(argument(call, 1, "bind") ?? bindOf(call.machine, call.first) ?? UNKNOWN);
}

function endsTransaction(commits: boolean): Hook {
  return ({ process }: WatchedCall) => {
    process.endTransaction(commits);
  };
}

/** What `set_main_option` has put there, or else what `alembic.ini` holds. */
function urlInConfig({ machine, process, first: config }: WatchedCall): Value {
  const ini = process.workspace.read(posix.join(process.home, "alembic.ini")) ?? "";
  return fieldOf(machine, config, URL_OPTION) ?? fromText(/^sqlalchemy\.url *= *(\S+)/m.exec(ini)?.[1]);
}

/** `env.py` has the last word on the address, and often replaces the one that a test has put in the config. */
function downgrade(call: WatchedCall): void {
  const { machine, process } = call;
  const { workspace, home } = process;
  const isEnvironment = (file: string) =>
    file.endsWith("/env.py") && isInside(home, file) && textMatches(workspace, file, /\brun_migrations\(/);
  if (stringOf(argument(call, 1, "revision")) !== "base" || call.keywords?.has("sql")) return;
  const [environment, ...others] = workspace.files().filter(isEnvironment);
  if (environment === undefined || others.length > 0) return;
  machine.setAttribute(CONTEXT, "config", argument(call, 0, "config"));
  process.runAgain(environment);
  machine.setAttribute(CONTEXT, "config", undefined);
}

export const sqlalchemy: Watch = {
  calls: {
    ...each(
      `sqlalchemy.create_engine ${ASYNCIO}.create_async_engine`,
      opens((call) => addressOf(call, argument(call, 0, "url"))),
    ),
    ...each(
      `sqlalchemy.engine_from_config ${ASYNCIO}.async_engine_from_config`,
      opens((call) => addressOf(call, call.keywords?.get("url") ?? entryOf(call.machine, call.first, URL_OPTION))),
    ),
    "sqlalchemy.make_url": opens(({ first }) => [first]),
    "sqlalchemy.URL.create": opens((call) => [
      ...given(argument(call, 3, "host"), argument(call, 4, "port")),
      argument(call, 5, "database") ?? UNKNOWN,
    ]),
    ...each(`${ENGINE}.execution_options ${CONNECTION}.execution_options`, ({ process, keywords }: WatchedCall) => {
      if (keywords?.has("schema_translate_map")) process.giveUp();
    }),
    ...each(`${METADATA}.drop_all ${TABLE}.drop`, dropTables),
    "sqlalchemy_utils.drop_database": ({ machine, process, first }: WatchedCall) => {
      const engine = machine.newInstance(external(ENGINE));
      process.open(engine, [first]);
      process.wipe(engine);
    },
    ...each("sqlalchemy.text sqlalchemy.expression.text", GIVES_FIRST),
    ...each(`sqlalchemy.delete sqlalchemy.expression.delete ${TABLE}.delete`, DELETES),
    ...each(`${ENGINE}.execute`, SENDS_SQL),
    ...each("execute exec_driver_sql", SENDS_SQL, CONNECTION),
    ...each("execute exec_driver_sql", SENDS_SQL, ASYNC_CONNECTION),
    ...each(
      `${SESSION}.execute ${SESSION}.exec ${ASYNC_SESSION}.execute ${ASYNC_SESSION}.exec`,
      (call: WatchedCall) => {
        sendSql(call, call.first, call.second, true);
      },
    ),
    [`${LAZY_QUERY}.delete`]: ({ process, first }: WatchedCall) => {
      process.wipe(first, { query: first, needsCommit: true });
    },
    ...each("filter filter_by where join limit", NARROWS, LAZY_QUERY),
    ...each(
      `${SESSION}.commit ${ASYNC_SESSION}.commit sqlalchemy.orm.SessionTransaction.__exit__`,
      endsTransaction(true),
    ),
    ...each(`${SESSION}.rollback ${ASYNC_SESSION}.rollback`, endsTransaction(false)),

    "alembic.command.downgrade": downgrade,
    [`${CONFIG}.set_main_option`]: ({ machine, first, second, positional }: WatchedCall) => {
      setField(machine, first, stringOf(second) ?? URL_OPTION, positional[2]);
    },
    [`${CONFIG}.get_main_option`]: (call: WatchedCall) =>
      stringOf(call.second) === URL_OPTION ? urlInConfig(call) : UNKNOWN,
    [`${CONFIG}.get_section`]: (call: WatchedCall) => dictOf(call.machine, new Map([[URL_OPTION, urlInConfig(call)]])),
    "alembic.context.is_offline_mode": () => FALSE,
    "alembic.context.configure": (call: WatchedCall) => {
      const isDowngrading = call.machine.ownAttribute(CONTEXT, "config");
      if (isDowngrading) call.process.wipe(argument(call, 0, "connection") ?? NONE);
    },
  },
  reads: {
    [`${METADATA}.sorted_tables`]: ({ machine }) => listOf(machine, [machine.newInstance(external(TABLE))]),
    [`${METADATA}.tables`]: ({ machine }) =>
      dictOf(machine, new Map([[ANY_TABLE, machine.newInstance(external(TABLE))]])),
  },
};
