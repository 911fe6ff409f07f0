import { anyItem, concatenate, exactly, itemsOf, listOf } from "../../../model/collections.js";
import type { CollectionType } from "../../../model/facts.js";
import { each, HARMLESS, type Behaviour, type Library } from "../../../model/library.js";
import { argument, callMethod, fieldOf, isA, setField, type Call, type Machine } from "../../../model/machine.js";
import {
  agreed,
  allHold,
  anyHolds,
  ANYTHING,
  constant,
  external,
  FALSE,
  fromText,
  fromTruth,
  isNone,
  isSame,
  isType,
  nameOf,
  numberOf,
  optionsOf,
  stringOf,
  TRUE,
  union,
  UNKNOWN,
  UNKNOWN_NAMES,
  type Descriptor,
  type Value,
} from "../../../model/values.js";
import { lazily } from "../../../model/wrappers.js";
import { isFresh, spoil } from "../fresh-state.js";
import { entriesOf, namespaceOf } from "./containers.js";
import { obscureMock } from "./mock-objects.js";

const MAX_KNOWN_RANGE = 20;

function collects(type: CollectionType, keepsOrder = true): Behaviour {
  return {
    run({ machine, positional: [source], keywords }) {
      const { items, exact } = source ? machine.iterate(source) : exactly([]);
      const key = keywords?.get("key");
      if (key) machine.maybe(() => machine.call(key, { positional: [items[0] ?? UNKNOWN] }));
      return machine.newCollection(type, { items, exact: exact && (keepsOrder || items.length < 2) });
    },
  };
}

function describes(type: Descriptor["type"]): Behaviour {
  return {
    run: (call) => ({
      kind: "descriptor",
      type,
      getter: argument(call, 0, "fget") ?? UNKNOWN,
      setter: argument(call, 1, "fset"),
    }),
  };
}

export const PROPERTY = describes("property");
export const CLASS_PROPERTY = describes("classProperty");

/** Like `map`: takes hold of its iterable at once, and does the rest on demand. */
function transforms(
  position: number,
  transform: (machine: Machine, item: Value, call: Call) => Value,
  keepsAll = true,
): Behaviour {
  return {
    run(call) {
      const source = call.positional[position] ?? UNKNOWN;
      const held = source.kind === "deferred" ? undefined : call.machine.iterate(source);
      return lazily((machine) => {
        const { items, exact } = held ?? machine.iterate(source);
        const results = (items.length > 0 || exact ? items : [UNKNOWN]).map((item) => transform(machine, item, call));
        return { items: results, exact: exact && keepsAll };
      });
    },
  };
}

function isInstance(machine: Machine, value: Value, types: Value): boolean | undefined {
  const wanted = types.kind === "collection" ? itemsOf(machine, types) : [types];
  const names = wanted.map((type) => (isType(type) ? nameOf(type) : undefined));
  if (names.some((name) => name !== undefined && isA(machine, value, name))) return true;
  if (machine.ancestorsOf(value).length === 0 || machine.hasUnknownAncestor(value)) return undefined;
  // An abstract base class claims instances that do not inherit from it.
  const isConcrete = (type: Value): boolean =>
    type.kind === "class" ||
    (type.kind === "external" && type.name !== "builtins.object" && !machine.hasUnknownAncestor(type));
  const isBuiltin = value.kind === "constant" || value.kind === "collection";
  const isOwn = (type: Value): boolean =>
    type.kind === "class" || (type.kind === "external" && type.name.startsWith("builtins."));
  return wanted.every((type) => isConcrete(type) && (isBuiltin || isOwn(type))) ? false : undefined;
}

function decide(value: Value, test: (option: Value) => boolean | undefined): Value {
  return fromTruth(agreed(optionsOf(value).map(test)));
}

function quantifies(join: typeof anyHolds): Behaviour {
  return {
    run({ machine, first }) {
      const { items, exact } = machine.iterate(first);
      const truths = items.map((item) => (item.kind === "constant" ? Boolean(item.value) : undefined));
      return exact ? fromTruth(join(truths)) : UNKNOWN;
    },
  };
}

