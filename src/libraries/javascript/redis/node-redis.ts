/** The `redis` package. From version 4 a client sends nothing, and rejects every command, until it is told to connect. */
import { each, HARMLESS, RETURNS_FIRST } from "../../../model/library.js";
import { fieldOf, type Call } from "../../../model/machine.js";
import { fromTruth, negated, UNKNOWN, type Value } from "../../../model/values.js";
import { derives, IN_MEMORY, newClient, part, setInMemory, usesOf } from "../handles.js";
import type { DatabaseLibrary } from "../stores.js";
import { commandsOf, ENDS_LISTENING, EVENT_METHODS, REDIS } from "./commands.js";

export const NODE_REDIS = "redis.RedisClient";
const MULTI = "redis.Multi";
const MODULE = "redis.Module";
const { use, connects, queryWithCallback } = usesOf(REDIS.name);
const { command, batch, moduleCommands } = commandsOf(REDIS);

/** A closed client counts as one in memory: it reaches nobody's data, and that is followed from module to module. */
function createClient({ machine }: Call): Value {
  const dialsAtOnce = (machine.environment.versionOf("redis")?.[0] ?? Infinity) < 4;
  const client = newClient(machine, NODE_REDIS, !dialsAtOnce);
  use(machine, client, "connection");
  return client;
}

function connect(call: Call): Value {
  setInMemory(call.machine, call.first, false);
  return connects().run(call);
}

function isOpen({ machine, first }: Call): Value {
  return fromTruth(negated(machine.truth(fieldOf(machine, first, IN_MEMORY) ?? UNKNOWN)));
}

/** An open client may still be waiting for its server. */
function isReady(call: Call): Value {
  return fromTruth(call.machine.truth(isOpen(call)) === false ? false : undefined);
}

export const nodeRedis: DatabaseLibrary = {
  name: "node-redis",
  packages: ["redis", "@redis/client"],
  store: REDIS,
  aliases: { "@redis/client": "redis" },
  functions: each("createClient createClientPool createCluster createSentinel", { run: createClient }, "redis"),
  classes: {
    [NODE_REDIS]: {
      methods: {
        connect: { run: connect },
        ...each("duplicate createPool", { run: createClient }),
        ...each("sendCommand send_command executeIsolated", queryWithCallback),
        ...each("multi MULTI batch", derives(MULTI)),
        ...each("withCommandOptions withTypeMapping withAbortSignal asap legacy", RETURNS_FIRST),
        ...each("close destroy disconnect end quit QUIT ref unref getPubSubListeners setDirtyWatch", HARMLESS),
        ...ENDS_LISTENING,
        ...EVENT_METHODS,
      },
      properties: {
        isOpen: { run: isOpen },
        isReady: { run: isReady },
        v4: RETURNS_FIRST,
        ...each("json ft ts bf cf cms topK tDigest", part(MODULE)),
      },
      missing: command,
    },
    [MULTI]: batch,
    [MODULE]: moduleCommands,
  },
};
