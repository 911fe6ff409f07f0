/** Of pandas, only what reads or writes a database is described. */
import { each, type Library } from "../../model/library.js";
import { argument, isA, type Call } from "../../model/machine.js";
import { stringOf, UNKNOWN } from "../../model/values.js";
import { native } from "../../model/wrappers.js";
import { DB_API, DB_API_CONNECTION } from "./db-api.js";
import { usesOf } from "./handles.js";
import { isConnectable, SQLALCHEMY } from "./sqlalchemy/engines.js";

const FRAME = "pandas.DataFrame";

/** It takes an engine, a connection or a URL, and the use is that library's. */
function useConnection(call: Call): void {
  const { machine } = call;
  const given = argument(call, 1, "con");
  if (isA(machine, given, DB_API_CONNECTION)) machine.useDatabase("query", DB_API);
  else if (isConnectable(machine, given) || stringOf(given)) usesOf(SQLALCHEMY).use(machine, given);
}

export const pandas: Library = {
  name: "pandas",
  aliases: { "pandas.io.sql": "pandas" },
  functions: {
    ...each("read_sql read_sql_query read_sql_table", { run: useConnection, returns: FRAME }, "pandas"),
    // A queryset that they are given is fetched.
    ...each(`${FRAME} ${FRAME}.from_records`, { consumes: [[0, "data"]], returns: FRAME }),
    ...each(
      "read_csv read_excel read_json read_parquet",
      {
        run: ({ machine }: Call) => {
          machine.mayReject();
        },
        returns: FRAME,
      },
      "pandas",
    ),
  },
  foreignMember: (_, className, name) =>
    className === FRAME && name === "to_sql" ? native(name, (call) => (useConnection(call), UNKNOWN)) : undefined,
};
