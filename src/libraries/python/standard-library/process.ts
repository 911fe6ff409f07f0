/** What code reads to learn which program it is part of. */
import { each, onStrings, type Library } from "../../../model/library.js";
import { argument, fieldOf, type Call, type Machine } from "../../../model/machine.js";
import { OWN_FLAGS } from "../../../model/situations.js";
import { external, fromTruth, isNone, NONE, stringOf, UNKNOWN, type Value } from "../../../model/values.js";

const MAPPING = "%PartlyKnownMapping";
/** The key of the entry that stands for any of the project's own flags for tests. */
export const TEST_FLAG = "any test flag";

/** The same for the variables that are set only in the process that serves, as RUN_MAIN is by Django's reloader. */
export const SERVER_FLAG = "any server flag";

/** `os.environ` or `sys.modules`, with the entries that are known. `None` stands for one that is absent. */
export function partlyKnownMapping(machine: Machine, entries: Record<string, Value>): Value {
  const fields = Object.entries(entries).map(([key, value]) => [`%${key}`, value] as const);
  return machine.newInstance(external(MAPPING), Object.fromEntries(fields));
}

function entryOf({ machine, first, second }: Call): Value | undefined {
  const key = stringOf(second) ?? "";
  const isServerFlag = /(^|_)RUN_?(SERVER|MAIN)$/.test(key);
  return fieldOf(machine, first, `%${OWN_FLAGS.tests.test(key) ? TEST_FLAG : isServerFlag ? SERVER_FLAG : key}`);
}

function valueOrDefault(call: Call): Value {
  const entry = entryOf(call) ?? UNKNOWN;
  return isNone(entry) ? (argument(call, 2, "default") ?? NONE) : entry;
}

export const processState: Library = {
  name: "process",
  functions: { "os.path.basename": onStrings((path) => path.slice(path.lastIndexOf("/") + 1)) },
  classes: {
    [MAPPING]: {
      methods: {
        ...each("get __getitem__", { run: valueOrDefault }),
        __contains__: {
          run(call) {
            const entry = entryOf(call);
            return fromTruth(entry && !isNone(entry));
          },
        },
      },
    },
  },
};
