/** `Object`, `Function`, `Map` and `Proxy`. */
import {
  changeContents,
  exactly,
  fromPairs,
  isComparable,
  itemsOf,
  listOf,
  lookUp,
  withEntry,
} from "../../../model/collections.js";
import { each, HARMLESS, keeps, RETURNS_FIRST, type Behaviour, type Library } from "../../../model/library.js";
import {
  dropArguments,
  fieldOf,
  isA,
  prependArguments,
  type Arguments,
  type Call,
  type Machine,
} from "../../../model/machine.js";
import {
  ANYTHING,
  constant,
  external,
  fromTruth,
  isNone,
  NONE,
  optionsOf,
  stringOf,
  UNKNOWN,
  UNKNOWN_NAMES,
  type Contents,
  type Instance,
  type Value,
} from "../../../model/values.js";
import { native } from "../../../model/wrappers.js";

export const GLOBAL = "globalThis";
export const OBJECT = `${GLOBAL}.Object`;
export const MAP = `${GLOBAL}.Map`;
export const REGEXP = `${GLOBAL}.RegExp`;
/** The field that holds an object's prototype, if it was given one by hand. */
export const PROTOTYPE = "%prototype";
/** On a decorated class: for each constructor parameter, a function that returns its type. */
export const PARAMETER_TYPES = "%parameterTypes";
/** The field that holds a symbol's description. */
export const SYMBOL_KEY = "%description";

export function plainObject(machine: Machine, fields: Record<string, Value>): Instance {
  return machine.newInstance(external(OBJECT), fields);
}

export interface Properties {
  entries: Map<string, Value>;
  /** False if the object may have others. */
  complete: boolean;
}

/** An object's own properties. Getters run. */
export function propertiesOf(machine: Machine, object: Value): Properties {
  const { names, complete } = machine.ownNames(object);
  const read = (name: string): Value => {
    const own = machine.ownAttribute(object, name);
    return own && own.kind !== "descriptor" ? own : machine.attribute(object, name);
  };
  return { entries: new Map(names.map((name) => [name, read(name)])), complete };
}

/** `{ ...source }` and `Object.assign`. */
export function copyProperties(machine: Machine, source: Value, target: Value): void {
  const options = optionsOf(source);
  for (const option of options) {
    if (option.kind === "constant") continue;
    const { entries, complete } = propertiesOf(machine, option);
    machine.when(options.length > 1 ? undefined : true, () => {
      // What cannot be seen may replace anything that came before it.
      if (!complete)
        for (const name of [...machine.ownNames(target).names, UNKNOWN_NAMES]) doubtProperty(machine, target, name);
      for (const [name, value] of entries) machine.setAttribute(target, name, value);
    });
  }
}

function doubtProperty(machine: Machine, object: Value, name: string): void {
  const own = machine.ownAttribute(object, name);
  if (!own || own.kind === "constant" || own.kind === "collection") machine.setAttribute(object, name, UNKNOWN);
}

function listsProperties(item: (machine: Machine, name: string, value: Value) => Value): Behaviour {
  return {
    run({ machine, first }) {
      const { entries, complete } = propertiesOf(machine, first);
      return machine.newCollection("list", {
        items: [...entries].map(([name, value]) => item(machine, name, value)),
        exact: complete,
      });
    },
  };
}

function fromEntries({ machine, first }: Call): Value {
  const { items, exact } = machine.iterate(first);
  const pairs = items
    .map((pair) => itemsOf(machine, pair))
    .map(([key, value = UNKNOWN]) => [stringOf(key) ?? UNKNOWN_NAMES, value] as const);
  return plainObject(machine, Object.fromEntries(exact ? pairs : [...pairs, [UNKNOWN_NAMES, UNKNOWN]]));
}

function defineProperty({ machine, first, positional: [, key, descriptor = UNKNOWN] }: Call): Value {
  const getter = machine.ownAttribute(descriptor, "get");
  const value: Value = getter
    ? { kind: "descriptor", type: "property", getter }
    : (machine.ownAttribute(descriptor, "value") ?? UNKNOWN);
  machine.setAttribute(first, stringOf(key) ?? UNKNOWN_NAMES, value);
  return first;
}

function withThis(callee: Value, self: Value | undefined): Value {
  const target = callee.kind === "bound" && callee.callee.kind === "function" ? callee.callee : callee;
  return target.kind === "function" && self ? { kind: "bound", callee: target, self } : target;
}

function spread(machine: Machine, list: Value | undefined): Arguments {
  const { items, exact } = list ? machine.iterate(list) : exactly([]);
  return exact ? { positional: items } : { positional: [], open: true };
}

function bindFunction(call: Call): Value {
  const bound = withThis(call.first, call.positional[1]);
  const leading = call.positional.slice(2);
  return native("bound", (later) => later.machine.call(bound, prependArguments(later, ...leading)));
}

function entriesOf(machine: Machine, map: Value): Contents {
  return machine.contentsOf(fieldOf(machine, map, "entries") ?? UNKNOWN) ?? ANYTHING;
}

/** It is a `Map` to which nothing was seen to be added. */
export function hasNoKnownEntry(machine: Machine, map: Value): boolean {
  return (
    isA(machine, map, MAP) &&
    fieldOf(machine, map, "entries") !== undefined &&
    entriesOf(machine, map).items.length === 0
  );
}

