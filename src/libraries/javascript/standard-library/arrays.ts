/** `Array`, `Set` and iterators. */
import { anyItem, chained, changeContents, concatenate, exactly, listOf } from "../../../model/collections.js";
import { each, HARMLESS, RETURNS_FIRST, type Behaviour, type Library } from "../../../model/library.js";
import type { Call, Machine } from "../../../model/machine.js";
import {
  ANYTHING,
  constant,
  fromTruth,
  isNone,
  isSame,
  NONE,
  numberOf,
  union,
  UNKNOWN,
  type Contents,
  type Value,
} from "../../../model/values.js";
import { GLOBAL, plainObject } from "./objects.js";

const MAX_CALLBACKS = 200;
const MAX_SEARCHED = 20;

/** Calls a callback for each known item, and maybe once for the unknown ones. */
export function mapItems(machine: Machine, { items, exact }: Contents, callback: Value | undefined): Contents {
  const results: Value[] = [];

  const known = items.slice(0, MAX_CALLBACKS);
  for (const [position, item] of (exact || known.length > 0 ? known : [UNKNOWN]).entries()) {
    const positional = [item, exact ? constant(position) : UNKNOWN, UNKNOWN];
    machine.when(exact || undefined, () => results.push(machine.call(callback ?? UNKNOWN, { positional })));
  }
  return { kind: "contents", items: results, exact: exact && known.length === items.length };
}

function flatten(machine: Machine, { items, exact }: Contents): Contents {
  const parts = items.map(
    (item) =>
      machine.contentsOf(item) ??
      (item.kind === "unknown" || item.kind === "union" || item.kind === "external" ? ANYTHING : exactly([item])),
  );
  return chained([...parts, { ...ANYTHING, exact }]);
}

function makesList(compute: (contents: Contents, call: Call) => Omit<Contents, "kind">): Behaviour {
  return { run: (call) => call.machine.newCollection("list", compute(call.machine.iterate(call.first), call)) };
}

function slice(contents: Contents, { positional, open }: Call): Contents {
  const bounds = positional.slice(1).map(numberOf);
  const isKnown = contents.exact && !open && !bounds.includes(undefined);
  return isKnown ? exactly(contents.items.slice(...bounds)) : { ...contents, exact: false };
}

function filter(contents: Contents, { machine, positional }: Call): Contents {
  const keeps = mapItems(machine, contents, positional[1]).items.map((verdict) => machine.truth(verdict));
  const items = contents.items.filter((_, position) => keeps[position] !== false);
  return {
    kind: "contents",
    items,
    exact: contents.exact && keeps.length === contents.items.length && !keeps.includes(undefined),
  };
}

/** These stop at the first match, so only the first call of the callback is certain. */
function searches(result: (contents: Contents) => Value): Behaviour {
  return {
    run({ machine, first, positional }) {
      const contents = machine.iterate(first);
      mapItems(machine, { ...contents, items: contents.items.slice(0, 1) }, positional[1]);
      return result(contents);
    },
  };
}

/** `find`, which is followed for as long as each verdict is known. */
function find({ machine, first, second: callback }: Call): Value {
  const contents = machine.iterate(first);
  const { items, exact } = contents;
  const anyOrNone = union([anyItem(contents), NONE]);
  if (!exact || items.length > MAX_SEARCHED)
    return (mapItems(machine, { ...contents, items: items.slice(0, 1) }, callback), anyOrNone);
  for (const [position, item] of items.entries()) {
    const verdict = machine.truth(machine.call(callback, { positional: [item, constant(position), UNKNOWN] }));
    if (verdict !== false) return verdict ? item : anyOrNone;
  }
  return NONE;
}

/** Its items may repeat, unless they are different constants. */
function sizeOfSet({ machine, first }: Call): Value {
  const { items, exact } = machine.iterate(first);
  const values = items.flatMap((item) => (item.kind === "constant" ? [item.value] : []));
  if (!exact) return UNKNOWN;
  if (items.length < 2) return constant(items.length);
  return values.length === items.length ? constant(new Set(values).size) : UNKNOWN;
}

/** `some` and `every`, which are followed for as long as each verdict is known. */
function stopsAt(decisive: boolean): Behaviour {
  return {
    run({ machine, first, second: callback }) {
      const contents = machine.iterate(first);
      const { items, exact } = contents;
      if (!exact || items.length > MAX_CALLBACKS)
        return (mapItems(machine, { ...contents, items: items.slice(0, 1) }, callback), UNKNOWN);
      for (const [position, item] of items.entries()) {
        const verdict = machine.truth(machine.call(callback, { positional: [item, constant(position), UNKNOWN] }));
        if (verdict !== !decisive) return fromTruth(verdict);
      }
      return constant(!decisive);
    },
  };
}

