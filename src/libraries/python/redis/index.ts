/** redis-py, and Valkey's fork of it. A client takes a connection from its pool for each command, and none before. */
import { each, HARMLESS, RETURNS_FIRST, type ClassModel, type Library } from "../../../model/library.js";
import { fieldOf, setField, type Call } from "../../../model/machine.js";
import { ANYTHING, NONE, TRUE, type Value } from "../../../model/values.js";
import { lazily } from "../../../model/wrappers.js";
import { atOnce, awaited, bind, boundTo, derives, does, IN_MEMORY, onClass, usesOf, type Action } from "../handles.js";
import { COMMANDS, SCANS, UNSUPPORTED } from "./commands.js";

export const REDIS = "Redis";
/** The pipeline holds commands. */
const QUEUED = "%queued";

const { use, queries, connects } = usesOf(REDIS);

/** A pool is fake if its connections are. */
function serverOf({ keywords }: Call): Value | undefined {
  const type = keywords?.get("connection_class");
  return type?.kind === "external" && type.name.startsWith("fakeredis.") ? IN_MEMORY : keywords?.get("connection_pool");
}

const INITIALISES = does((call) => {
  bind(call.machine, call.first, serverOf(call));
});

const FROM_URL = onClass({
  run(call) {
    const { machine, first: type } = call;
    if (type.kind !== "class" && type.kind !== "external") return undefined;
    const made = machine.newInstance(type);
    bind(machine, made, serverOf(call));
    return made;
  },
});

const SCANS_KEYS: Action = { run: ({ first }) => lazily((machine) => (use(machine, first), ANYTHING)) };
const QUEUES: Action = { run: ({ machine, first }) => (setField(machine, first, QUEUED, TRUE), first) };
const SENDS_QUEUE = does(({ machine, first }) => {
  if (fieldOf(machine, first, QUEUED)) use(machine, first);
  setField(machine, first, QUEUED, undefined);
});

function classesOf(module: string, timed: (action: Action) => Action): Record<string, ClassModel> {
  const named = (name: string) => `${module}.${name}`;
  const query = timed(queries());
  const enters = each("__enter__ __aenter__", RETURNS_FIRST);
  return {
    [named("Redis")]: {
      methods: {
        __init__: does((call) => {
          INITIALISES.run(call);
          const holdsOne = call.machine.truth(call.keywords?.get("single_connection_client") ?? NONE);
          if (holdsOne && timed === atOnce) use(call.machine, call.first, "connection");
        }),
        from_url: FROM_URL,
        from_pool: onClass({ run: ({ machine, second }) => boundTo(machine, named("Redis"), second) }),
        ...enters,
        __await__: RETURNS_FIRST,
        ...each(`${COMMANDS} transaction __getitem__ __setitem__ __contains__`, query),
        ...each(SCANS, SCANS_KEYS),
        ping: timed(connects()),
        pipeline: derives(named("Pipeline")),
        pubsub: derives(named("PubSub")),
        lock: derives(named("Lock")),
        register_script: derives(named("Script")),
        ...each("json ft", derives(named("Module"))),
        ...each(
          `${UNSUPPORTED} aclose bf bitfield cf client close cms digest_local get_cache get_connection_kwargs get_encoder
           get_retry himport_discard himport_discard_all himport_discard_all_internal himport_discard_internal
           himport_prepare himport_prepare_internal initialize keyspace_notifications load_external_module monitor
           parse_response set_response_callback set_retry tdigest topk ts vset`,
          HARMLESS,
        ),
      },
    },
    [named("Pipeline")]: {
      methods: { ...enters, ...each(COMMANDS, QUEUES), watch: query, execute: timed(SENDS_QUEUE), __len__: HARMLESS },
    },
    [named("PubSub")]: { methods: { ...enters, ...each("subscribe psubscribe ssubscribe", query) } },
    [named("Lock")]: { methods: { ...each("acquire locked", query), __enter__: queries() } },
    [named("Script")]: { methods: { __call__: query } },
    [named("Module")]: { methods: each("get mget set delete info search aggregate create_index dropindex", query) },
    ...each(
      "ConnectionPool BlockingConnectionPool",
      { methods: { __init__: INITIALISES, from_url: FROM_URL } },
      module,
    ),
    [named("Sentinel")]: { methods: each("master_for slave_for", derives(named("Redis"))) },
  };
}

export const redis: Library = {
  name: REDIS,
  packages: ["redis", "valkey", "aioredis", "flask_redis"],
  aliases: {
    valkey: "redis",
    ...each("client connection sentinel cluster utils", "redis", "redis"),
    ...each("client connection sentinel utils", "redis.asyncio", "redis.asyncio"),
    ...each("StrictRedis Valkey StrictValkey", "redis.Redis", "redis"),
    ...each("StrictRedis Valkey StrictValkey", "redis.asyncio.Redis", "redis.asyncio"),
  },
  functions: {
    "redis.from_url": { run: (call) => boundTo(call.machine, "redis.Redis", serverOf(call)) },
    "redis.asyncio.from_url": { run: (call) => boundTo(call.machine, "redis.asyncio.Redis", serverOf(call)) },
    "django_redis.get_redis_connection": { returns: "redis.Redis" },
    // It asks for the cluster's slots as it is made.
    ...each("redis.RedisCluster redis.RedisCluster.from_url", connects("redis.Redis")),
  },
  classes: { ...classesOf("redis", atOnce), ...classesOf("redis.asyncio", awaited) },
};
