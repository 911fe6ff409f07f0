/** Django's cache, which is a table where `CACHES` says so. */
import { isEmpty } from "../../../model/collections.js";
import { byName, type Behaviour, type Behaviours, type ClassModel } from "../../../model/library.js";
import {
  argument,
  dropArguments,
  fieldOf,
  isA,
  type Arguments,
  type Call,
  type Machine,
} from "../../../model/machine.js";
import {
  allHold,
  external,
  functionBehind,
  negated,
  NONE,
  stringOf,
  UNKNOWN,
  type Value,
} from "../../../model/values.js";
import { whenAwaited } from "../../../model/wrappers.js";
import { isFresh, spoil } from "../fresh-state.js";
import { QUERYSET } from "./names.js";
import { queryUnless } from "./querysets.js";
import { entryAt, settingHolds } from "./settings.js";

const DEFAULT_CACHE = "django.core.cache.cache";
const CACHE = "django.core.cache.BaseCache";
export const CACHE_HANDLER = "django.core.cache.CacheHandler";
const OPERATIONS = `add get set touch delete clear has_key incr decr incr_version decr_version get_or_set
  get_many set_many delete_many`;

function backendIs(machine: Machine, alias: string | undefined, pattern: RegExp): boolean | undefined {
  const matches = (caches: Value | undefined) =>
    pattern.test(stringOf(entryAt(machine, caches, alias ?? "", "BACKEND")) ?? "");
  return settingHolds(machine, "CACHES", matches);
}

/** A value is pickled as it is stored, which evaluates a queryset. */
function store(machine: Machine, alias: string | undefined, operation: string, args: Arguments): void {
  const pickle = (value: Value) => {
    if (isA(machine, value, QUERYSET)) machine.iterate(value);
  };
  const value = argument(args, 1, operation === "get_or_set" ? "default" : "value") ?? UNKNOWN;
  if (operation === "get_or_set") {
    machine.when(isFresh(machine, "cache") || undefined, () => {
      pickle(functionBehind(value) ? machine.call(value) : value);
    });
  } else if (/^(set|add)$/.test(operation) && isA(machine, value, QUERYSET)) {
    const isPickled =
      settingHolds(machine, "CACHES", (caches) => !caches) === true || backendIs(machine, alias, /^(?!.*Dummy)django/);
    machine.when(isPickled, () => {
      pickle(value);
    });
  }
}

function operate(machine: Machine, alias: string | undefined, operation: string, args: Arguments): Value {
  const hasKeys = !operation.endsWith("_many") || negated(isEmpty(machine, args.positional[0]));
  queryUnless(machine, negated(allHold([backendIs(machine, alias, /\.db\.DatabaseCache$/), hasKeys])));
  store(machine, alias, operation, args);
  if (/set|add/.test(operation)) spoil(machine, "cache");
  // The name lets a project declare the call among its `databaseFunctions`.
  const result = machine.unknownCall(args, `${DEFAULT_CACHE}.${operation}`);
  const misses = operation === "get" && !args.open && isFresh(machine, "cache");
  return misses ? (argument(args, 1, "default") ?? NONE) : result;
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
