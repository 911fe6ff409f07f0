/** resumable-stream, whose context makes and connects whichever of its two clients it is not given. */
import { each } from "../../../model/library.js";
import { fieldOf, isA, type Call } from "../../../model/machine.js";
import { UNKNOWN, UNKNOWN_NAMES, type Value } from "../../../model/values.js";
import { usesOf } from "../handles.js";
import { OBJECT } from "../standard-library/objects.js";
import type { DatabaseLibrary } from "../stores.js";
import { REDIS } from "./commands.js";

const { use } = usesOf(REDIS.name);

function createContext({ machine, first: options }: Call): Value {
  const isKnown = isA(machine, options, OBJECT) && !fieldOf(machine, options, UNKNOWN_NAMES);
  const lacksClient = ["publisher", "subscriber"].some((name) => !fieldOf(machine, options, name));
  if (isKnown && lacksClient) use(machine, UNKNOWN, "connection");
  return UNKNOWN;
}

export const resumableStream: DatabaseLibrary = {
  name: "resumable-stream",
  packages: ["resumable-stream"],
  store: REDIS,
  aliases: each("resumable-stream/redis resumable-stream/ioredis", "resumable-stream"),
  functions: { "resumable-stream.createResumableStreamContext": { run: createContext } },
};
