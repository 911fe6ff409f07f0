/** Airflow 2 and 3. Variables and connections are rows of its metadata database, and it parses DAG files over and over. */
import { each, QUERY, reexported, type Behaviour, type Library } from "../../model/library.js";
import type { Call } from "../../model/machine.js";
import { words } from "../../model/names.js";
import { external, UNKNOWN } from "../../model/values.js";
import { native, wrap } from "../../model/wrappers.js";
import type { Tool } from "../tool.js";
import { isIgnoredByAirflow } from "./airflow-ignore.js";
import { isDecoratable } from "./decorators.js";
import { SESSION } from "./sqlalchemy/sessions.js";

export const AIRFLOW = "Airflow";

const HOOK = /^airflow\.(\w+\.)*\w+Hook$/;
/** Each starts by looking up the hook's connection. */
const HOOK_METHODS = new Set(
  words(`get_connection get_connections get_hook get_conn run
    get_uri get_sqlalchemy_engine get_cursor get_records get_first get_pandas_df get_df insert_rows bulk_load bulk_dump copy_expert
    get_credentials get_session get_client_type check_for_key check_for_prefix list_keys list_prefixes get_key read_key`),
);
/** These look it up as they are made. */
const EAGER_HOOK =
  /^airflow\.providers\.(google\.cloud\.hooks\.(gcs\.GCS|bigquery\.BigQuery)|mongo\.hooks\.mongo\.Mongo)Hook$/;

/** Calling what it decorates runs the body at once, to build the tasks. A `@task` only makes an operator. */
const BUILDS_TASKS: Behaviour = {
  run(call) {
    const decorate = ({ machine, first: body }: Call) =>
      wrap(machine, body, (inner) => (inner.machine.call(body, inner), UNKNOWN));
    return isDecoratable(call.first) ? decorate(call) : native("decorator", decorate);
  },
};

export const airflow: Library = {
  name: AIRFLOW,
  aliases: {
    ...reexported("airflow.models", "variable connection dagrun xcom pool"),
    ...reexported("airflow.sdk", "definitions variable connection decorators"),
    "airflow.utils.db.create_session": "airflow.utils.session.create_session",
  },
  functions: {
    ...each(
      `Variable.get Variable.set Variable.setdefault Variable.update Variable.delete Variable.get_variable_from_secrets
       Connection.get_connection_from_secrets DagRun.find DagModel.get_dagmodel DagModel.get_current XCom.get_one
       Pool.get_pool Pool.get_pools Pool.create_or_update_pool`,
      QUERY,
      "airflow.models",
    ),
    ...each("Variable.get Variable.set Variable.delete Connection.get", QUERY, "airflow.sdk"),
    ...each("airflow.settings.Session airflow.utils.session.create_session", {
      run: ({ machine }: Call) => machine.newInstance(external(SESSION)),
    }),
    ...each(
      "airflow.decorators.dag airflow.decorators.task_group airflow.models.dag.dag airflow.sdk.dag airflow.sdk.task_group",
      BUILDS_TASKS,
    ),
  },
  recogniseFunction: (name) => (EAGER_HOOK.test(name) ? { ...QUERY, returns: name } : undefined),
  foreignMember: (_, className, name) =>
    HOOK_METHODS.has(name) && HOOK.test(className)
      ? native(name, ({ machine }) => (machine.useDatabase("query", AIRFLOW), UNKNOWN))
      : undefined,
};

export const airflowDags: Tool = {
  name: AIRFLOW,
  // An image or a hosted service often brings it.
  packages: [],
  skips: isIgnoredByAirflow,
  buildCommand: "airflow dag-processor",
  loads: [
    {
      files: ["**/dags/**/*.py"],
      holds: /^(from|import) airflow\b(?=[^]*(\bDAG\(|@dag\b))/m,
      role: "imported",
      as: "a DAG file",
    },
    {
      files: ["**/*.py"],
      holds: /^(from|import) airflow\b(?=[^]*^((with |\w+ ?= ?)(\w+\.)*DAG\(|@dag\b))/m,
      role: "imported",
      as: "a DAG file",
    },
  ],
};
