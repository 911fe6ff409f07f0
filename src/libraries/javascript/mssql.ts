/** node-mssql. A pool refuses requests until it is connected, so only the one that `connect` gives is followed. */
import { each, RETURNS_FIRST, type Library } from "../../model/library.js";
import { derives, newClient, usesOf } from "./handles.js";

const OPEN_POOL = "mssql.OpenPool";
const REQUEST = "mssql.PoolRequest";
const { connects, queryWithCallback } = usesOf("mssql");

export const mssql: Library = {
  name: "mssql",
  packages: ["mssql"],
  functions: {
    "mssql.connect": { run: (call) => connects().run({ ...call, first: newClient(call.machine, OPEN_POOL, false) }) },
  },
  classes: {
    "mssql.ConnectionPool": { methods: { connect: connects(OPEN_POOL), on: RETURNS_FIRST } },
    [OPEN_POOL]: { methods: { request: derives(REQUEST), ...each("query batch", queryWithCallback) } },
    [REQUEST]: {
      methods: { ...each("input output", RETURNS_FIRST), ...each("query batch execute bulk", queryWithCallback) },
    },
  },
};
