/** What the JavaScript libraries share. A handle is a client, or anything made from one: a model, a builder, a row. */
import { remember } from "../../model/cache.js";
import { isEmpty } from "../../model/collections.js";
import type { DatabaseUse } from "../../model/effects.js";
import type { Behaviour, Behaviours, ClassModel } from "../../model/library.js";
import { fieldOf, isA, setField, type Call, type Machine } from "../../model/machine.js";
import {
  agreed,
  anyHolds,
  external,
  fromTruth,
  functionBehind,
  negated,
  NONE,
  optionsOf,
  sharedInstance,
  slotsOf,
  stringOf,
  UNKNOWN,
  type Instance,
  type Value,
} from "../../model/values.js";
import { native } from "../../model/wrappers.js";
import { OBJECT } from "./standard-library/objects.js";
import { continueWith, promiseOf, thenable } from "./standard-library/promises.js";

/** On a client: whether its database is in memory, and so nobody's data. */
export const IN_MEMORY = "%inMemory";
/** On any other handle: the one that it was made from. */
export const ORIGIN = "%origin";
const MEMORY_LOCATION = /:memory:|\bmode=memory\b|^memory:\/\//;
/** The options under which libraries take a location, a driver, or more options. */
const LOCATION_OPTIONS = `adapter client clientUrl connection connectionString database datasourceUrl db dbName dialect
  dialectModule driver driverOptions filename pglite pool sequelize source storage uri url`.split(/\s+/);
const MAX_OPTION_DEPTH = 3;
const MAX_ORIGINS = 100;

function ownField(machine: Machine, holder: Value, key: string): Value | undefined {
  return holder.kind === "external" ? machine.ownAttribute(holder, key) : fieldOf(machine, holder, key);
}

/** A row's database is its class's, and a library's base class may hold the default for all. */
function inheritedField(machine: Machine, handle: Value, key: string): Value | undefined {
  for (const holder of [handle, ...machine.ancestorsOf(handle)]) {
    const value = ownField(machine, holder, key);
    if (value) return value;
  }
  return undefined;
}

/** The client that a handle was made from, as far as that can be traced. */
function sourceOf(machine: Machine, handle: Value): Value {
  let value = handle;
  for (let hops = 0; hops < MAX_ORIGINS; hops++) {
    const origin = ownField(machine, value, IN_MEMORY) ? undefined : inheritedField(machine, value, ORIGIN);
    if (!origin) break;
    value = origin;
  }
  return value;
}

/** For a handle, a location, or options that hold either. Undefined if it is in memory on some paths only. */
export function isInMemory(machine: Machine, given: Value, depth = 0): boolean | undefined {
  const value = sourceOf(machine, given);
  if (value.kind === "constant") return MEMORY_LOCATION.test(stringOf(value) ?? "");
  if (depth > MAX_OPTION_DEPTH) return false;
  if (value.kind === "union") return agreed(optionsOf(value).map((option) => isInMemory(machine, option, depth + 1)));
  const flag = inheritedField(machine, value, IN_MEMORY);
  if (flag) return machine.truth(flag);
  if (!isA(machine, value, OBJECT)) return false;
  const inner = LOCATION_OPTIONS.flatMap((name) => fieldOf(machine, value, name) ?? []);
  return anyInMemory(machine, inner, depth + 1);
}

export function anyInMemory(machine: Machine, values: readonly Value[], depth = 0): boolean | undefined {
  return anyHolds(values.map((value) => isInMemory(machine, value, depth)));
}

export function setInMemory(machine: Machine, handle: Value, inMemory: boolean | undefined): void {
  if (handle.kind === "external") machine.setAttribute(handle, IN_MEMORY, fromTruth(inMemory));
  else setField(machine, handle, IN_MEMORY, fromTruth(inMemory));
}

export function newClient(machine: Machine, type: string, inMemory: boolean | undefined): Instance {
  return machine.newInstance(external(type), { [IN_MEMORY]: fromTruth(inMemory) });
}

/** A function that makes a client from its arguments, without connecting. */
export function makesClient(type: string): Behaviour {
  return { run: ({ machine, positional }) => newClient(machine, type, anyInMemory(machine, positional)) };
}

/** The same for a class, which a project may extend. */
export const CLIENT_CONSTRUCTOR: Behaviours = {
  constructor: {
    run({ machine, first, positional }: Call) {
      setInMemory(machine, first, anyInMemory(machine, positional.slice(1)));
    },
  },
};

