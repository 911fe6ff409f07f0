/** ioredis and its fork for Valkey, which dial as they are made. */
import { each, HARMLESS } from "../../../model/library.js";
import { dropArguments, fieldOf, setField, type Call } from "../../../model/machine.js";
import { FALSE, negated, stringOf, UNKNOWN, UNKNOWN_NAMES, type Value } from "../../../model/values.js";
import { derives, newClient, setInMemory, usesOf } from "../handles.js";
import type { DatabaseLibrary } from "../stores.js";
import { commandsOf, ENDS_LISTENING, EVENT_METHODS, REDIS } from "./commands.js";

/** The package exports the class itself. */
export const IOREDIS = "ioredis";
const CLUSTER = "ioredis.Cluster";
const PIPELINE = "ioredis.Pipeline";
const FAKE = "ioredis-mock";
const IS_LAZY = "%lazyConnect";
const { use, prepares, queryWithCallback } = usesOf(REDIS.name);
const { command, batch } = commandsOf(REDIS);

function open({ machine, positional }: Call, client: Value, lazyByDefault: Value): Value {
  const isLazy = positional.map((each) => fieldOf(machine, each, "lazyConnect")).find(Boolean) ?? lazyByDefault;
  setInMemory(machine, client, false);
  setField(machine, client, IS_LAZY, isLazy);
  machine.when(negated(machine.truth(isLazy)), () => {
    use(machine, client, "connection");
  });
  return client;
}

function duplicate(call: Call): Value {
  const { machine, first } = call;
  return open(call, newClient(machine, IOREDIS, false), fieldOf(machine, first, IS_LAZY) ?? UNKNOWN);
}

function defineCommand({ machine, first: client, second: name }: Call): void {
  setField(machine, client, stringOf(name) ?? UNKNOWN_NAMES, machine.attribute(client, "call"));
}

export const ioredis: DatabaseLibrary = {
  name: "ioredis",
  packages: ["ioredis", "iovalkey"],
  store: REDIS,
  aliases: each("iovalkey ioredis.Redis ioredis.Valkey", IOREDIS),
  functions: {
    "ioredis.createClient": { run: (call) => open(call, newClient(call.machine, IOREDIS, false), FALSE) },
  },
  classes: {
    [IOREDIS]: {
      methods: {
        constructor: { run: (call: Call) => void open({ ...call, ...dropArguments(call) }, call.first, FALSE) },
        connect: prepares,
        duplicate: { run: duplicate },
        defineCommand: { run: defineCommand },
        ...each("call callBuffer sendCommand send_command sentinel", queryWithCallback),
        ...each("multi pipeline", derives(PIPELINE)),
        ...each("disconnect end quit getBuiltinCommands", HARMLESS),
        ...ENDS_LISTENING,
        ...EVENT_METHODS,
      },
      missing: command,
    },
    [CLUSTER]: { extends: [IOREDIS] },
    [PIPELINE]: batch,
    // It matters when it is handed to a queue.
    [FAKE]: { construct: { run: ({ machine }) => newClient(machine, FAKE, true) } },
  },
};
