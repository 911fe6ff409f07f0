/** PlanetScale's serverless driver. Despite its name, `connect()` sends nothing. */
import { each } from "../../model/library.js";
import { derives, makesClient, usesOf } from "./handles.js";
import type { DatabaseLibrary, Store } from "./stores.js";

const PACKAGE = "@planetscale/database";
const CONNECTION = `${PACKAGE}.Connection`;
const PLANETSCALE: Store = { name: "PlanetScale", inTests: /PLANETSCALE_|\bps-http-sim\b/, usesFetch: true };
const { prepares, query, transaction } = usesOf(PLANETSCALE.name);

const SHARED = { execute: query, transaction: transaction() };

export const planetscale: DatabaseLibrary = {
  name: PLANETSCALE.name,
  packages: [PACKAGE],
  store: PLANETSCALE,
  functions: { [`${PACKAGE}.connect`]: makesClient(CONNECTION) },
  classes: {
    [`${PACKAGE}.Client`]: { methods: { ...SHARED, connection: derives(CONNECTION) } },
    [CONNECTION]: { methods: { ...SHARED, ...each("refresh createSession", prepares) } },
  },
};