export function derive(machine: Machine, origin: Value, type: string): Instance {
  return machine.newInstance(external(type), { [ORIGIN]: origin });
}

export function derives(type: string): Behaviour {
  return { run: ({ machine, first }) => derive(machine, first, type) };
}

const parts = new WeakMap<object, Map<unknown, Instance>>();

/** A handle that its owner makes once, such as `prisma.user`, so that a spy on it is met by every path to it. */
export function partOf(owner: Value, key: unknown, type: string, fields: Record<string, Value> = {}): Instance {
  const known = parts.get(slotsOf(owner) ?? owner) ?? new Map<unknown, Instance>();
  parts.set(slotsOf(owner) ?? owner, known);
  return remember(known, key, () => sharedInstance(type, { ...fields, [ORIGIN]: owner }));
}

export function part(type: string): Behaviour {
  return { run: ({ first }) => partOf(first, type, type) };
}

/** For a builder with too many methods to list: each that is not described goes on building. */
export const keepsBuilding: ClassModel["missing"] = (_, builder, name) =>
  name === "then" ? NONE : native(name, () => builder);

export function callbackIn({ positional }: Call): Value | undefined {
  return positional.slice(1).findLast((value) => functionBehind(value));
}

/** Whether one of a method's first arguments is an array with nothing in it. */
export function getsEmptyArray({ machine, positional }: Call, count = 1): boolean | undefined {
  return anyHolds(positional.slice(1, count + 1).map((value) => isEmpty(machine, value)));
}

/** A method that the library answers by itself, with a promise, when it is given nothing to do. */
export function unless(isNeedless: (call: Call) => boolean | undefined, { run }: Behaviour): Behaviour {
  return {
    run(call) {
      const { machine } = call;
      let result: Value | undefined;
      machine.when(negated(isNeedless(call)), () => (result = run?.(call) ?? undefined));
      return result ?? promiseOf(machine, UNKNOWN);
    },
  };
}

/** The ways to use the database, in the name of one library. Each method's receiver is the handle. */
export function usesOf(library: string, { bindsModelsLate = false } = {}) {
  function use(machine: Machine, handle: Value, kind: DatabaseUse["kind"] = "query"): void {
    const inMemory = isInMemory(machine, handle);
    const isUnbound = bindsModelsLate && !inheritedField(machine, sourceOf(machine, handle), IN_MEMORY);
    machine.when(negated(inMemory), () => {
      machine.useDatabase(kind, library, isUnbound);
    });
  }

  /** Gives its result to a promise, and to a Node-style callback if there is one. */
  function starts(kind: DatabaseUse["kind"], resultOf: (call: Call) => Value) {
    return {
      run: (call: Call): Value => {
        const { machine, first } = call;
        use(machine, first, kind);
        const [result, callback] = [resultOf(call), callbackIn(call)];
        if (callback) machine.later(() => machine.call(callback, { positional: [NONE, result], open: true }));
        return promiseOf(machine, result);
      },
    };
  }

  /** Begins at once. Its callback, or else its promise, gets the handle that `inside` gives. */
  function transaction(inside: (call: Call) => Value = ({ first }) => first): Behaviour {
    return {
      run(call) {
        use(call.machine, call.first);
        return continueWith(call.machine, callbackIn(call), inside(call));
      },
    };
  }

  const querySync: Behaviour = { run: ({ machine, first }) => (use(machine, first), UNKNOWN) };
  const query: Behaviour = { run: ({ machine, first }) => (use(machine, first), promiseOf(machine, UNKNOWN)) };
  return {
    use,
    transaction,
    querySync,
    query,
    /** A write that the ORM refuses, without a query, if the data breaks the model's rules. */
    validatedWrite: (resultOf: (call: Call) => Value = () => UNKNOWN): Behaviour => ({
      run(call) {
        call.machine.mayReject();
        use(call.machine, call.first);
        return promiseOf(call.machine, resultOf(call));
      },
    }),
    queryWithCallback: starts("query", () => UNKNOWN),
    /** A call that only makes a connection ready for work, or listens on it. */
    prepares: starts("connection", () => UNKNOWN),
    connects: (type?: string) =>
      starts("connection", ({ machine, first }) => (type ? derive(machine, first, type) : first)),
    /** The methods of a query that runs only when it is awaited. */
    whenAwaited: thenable((machine, self) => (use(machine, self), UNKNOWN)),
  };
}