function range({ machine, positional }: Call): Value {
  const count = (positional.length === 1 ? numberOf(positional[0]) : undefined) ?? -1;
  if (count < 0) return machine.newCollection("list", ANYTHING);
  const items = Array.from({ length: Math.min(count, MAX_KNOWN_RANGE) }, (_, item) => constant(item));
  return machine.newCollection("list", { items, exact: count <= MAX_KNOWN_RANGE });
}

function length({ machine, first }: Call): Value {
  const text = stringOf(first);
  if (text !== undefined) return constant(Array.from(text).length);
  const contents = machine.contentsOf(first);
  if (contents)
    return contents.exact && first.kind === "collection" && first.type !== "set"
      ? constant(contents.items.length)
      : UNKNOWN;
  return first.kind === "instance" || first.kind === "union" ? callMethod(machine, first, "__len__") : UNKNOWN;
}

/** Notes that a library's constructor has not set an attribute that it sets for other arguments. */
export function leaveUnset(machine: Machine, object: Value, name: string): void {
  setField(machine, object, `%unset ${name}`, TRUE);
}

function lacks(machine: Machine, object: Value, name: string): boolean {
  if (isNone(object)) return !name.startsWith("__");
  if (fieldOf(machine, object, name)) return false;
  return fieldOf(machine, object, `%unset ${name}`) === TRUE || lacksPrivate(machine, object, name);
}

/** Only an object's own methods set a private attribute, as they do to remember a result. */
function lacksPrivate(machine: Machine, object: Value, name: string): boolean {
  if (object.kind !== "instance" || !/^_[a-z]/.test(name) || fieldOf(machine, object, UNKNOWN_NAMES)) return false;
  const isOpen = (type: Value) =>
    type.kind === "class"
      ? [name, UNKNOWN_NAMES, "__getattr__", "__getattribute__", "__new__"].some((key) => fieldOf(machine, type, key))
      : !isSame(type, external("builtins.object"));
  return isFresh(machine, "attributes") && !machine.ancestorsOf(object).some(isOpen);
}

const IMPORT_PATH = /^\w+(\.\w+){2,}$/;

