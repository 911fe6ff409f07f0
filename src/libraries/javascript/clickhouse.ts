import { each } from "../../model/library.js";
import { makesClient, usesOf } from "./handles.js";
import type { DatabaseLibrary, Store } from "./stores.js";

const CLIENT = "@clickhouse/client.Client";
const CLICKHOUSE: Store = {
  name: "ClickHouse",
  inTests: /CLICKHOUSE_|["']@clickhouse\/client["']|["']nock["']/,
  standIns: /TEST_CLICKHOUSE|CLICKHOUSE_\w*TEST/,
  inCi: /clickhouse/i,
};
const { prepares, query } = usesOf(CLICKHOUSE.name);

export const clickhouse: DatabaseLibrary = {
  name: CLICKHOUSE.name,
  packages: ["@clickhouse/client"],
  store: CLICKHOUSE,
  functions: { "@clickhouse/client.createClient": makesClient(CLIENT) },
  classes: { [CLIENT]: { methods: { ...each("query insert command exec", query), ping: prepares } } },
};
