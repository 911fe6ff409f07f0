/** node-postgres, and the serverless drivers that copy its interface. */
import { each, HARMLESS, RETURNS_FIRST, type Library } from "../../model/library.js";
import { CLIENT_CONSTRUCTOR, derives, makesClient, usesOf } from "./handles.js";

const CLIENT = "pg.Client";
const POOL = "pg.Pool";
const NEON = "@neondatabase/serverless";
const [NEON_SQL, NEON_QUERY] = [`${NEON}.QueryFunction`, `${NEON}.QueryPromise`];
const { connects, query, queryWithCallback, whenAwaited } = usesOf("pg");

const SHARED = { ...CLIENT_CONSTRUCTOR, query: queryWithCallback, on: RETURNS_FIRST, ...each("end release", HARMLESS) };

export const pg: Library = {
  name: "pg",
  packages: ["pg", "pg-pool", "@neondatabase/serverless"],
  aliases: { "pg.native": "pg", "pg-pool": POOL, [`${NEON}.Pool`]: POOL, [`${NEON}.Client`]: CLIENT },
  functions: { [`${NEON}.neon`]: makesClient(NEON_SQL) },
  classes: {
    [CLIENT]: { methods: { ...SHARED, connect: connects() } },
    [POOL]: { methods: { ...SHARED, connect: connects(CLIENT) } },
    [NEON_SQL]: { methods: { ...each("__call__ query", derives(NEON_QUERY)), transaction: query } },
    [NEON_QUERY]: { methods: whenAwaited },
  },
};