function pairsOf({ machine, first }: Call): Value {
  const { keys = [], items, exact } = entriesOf(machine, first);
  // An unknown key may have been set twice.
  const pairs = items.map((item, position) => listOf(machine, [keys[position] ?? UNKNOWN, item]));
  return machine.newCollection("list", { items: pairs, exact: exact && (keys.length < 2 || keys.every(isComparable)) });
}

function newMap({ machine, first: type, positional: [, source] }: Call): Value {
  const pairs = source && !isNone(source) ? machine.iterate(source) : exactly([]);
  const entries = machine.newCollection("dict", fromPairs(machine, pairs));
  return type.kind === "external" ? machine.newInstance(type, { entries }) : UNKNOWN;
}

function onEntry(answer: (found: Value | "absent") => Value): Behaviour {
  return {
    run: ({ machine, first, second }) => answer(lookUp(entriesOf(machine, first), second)),
  };
}

const CHANGES_ENTRY: Behaviour = {
  run({ machine, first, positional: [, key = UNKNOWN, value] }) {
    changeContents(machine, fieldOf(machine, first, "entries"), (old) => withEntry(old, key, value));
    return first;
  },
};

export const objects: Library = {
  name: "objects",
  aliases: each(`global ${GLOBAL}`, GLOBAL, GLOBAL),
  functions: {
    ...each("freeze seal preventExtensions", RETURNS_FIRST, OBJECT),
    [`${GLOBAL}.structuredClone`]: RETURNS_FIRST,
    [`${OBJECT}.keys`]: listsProperties((_, name) => constant(name)),
    [`${OBJECT}.values`]: listsProperties((_, __, value) => value),
    [`${OBJECT}.entries`]: listsProperties((machine, name, value) => listOf(machine, [constant(name), value])),
    [`${OBJECT}.fromEntries`]: { run: fromEntries },
    [`${OBJECT}.defineProperty`]: { run: defineProperty },
    [`${OBJECT}.create`]: {
      run: ({ machine, first }) => plainObject(machine, isNone(first) ? {} : { [PROTOTYPE]: first }),
    },
    [`${OBJECT}.assign`]: {
      run({ machine, first, positional, open }) {
        for (const source of [...positional.slice(1), ...(open ? [UNKNOWN] : [])])
          copyProperties(machine, source, first);
        return first;
      },
    },
    [`${GLOBAL}.Reflect.get`]: {
      run: ({ machine, first, positional }) => machine.attribute(first, stringOf(positional[1]) ?? UNKNOWN_NAMES),
    },
    [`${GLOBAL}.Symbol`]: {
      run: ({ machine, first }) => machine.newInstance(external(`${GLOBAL}.Symbol`), { [SYMBOL_KEY]: first }),
    },
    [`${GLOBAL}.Boolean`]: { run: ({ machine, first }) => fromTruth(machine.truth(first)) },
    ...each("log info warn error debug", HARMLESS, `${GLOBAL}.console`),
    ...each("Number parseInt parseFloat Symbol.for Date.now", HARMLESS, GLOBAL),
  },
  classes: {
    [OBJECT]: { methods: each("hasOwnProperty toString", HARMLESS) },
    [REGEXP]: {
      methods: each("test exec", HARMLESS),
      construct: {
        run: ({ machine, positional: [, source = UNKNOWN, flags = constant("")] }) =>
          machine.newInstance(external(REGEXP), { source, flags }),
      },
    },
    ...each("Error TypeError RangeError Date", {}, GLOBAL),
    [`${GLOBAL}.Function`]: {
      methods: {
        call: { run: (call) => call.machine.call(withThis(call.first, call.positional[1]), dropArguments(call, 2)) },
        apply: {
          run: ({ machine, first, positional }) =>
            machine.call(withThis(first, positional[1]), spread(machine, positional[2])),
        },
        bind: { run: bindFunction },
      },
    },
    ...each(
      "Map WeakMap",
      {
        construct: { run: newMap },
        methods: {
          get: onEntry((found) => (found === "absent" ? NONE : found)),
          has: onEntry((found) => (found === "absent" ? constant(false) : UNKNOWN)),
          ...each("set delete", CHANGES_ENTRY),
          ...each("entries __iter__", { run: pairsOf }),
          clear: {
            run({ machine, first }: Call) {
              changeContents(machine, fieldOf(machine, first, "entries"), () => ({ ...exactly([]), keys: [] }));
            },
          },
          values: {
            run: ({ machine, first }: Call) =>
              machine.newCollection("list", { ...entriesOf(machine, first), keys: undefined }),
          },
        },
      },
      GLOBAL,
    ),
    [`${GLOBAL}.Proxy`]: {
      methods: { constructor: keeps("%target", "%handler") },
      missing(machine, proxy, name) {
        const target = fieldOf(machine, proxy, "%target") ?? UNKNOWN;
        const trap = machine.attribute(fieldOf(machine, proxy, "%handler") ?? UNKNOWN, "get");
        return isNone(trap)
          ? machine.attribute(target, name)
          : machine.call(trap, { positional: [target, constant(name), proxy] });
      },
    },
  },
};
