/** What all clients of Redis share. They name a method after each command, in their own case and with their own suffixes. */
import { each, HARMLESS, RETURNS_FIRST, type ClassModel } from "../../../model/library.js";
import { asCall, prependArguments, type Call } from "../../../model/machine.js";
import { words } from "../../../model/names.js";
import { ANYTHING, NONE, UNKNOWN, type Value } from "../../../model/values.js";
import { lazily, native } from "../../../model/wrappers.js";
import { keepsBuilding, usesOf } from "../handles.js";
import type { Store } from "../stores.js";

interface Command {
  run: (call: Call) => Value;
}

export const PINGS =
  /\.(get|set|setex|del)\(\s*["'`](foo|hello|ping|(connection|health|redis)?[_:-]?(test|check|health)([_:-]?(key|check|connection))?)["'`]/i;

export const REDIS: Store = {
  name: "Redis",
  inTests: new RegExp(
    [
      /(REDIS|VALKEY)_?[A-Z]|["'](ioredis|iovalkey|redis|@redis\/client|bull|bullmq)["'$]|\^(io)?redis\b/,
      /\.(quit|flush(all|db)|obliterate)\(|\.flush(All|Db)\(/,
      /([rR]edis|[cC]ache|[qQ]ueue|[wW]orker)\w*(\(\))?\??\.(disconnect|close|end|destroy)\(/,
      /\b(close|disconnect|quit|shutdown)\w*(Redis|Queue|Worker)/,
    ]
      .map(({ source }) => source)
      .join("|"),
  ),
  variables: /(REDIS|VALKEY)_?[A-Z]\w*/g,
  modules: /redis|valkey|bull/i,
  standIns: /redis-(mock|memory-server|server)|fakeredis|TEST_REDIS|REDIS_\w*TEST/,
  inCi: /\bimage:\s*["']?[\w./-]*(redis|valkey)|\buses:\s*\S*(redis|valkey)|redis-server|^\s*- redis\b/m,
  pings: PINGS,
  isOptional: true,
  drivers: ["ioredis"],
  builtOn: ["bullmq", "bull"],
};

/** They prepare a connection or listen on it, and touch no key. */
const PREPARES = `acl asking auth client cluster command config echo function hello info module monitor ping psubscribe
  readonly readwrite role script select ssubscribe subscribe time xgroup`;
const TOUCHES_KEYS = `append arcount ardel arget argrep arinfo arinsert arlastitems arlen armget armset arnext arop arring
  arscan arseek arset backup bgrewriteaof bgsave bit bless blm blpop brpop bzm bzpop copy dbsize debug decr del digest
  discard dump eval exec exists expire failover fcall flushall flushdb geo get hdel hexists hexpire hget himport hincr hkeys
  hlen hmget hmset hotkeys hpersist hpexpire hpttl hrandfield hscan hset hstrlen httl hvals incr keys lastsave latency lcs
  lindex linsert llen lmove lmpop lolwut lpop lpos lpush lrange lrem lset ltrim memory mget migrate move mset object persist
  pexpire pf psetex psync pttl publish pubsub randomkey rename replconf replicaof reset restore rpop rpush sadd save scan
  scard sdiff set sexpire shutdown sinter sismember slaveof slowlog smembers smismember smove sort spersist spexpire spop
  spttl spublish srandmember srem sscan strlen sttl substr sunion swapdb sync touch trimslots ttl type unlink unwatch vadd
  vcard vdim vemb vgetattr vinfo vismember vlinks vrandmember vrange vrem vsetattr vsim wait watch xack xadd xautoclaim
  xcfgset xclaim xdel xidmprecord xinfo xlen xnack xpending xrange xread xrevrange xsetid xtrim zadd zcard zcount zdiff
  zincr zinter zlexcount zm zpop zrandmember zrange zrank zrem zrevran zscan zscore zunion`;

const startingWith = (names: string) => new RegExp(`^(${words(names).join("|")})`, "i");
const [PREPARING, TOUCHING] = [startingWith(PREPARES), startingWith(TOUCHES_KEYS)];

export const EVENT_METHODS = {
  ...each(
    "on once off addListener prependListener prependOnceListener removeListener removeAllListeners setMaxListeners",
    RETURNS_FIRST,
  ),
  ...each("emit eventNames getMaxListeners listenerCount listeners rawListeners", HARMLESS),
};

export const ENDS_LISTENING = each("unsubscribe punsubscribe sunsubscribe pUnsubscribe sUnsubscribe", HARMLESS);

/** The parts of a client, whose uses are logged under a store's name. */
export function commandsOf({ name: store }: Store) {
  const { use, queryWithCallback, prepares } = usesOf(store);
  const iterates: Command = { run: ({ first }) => lazily((machine) => (use(machine, first), ANYTHING)) };

  function behaviourOf(name: string): Command | undefined {
    if (PREPARING.test(name)) return prepares;
    if (!TOUCHING.test(name)) return undefined;
    if (name.endsWith("Iterator")) return iterates;
    return name.endsWith("Stream") ? { run: () => UNKNOWN } : queryWithCallback;
  }

  const methodOf =
    (find: typeof behaviourOf): ClassModel["missing"] =>
    (_, client, name) => {
      if (name === "then") return NONE;
      const command = client.kind === "instance" ? find(name) : undefined;
      return command && native(name, (call) => command.run(asCall(call.machine, prependArguments(call, client))));
    };

  return {
    command: methodOf(behaviourOf),
    /** The commands of a module, such as `client.json`. Making a search index is set-up. */
    moduleCommands: {
      missing: methodOf((name) => (/^create/i.test(name) ? prepares : queryWithCallback)),
    } satisfies ClassModel,
    /** A pipeline or a transaction, which queues its commands. */
    batch: {
      methods: each("exec EXEC execTyped execAsPipeline execAsPipelineTyped execAsync", queryWithCallback),
      missing: keepsBuilding,
    } satisfies ClassModel,
  };
}
