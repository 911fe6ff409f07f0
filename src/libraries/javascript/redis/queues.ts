/** BullMQ and Bull. Whatever they make dials Redis at once, and wakes a lazy client that it is given. */
import { each, HARMLESS, type Behaviour, type Behaviours } from "../../../model/library.js";
import { fieldOf, isA, type Call, type Machine } from "../../../model/machine.js";
import {
  agreed,
  constant,
  FALSE,
  functionBehind,
  isNone,
  negated,
  NONE,
  optionsOf,
  UNKNOWN,
  UNKNOWN_NAMES,
  type Value,
} from "../../../model/values.js";
import { isInMemory, setInMemory, usesOf } from "../handles.js";
import { OBJECT } from "../standard-library/objects.js";
import type { DatabaseLibrary } from "../stores.js";
import { runnerOf } from "../testing/runner.js";
import { EVENT_METHODS, REDIS } from "./commands.js";
import { IOREDIS } from "./ioredis.js";
import { NODE_REDIS } from "./node-redis.js";

const BASE = "bullmq.QueueBase";
const { use, prepares, query } = usesOf(REDIS.name);

function optionIn({ machine, positional }: Call, name: string): Value | undefined {
  return positional
    .slice(1)
    .map((each) => (isA(machine, each, OBJECT) ? fieldOf(machine, each, name) : undefined))
    .findLast(Boolean);
}

/** A connection is an address or a real client. Under a test, what is not known to be either may be a stub. */
function isFake(machine: Machine, connection: Value): boolean | undefined {
  if (isNone(connection) || [IOREDIS, NODE_REDIS].some((type) => isA(machine, connection, type))) return false;
  if (isA(machine, connection, OBJECT)) return fieldOf(machine, connection, "connect") !== undefined;
  if (isInMemory(machine, connection) === true) return true;
  return runnerOf(machine) ? undefined : false;
}

function constructMq(call: Call): void {
  const { machine, first } = call;
  const options = call.positional.slice(1).findLast((each) => each.kind !== "constant" && !functionBehind(each));
  const hidden = options && (isA(machine, options, OBJECT) ? fieldOf(machine, options, UNKNOWN_NAMES) : UNKNOWN);
  const connection = optionIn(call, "connection") ?? hidden ?? NONE;
  setInMemory(machine, first, agreed(optionsOf(connection).map((option) => isFake(machine, option))));
  use(machine, first, "connection");
}

/** Bull dials only to check the server's version, through the client that `createClient` gives. */
function constructBull(call: Call): void {
  const { machine, first } = call;
  const createClient = optionIn(call, "createClient");
  setInMemory(machine, first, createClient ? undefined : false);
  machine.when(negated(machine.truth(optionIn(call, "skipVersionCheck") ?? FALSE)), () => {
    const client = createClient && machine.call(createClient, { positional: [constant("client"), UNKNOWN] });
    if (client) setInMemory(machine, first, agreed(optionsOf(client).map((option) => isFake(machine, option))));
    use(machine, first, "connection");
  });
}

/** A server declares its repeating jobs each time it starts, which is set-up. */
const ADDS: Behaviour = {
  run(call) {
    const repeats = optionIn(call, "repeat");
    return (repeats && !isNone(repeats) ? prepares : query).run?.(call) ?? UNKNOWN;
  },
};

const QUEUE_METHODS: Behaviours = {
  add: ADDS,
  ...each(
    `addBulk count getActive getActiveCount getCompleted getCompletedCount getCountsPerPriority getDelayed
     getDelayedCount getFailed getFailedCount getJob getJobCountByTypes getJobCounts getJobLogs getJobs getMetrics getRanges
     getWaiting getWaitingCount getWorkers isPaused obliterate pause removeDebounceKey retryJobs`,
    query,
  ),
  // A server also sweeps out its old jobs as it starts.
  ...each("clean resume getRepeatableJobs getRepeatableCount removeRepeatable removeRepeatableByKey", prepares),
};

const SHARED: Behaviours = { ...EVENT_METHODS, ...each("close disconnect", HARMLESS) };

export const bullmq: DatabaseLibrary = {
  name: "BullMQ",
  packages: ["bullmq"],
  store: REDIS,
  classes: {
    [BASE]: { methods: { ...SHARED, constructor: { run: constructMq }, waitUntilReady: prepares } },
    "bullmq.Queue": {
      extends: [BASE],
      methods: {
        ...QUEUE_METHODS,
        ...each(
          `addJobLog drain exportPrometheusMetrics getDebounceJobId getDeduplicationJobId getDependencies
           getGlobalConcurrency getGlobalRateLimit getJobState getMeta getPrioritized getPrioritizedCount getQueueEvents
           getRateLimitTtl getVersion getWaitingChildren getWaitingChildrenCount getWorkersCount isMaxed promoteJobs
           rateLimit recordJobCountsMetric remove removeDeduplicationKey removeDeprecatedPriorityKey removeOrphanedJobs
           removeRateLimitKey trimEvents updateJobProgress`,
          query,
        ),
        ...each(
          `upsertJobScheduler getJobScheduler getJobSchedulers getJobSchedulersCount removeJobScheduler
           setGlobalConcurrency setGlobalRateLimit removeGlobalConcurrency removeGlobalRateLimit`,
          prepares,
        ),
      },
    },
    "bullmq.Worker": { extends: [BASE], methods: { run: prepares, getNextJob: query } },
    "bullmq.QueueEvents": { extends: [BASE], methods: { run: prepares } },
    "bullmq.QueueEventsProducer": { extends: [BASE], methods: { publishEvent: query } },
    "bullmq.QueueScheduler": { extends: [BASE] },
    "bullmq.FlowProducer": { extends: [BASE], methods: each("add addBulk getFlow", query) },
  },
};

export const bull: DatabaseLibrary = {
  name: "Bull",
  packages: ["bull"],
  store: REDIS,
  classes: {
    bull: {
      methods: {
        ...SHARED,
        ...QUEUE_METHODS,
        constructor: { run: constructBull },
        process: prepares,
        ...each("empty getNextJob getPausedCount getStalledCount removeJobs", query),
      },
    },
  },
};