function reduce({ machine, first, positional: [, callback = UNKNOWN, initial = UNKNOWN] }: Call): Value {
  const { items, exact } = machine.iterate(first);
  const step = (total: Value, item: Value): Value => machine.call(callback, { positional: [total, item, UNKNOWN] });
  if (exact && items.length <= MAX_CALLBACKS) return items.reduce(step, initial);
  machine.maybe(() => step(initial, anyItem({ ...ANYTHING, items })));
  return UNKNOWN;
}

function changes(change: (old: Contents, added: Contents) => Contents): Behaviour {
  return {
    run({ machine, first, positional, open }) {
      changeContents(machine, first, (old) => change(old, { ...exactly(positional.slice(1)), exact: !open }));
    },
  };
}

const REMOVES: Behaviour = {
  run({ machine, first }) {
    changeContents(machine, first, (old) => ({ ...old, exact: false }));
    return anyItem(machine.iterate(first));
  },
};

const INCLUDES: Behaviour = {
  run({ machine, first, second: wanted }) {
    const { items, exact } = machine.iterate(first);
    const isDecided = exact && [wanted, ...items].every(({ kind }) => kind === "constant");
    return fromTruth(isDecided ? items.some((item) => isSame(item, wanted)) : undefined);
  },
};

const FOR_EACH: Behaviour = {
  run: ({ machine, first, positional }) => (mapItems(machine, machine.iterate(first), positional[1]), NONE),
};

function length({ machine, first }: Call): Value {
  const { items, exact } = machine.iterate(first);
  return exact ? constant(items.length) : UNKNOWN;
}

function join({ machine, first, positional: [, separator = constant(",")] }: Call): Value {
  const { items, exact } = machine.iterate(first);
  const [glue, ...texts] = [separator, ...items].map((item) => machine.format(item));
  return exact && glue !== undefined ? machine.joinTexts(texts, glue) : UNKNOWN;
}

export const arrays: Library = {
  name: "arrays",
  functions: {
    [`${GLOBAL}.Array.from`]: makesList((contents, { machine, positional: [, callback] }) =>
      callback ? mapItems(machine, contents, callback) : contents,
    ),
    [`${GLOBAL}.Array.isArray`]: {
      run: ({ first }) =>
        ["unknown", "union", "external"].includes(first.kind)
          ? UNKNOWN
          : constant(first.kind === "collection" && first.type !== "set"),
    },
  },
  classes: {
    [`${GLOBAL}.Array`]: {
      construct: { run: ({ machine }) => machine.newCollection("list", ANYTHING) },
      properties: { length: { run: length } },
      methods: {
        map: makesList((contents, { machine, positional }) => mapItems(machine, contents, positional[1])),
        flatMap: makesList((contents, { machine, positional }) =>
          flatten(machine, mapItems(machine, contents, positional[1])),
        ),
        flat: makesList((contents, { machine }) => flatten(machine, contents)),
        filter: makesList(filter),
        concat: makesList((contents, { machine, positional, open }) =>
          concatenate(contents, flatten(machine, { ...exactly(positional.slice(1)), exact: !open })),
        ),
        slice: makesList(slice),
        entries: makesList(({ items, exact }, { machine }) => ({
          items: items.map((item) => listOf(machine, [UNKNOWN, item])),
          exact,
        })),
        find: { run: find },
        findLast: searches((contents) => union([anyItem(contents), NONE])),
        some: stopsAt(true),
        every: stopsAt(false),
        findIndex: searches(() => UNKNOWN),
        ...each("sort reverse toSorted toReversed values fill", RETURNS_FIRST),
        ...each("pop shift splice", REMOVES),
        push: changes(concatenate),
        unshift: changes((old, added) => concatenate(added, old)),
        at: { run: ({ machine, first }) => anyItem(machine.iterate(first)) },
        forEach: FOR_EACH,
        reduce: { run: reduce },
        join: { run: join },
        includes: INCLUDES,
        indexOf: HARMLESS,
      },
    },
    [`${GLOBAL}.Set`]: {
      construct: {
        run: ({ machine, positional: [, source] }) =>
          machine.newCollection("set", source && !isNone(source) ? machine.iterate(source) : exactly([])),
      },
      properties: { size: { run: sizeOfSet } },
      methods: {
        add: changes(concatenate),
        ...each("delete clear", REMOVES),
        has: INCLUDES,
        forEach: FOR_EACH,
        ...each("values keys", RETURNS_FIRST),
      },
    },
    [`${GLOBAL}.Iterator`]: {
      methods: {
        next: {
          run: ({ machine, first }) =>
            plainObject(machine, { value: union([machine.advance(first), UNKNOWN]), done: UNKNOWN }),
        },
        toArray: makesList((contents) => contents),
        forEach: FOR_EACH,
      },
    },
  },
};
