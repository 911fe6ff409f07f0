/** Neon's serverless driver, and Vercel Postgres on top of it. Their pools and clients are pg's. */
import { each, HARMLESS } from "../../model/library.js";
import { derives, makesClient, usesOf } from "./handles.js";
import { PG_CLIENT, PG_POOL } from "./pg.js";
import type { DatabaseLibrary, Store } from "./stores.js";

const [NEON, VERCEL] = ["@neondatabase/serverless", "@vercel/postgres"];
const SQL = `${NEON}.QueryFunction`;
const LAZY_QUERY = `${NEON}.NeonQueryPromise`;
const [VERCEL_POOL, VERCEL_CLIENT] = [`${VERCEL}.VercelPool`, `${VERCEL}.VercelClient`];
const OVER_HTTP: Store = { name: "Neon", inTests: /\bneonConfig\b/, usesFetch: true };
const { query, whenAwaited } = usesOf(OVER_HTTP.name);
const overSocket = usesOf("pg");

export const neon: DatabaseLibrary = {
  name: OVER_HTTP.name,
  packages: [NEON, VERCEL],
  store: OVER_HTTP,
  aliases: { [`${NEON}.Pool`]: PG_POOL, [`${NEON}.Client`]: PG_CLIENT, [`${VERCEL}.db`]: `${VERCEL}.sql` },
  objects: { [`${VERCEL}.sql`]: VERCEL_POOL },
  functions: {
    [`${NEON}.neon`]: makesClient(SQL),
    [`${VERCEL}.createPool`]: makesClient(VERCEL_POOL),
    [`${VERCEL}.createClient`]: makesClient(VERCEL_CLIENT),
  },
  classes: {
    [SQL]: { methods: { ...each("__call__ query", derives(LAZY_QUERY)), transaction: query, unsafe: HARMLESS } },
    [LAZY_QUERY]: { methods: whenAwaited },
    // Unlike Neon's own, Vercel's tag sends its query at once.
    [VERCEL_POOL]: {
      extends: [PG_POOL],
      methods: { ...each("__call__ sql", query), connect: overSocket.connects(VERCEL_CLIENT) },
    },
    [VERCEL_CLIENT]: { extends: [PG_CLIENT], methods: { sql: overSocket.query } },
  },
};
