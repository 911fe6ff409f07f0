/** mysql2 with callbacks or promises, and the older mysql. */
import { each, HARMLESS, RETURNS_FIRST, type Library } from "../../model/library.js";
import type { Call } from "../../model/machine.js";
import type { Value } from "../../model/values.js";
import { makesClient, newClient, usesOf } from "./handles.js";
import { promiseOf } from "./standard-library/promises.js";

const CONNECTION = "mysql2.Connection";
const POOL = "mysql2.Pool";
const { connects, queryWithCallback, use } = usesOf("mysql2");

/** Unlike other drivers' constructors, this opens the socket at once. */
function createConnection({ machine }: Call): Value {
  const connection = newClient(machine, CONNECTION, false);
  use(machine, connection, "connection");
  return connection;
}

const SHARED = {
  ...each("query execute", queryWithCallback),
  ...each("promise on", RETURNS_FIRST),
  ...each("escape escapeId format end release destroy", HARMLESS),
};

export const mysql2: Library = {
  name: "mysql2",
  packages: ["mysql", "mysql2"],
  aliases: { "mysql2/promise.js": "mysql2/promise" },
  functions: {
    "mysql2.createConnection": { run: createConnection },
    "mysql2/promise.createConnection": { run: (call) => promiseOf(call.machine, createConnection(call)) },
    "mysql.createConnection": makesClient(CONNECTION),
    ...each("mysql2.createPool mysql2/promise.createPool mysql.createPool", makesClient(POOL)),
  },
  classes: {
    [CONNECTION]: {
      methods: {
        ...SHARED,
        ...each("connect ping", connects()),
        ...each("beginTransaction prepare", queryWithCallback),
      },
    },
    [POOL]: { methods: { ...SHARED, getConnection: connects(CONNECTION) } },
  },
};