export const builtins: Library = {
  name: "builtins",
  classes: {
    ...each("int float bytes type slice super BaseException", {}, "builtins"),
    "builtins.object": {
      methods: {
        __new__: {
          binding: "static",
          run: ({ machine, first }) => (first.kind === "class" ? machine.newInstance(first) : UNKNOWN),
        },
        __setattr__: {
          run({ machine, first, second, positional }) {
            setField(machine, first, stringOf(second) ?? UNKNOWN_NAMES, positional[2] ?? UNKNOWN);
          },
        },
      },
    },
    "builtins.bool": { extends: ["builtins.int"] },
    "builtins.Exception": { extends: ["builtins.BaseException"] },
    "types.NoneType": {},
  },
  recogniseClass: (name) =>
    /^builtins\.\w+(Error|Warning)$/.test(name) ? { extends: ["builtins.Exception"] } : undefined,
  functions: {
    ...each(
      "int float bytes abs round ord chr id hash divmod pow hex oct bin dir globals locals",
      HARMLESS,
      "builtins",
    ),
    ...each("sum min max", { consumes: [[0]] }, "builtins"),
    "builtins.any": quantifies(anyHolds),
    "builtins.all": quantifies(allHold),
    ...each("str format", { run: ({ machine, first }: Call) => fromText(machine.format(first)) }, "builtins"),
    ...each(
      "repr ascii print",
      {
        run: ({ machine, positional }: Call) => {
          for (const value of positional) machine.format(value);
        },
      },
      "builtins",
    ),
    ...each("set frozenset", collects("set"), "builtins"),
    "builtins.list": collects("list"),
    "builtins.tuple": collects("tuple"),
    ...each("sorted reversed", collects("list", false), "builtins"),
    "builtins.dict": { run: (call) => call.machine.newCollection("dict", entriesOf(call, 0)) },
    "builtins.bool": { run: ({ machine, first }) => fromTruth(machine.truth(first)) },
    "builtins.vars": { run: ({ machine, first }) => (obscureMock(machine, first), namespaceOf(machine, first)) },
    "builtins.len": { run: length },
    "builtins.range": { run: range },
    "builtins.iter": transforms(0, (_, item) => item),
    "builtins.enumerate": transforms(0, (machine, item) => listOf(machine, [UNKNOWN, item], "tuple")),
    "builtins.map": transforms(1, (machine, item, { first, positional }) =>
      machine.call(first, { positional: [item], open: positional.length > 2 }),
    ),
    "builtins.filter": transforms(
      1,
      (machine, item, { first }) => (isNone(first) || machine.call(first, { positional: [item] }), item),
      false,
    ),
    "builtins.zip": {
      run({ machine, positional }) {
        const columns = positional.map((source) => anyItem(machine.iterate(source)));
        return machine.newCollection("list", concatenate(exactly([listOf(machine, columns, "tuple")]), ANYTHING));
      },
    },
    "builtins.next": {
      run({ machine, first, positional }) {
        const method = first.kind === "instance" ? machine.attribute(first, "__next__") : undefined;
        if (method?.kind === "bound" && method.callee.kind === "native") machine.call(method);
        if (first.kind !== "deferred") return UNKNOWN;
        const item = machine.advance(first);
        // A default or a later call may give something else, but a source of a library's objects, such as sessions, has one kind.
        const isAlike =
          positional.length === 1 &&
          item.kind === "instance" &&
          machine.ancestorsOf(item).some(({ kind }) => kind === "external");
        return isAlike ? item : union([item, UNKNOWN]);
      },
    },
    "builtins.type": {
      run({ machine, first, positional }) {
        // This is how a mock gets a property.
        obscureMock(machine, first);
        return positional.length === 1 && first.kind === "instance" ? first.type : UNKNOWN;
      },
    },
    "builtins.isinstance": {
      run: ({ machine, first, second }) =>
        decide(first, (option) => (isType(option) ? undefined : isInstance(machine, option, second))),
    },
    "builtins.issubclass": {
      run: ({ machine, first, second }) =>
        decide(first, (option) => (isType(option) ? isInstance(machine, option, second) : undefined)),
    },
    "builtins.callable": {
      run({ first }) {
        if (["function", "native", "bound", "class"].includes(first.kind)) return TRUE;
        return first.kind === "constant" || first.kind === "collection" ? FALSE : UNKNOWN;
      },
    },
    "builtins.getattr": {
      run({ machine, first, positional: [, name, fallback] }) {
        const key = stringOf(name);
        if (key === undefined) return UNKNOWN;
        // With a default, a missing name is no failure.
        if (fallback && lacks(machine, first, key)) return fallback;
        const value =
          fallback && first.kind === "module" ? machine.ownAttribute(first, key) : machine.attribute(first, key);
        // A setting that names a class is seldom changed from its default.
        const isOpen = value === undefined || ["unknown", "external"].includes(machine.likely(value).kind);
        return fallback && isOpen && IMPORT_PATH.test(stringOf(fallback) ?? "") ? union([UNKNOWN, fallback]) : value;
      },
    },
    "builtins.hasattr": {
      run({ machine, first, positional: [, name] }) {
        const key = stringOf(name);
        if (key === undefined || first.kind === "module") return UNKNOWN;
        if (lacks(machine, first, key)) return FALSE;
        return optionsOf(machine.attribute(first, key)).some(({ kind }) => kind === "unknown" || kind === "external")
          ? UNKNOWN
          : TRUE;
      },
    },
    "builtins.setattr": {
      run({ machine, first, positional: [, name, value] }) {
        const key = stringOf(name);
        if (key !== undefined) machine.setAttribute(first, key, value ?? UNKNOWN);
        else if (first.kind === "module") machine.setAttribute(first, UNKNOWN_NAMES, UNKNOWN);
        else if (first.kind === "external") spoil(machine, "settings");
        else if (first.kind === "unknown") obscureMock(machine, first);
        else setField(machine, first, UNKNOWN_NAMES, UNKNOWN);
      },
    },
    "builtins.property": PROPERTY,
    "builtins.staticmethod": describes("static"),
    "builtins.classmethod": describes("class"),
  },
};
