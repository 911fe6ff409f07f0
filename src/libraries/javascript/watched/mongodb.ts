/** MongoDB's driver, and Mongoose. */
import { listOf } from "../../../model/collections.js";
import { each } from "../../../model/library.js";
import { fieldOf, isA, setField, type Machine } from "../../../model/machine.js";
import { constant, external, stringOf, type Value } from "../../../model/values.js";
import { given, hideIfForTests, opens, points, WIPES, type Hook, type Watch, type WatchedCall } from "../../watch.js";
import { derive } from "../handles.js";
import { MONGO_CLIENT, MONGO_COLLECTION, MONGO_DATABASE } from "../mongodb.js";
import { OBJECT } from "../standard-library/objects.js";
import { promiseOf } from "../standard-library/promises.js";

const CONNECTION = "mongoose.Connection";
const STATE = "readyState";

/** A filter that is left out, or an empty one, matches every row. It may be an option under `key`. */
export function matchesAll(machine: Machine, filter: Value | undefined, key?: string): boolean {
  if (!filter) return true;
  const { names, complete } = machine.ownNames(filter);
  if (!isA(machine, filter, OBJECT) || !complete) return false;
  return key === undefined ? names.length === 0 : matchesAll(machine, fieldOf(machine, filter, key));
}

export function emptiesUnfiltered(key?: string): Hook {
  return ({ machine, process, first, positional, open, proceed }: WatchedCall) => {
    if (!open && matchesAll(machine, positional[1], key)) process.wipe(first, { query: proceed() });
  };
}

const defaultConnection = (machine: Machine): Value => machine.attribute(external("mongoose"), "connection");

function connect({ machine, process }: WatchedCall, connection: Value, [uri, options]: readonly Value[]): void {
  process.open(connection, uri ? [uri, ...given(fieldOf(machine, options, "dbName"))] : []);
  setField(machine, connection, STATE, constant(1));
}

function selectDatabase({ process, first, positional, proceed }: WatchedCall): void {
  process.open(proceed(), positional.slice(1, 2), first);
}

export const mongodb: Watch = {
  calls: {
    [`${MONGO_CLIENT}.constructor`]: points(({ second }) => [second]),
    ...each(`${MONGO_CLIENT}.db ${CONNECTION}.useDb`, selectDatabase),
    ...each(`${MONGO_DATABASE}.collection ${CONNECTION}.collection`, ({ process, second, proceed }: WatchedCall) => {
      hideIfForTests(process, proceed(), stringOf(second));
    }),
    [`${MONGO_DATABASE}.collections`]: ({ machine, first }: WatchedCall) =>
      promiseOf(machine, listOf(machine, [derive(machine, first, MONGO_COLLECTION)])),
    ...each(`${MONGO_DATABASE}.dropDatabase ${CONNECTION}.dropDatabase ${MONGO_COLLECTION}.drop`, WIPES),
    ...each(
      `${MONGO_DATABASE}.dropCollection ${CONNECTION}.dropCollection`,
      ({ process, first, second }: WatchedCall) => {
        process.wipe(first, { table: stringOf(second) });
      },
    ),
    ...each(`${MONGO_COLLECTION}.deleteMany ${MONGO_COLLECTION}.remove mongoose.Model.deleteMany`, emptiesUnfiltered()),
    // A document's removes only itself.
    "mongoose.Model.remove": ({ machine, process, first, positional }: WatchedCall) => {
      if (first.kind === "class" && matchesAll(machine, positional[1])) process.wipe(first);
    },
    "mongoose.Query.where": ({ process, first }: WatchedCall) => {
      process.narrow(first);
    },
    "mongoose.connect": (call: WatchedCall) => {
      connect(call, defaultConnection(call.machine), call.positional);
    },
    "mongoose.createConnection": opens(({ machine, first, second }) => [
      first,
      ...given(fieldOf(machine, second, "dbName")),
    ]),
    [`${CONNECTION}.openUri`]: (call: WatchedCall) => {
      connect(call, call.first, call.positional.slice(1));
    },
    ...each(`mongoose.disconnect ${CONNECTION}.close`, ({ machine, positional: [connection] }: WatchedCall) => {
      setField(machine, connection ?? defaultConnection(machine), STATE, constant(0));
    }),
  },
  reads: {
    [`${CONNECTION}.${STATE}`]: ({ machine, object }) =>
      object === defaultConnection(machine) ? (fieldOf(machine, object, STATE) ?? constant(0)) : undefined,
    // One stands for them all, so that a loop over them runs.
    [`${CONNECTION}.collections`]: ({ machine, value }) => {
      setField(machine, value, "any", derive(machine, value, MONGO_COLLECTION));
      return undefined;
    },
  },
};
