/** Django's cache, which is a table where `CACHES` says so. */
import { isEmpty } from "../../../model/collections.js";
import { byName, type Behaviour, type Behaviours, type ClassModel } from "../../../model/library.js";
import { dropArguments, fieldOf, type Arguments, type Call, type Machine } from "../../../model/machine.js";
import { allHold, external, negated, stringOf, type Value } from "../../../model/values.js";
import { whenAwaited } from "../../../model/wrappers.js";
import { queryUnless } from "./querysets.js";
import { entryAt, settingHolds } from "./settings.js";

const DEFAULT_CACHE = "django.core.cache.cache";
const CACHE = "django.core.cache.BaseCache";
export const CACHE_HANDLER = "django.core.cache.CacheHandler";
const OPERATIONS = `add get set touch delete clear has_key incr decr incr_version decr_version get_or_set
  get_many set_many delete_many`;

function operate(machine: Machine, alias: string | undefined, operation: string, args: Arguments): Value {
  const isTable = (caches: Value | undefined) =>
    alias !== undefined && /\.db\.DatabaseCache$/.test(stringOf(entryAt(machine, caches, alias, "BACKEND")) ?? "");
  const hasKeys = !operation.endsWith("_many") || negated(isEmpty(machine, args.positional[0]));
  queryUnless(machine, negated(allHold([settingHolds(machine, "CACHES", isTable), hasKeys])));
  // The name lets a project declare the call among its `databaseFunctions`.
  return machine.unknownCall(args, `${DEFAULT_CACHE}.${operation}`);
}

/** Each operation, and its asynchronous twin. */
function operations(describe: (operation: string) => { run: (call: Call) => Value }, prefix?: string): Behaviours {
  const twins = Object.entries(byName(OPERATIONS, describe)).map(([name, { run }]): [string, Behaviour] => [
    `${prefix === undefined ? "" : `${prefix}.`}a${name}`,
    { run: (call) => whenAwaited((machine) => run({ ...call, machine })) },
  ]);
  return { ...byName(OPERATIONS, describe, prefix), ...Object.fromEntries(twins) };
}

export const cacheFunctions = operations(
  (name) => ({ run: (call) => operate(call.machine, "default", name, call) }),
  DEFAULT_CACHE,
);

export const cacheClasses: Record<string, ClassModel> = {
  [CACHE_HANDLER]: {
    methods: {
      __getitem__: { run: ({ machine, second }) => machine.newInstance(external(CACHE), { "%alias": second }) },
    },
  },
  [CACHE]: {
    methods: operations((name) => ({
      run: (call) =>
        operate(call.machine, stringOf(fieldOf(call.machine, call.first, "%alias")), name, dropArguments(call)),
    })),
  },
};
