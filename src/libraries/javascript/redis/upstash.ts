/** Upstash's Redis, its rate limiter, and Vercel KV on top of it. Each command is an HTTP request, sent at once. */
import { each, HARMLESS } from "../../../model/library.js";
import { fieldOf, isA, type Call } from "../../../model/machine.js";
import { optionsOf, UNKNOWN, type Value } from "../../../model/values.js";
import { derive, derives, makesClient, part, usesOf } from "../handles.js";
import type { DatabaseLibrary, Store } from "../stores.js";
import { commandsOf, PINGS } from "./commands.js";

const PACKAGE = "@upstash/redis";
const CLIENT = `${PACKAGE}.Redis`;
const PIPELINE = `${PACKAGE}.Pipeline`;
const MODULE = `${PACKAGE}.Module`;
const SCRIPT = `${PACKAGE}.Script`;
const LIMITER = "@upstash/ratelimit.Ratelimit";
const UPSTASH: Store = {
  name: "Upstash",
  inTests: /UPSTASH_REDIS|KV_REST_API|\.flush(all|db)\(/,
  standIns: /serverless-redis-http/,
  pings: PINGS,
  usesFetch: true,
};
const { query } = usesOf(UPSTASH.name);
const { command, batch, moduleCommands } = commandsOf(UPSTASH);

/** It sends through the client that it is given, which may be a stub. */
function newLimiter({ machine, second: options }: Call): Value {
  const client = fieldOf(machine, options, "redis") ?? UNKNOWN;
  return optionsOf(client).every((each) => isA(machine, each, CLIENT)) ? derive(machine, client, LIMITER) : UNKNOWN;
}

export const upstash: DatabaseLibrary = {
  name: UPSTASH.name,
  packages: [PACKAGE, "@vercel/kv"],
  store: UPSTASH,
  aliases: {
    ...each(`${PACKAGE}/node ${PACKAGE}/cloudflare ${PACKAGE}/fastly`, PACKAGE),
    "@vercel/kv.VercelKV": CLIENT,
  },
  objects: { "@vercel/kv.kv": CLIENT },
  functions: each(`${CLIENT}.fromEnv @vercel/kv.createClient`, makesClient(CLIENT)),
  classes: {
    [CLIENT]: {
      methods: {
        ...each("multi pipeline", derives(PIPELINE)),
        createScript: derives(SCRIPT),
        autoPipeline: { returns: "first" },
        ...each("use addTelemetry", HARMLESS),
      },
      properties: each("json functions", part(MODULE)),
      missing: command,
    },
    [PIPELINE]: batch,
    [MODULE]: moduleCommands,
    [SCRIPT]: { methods: each("eval evalsha evalRo evalshaRo exec", query) },
    [LIMITER]: {
      construct: { run: newLimiter },
      methods: each("limit blockUntilReady getRemaining resetUsedTokens", query),
    },
  },
};
