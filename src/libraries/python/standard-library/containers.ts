/** The methods of `list`, `tuple`, `set`, `dict` and `str`. */
import {
  anyItem,
  changeContents,
  commonItems,
  concatenate,
  copyOf,
  ENTRIES,
  exactly,
  fromPairs,
  isComparable,
  listOf,
  lookUp,
  withEntry,
} from "../../../model/collections.js";
import {
  each,
  HARMLESS,
  onStrings,
  REPLACES_ALL,
  type Behaviour,
  type Behaviours,
  type Library,
} from "../../../model/library.js";
import { argument, fieldOf, setField, type Call, type Machine } from "../../../model/machine.js";
import {
  anyHolds,
  ANYTHING,
  constant,
  external,
  FALSE,
  fromTruth,
  isSame,
  nameOf,
  NONE,
  stringOf,
  TRUE,
  UNKNOWN,
  UNKNOWN_NAMES,
  type Contents,
  type Value,
} from "../../../model/values.js";

const NO_ENTRIES: Contents = { ...exactly([]), keys: [] };

/** What `dict(source, **keywords)` holds. */
export function entriesOf({ machine, positional, keywords, open }: Call, position: number): Contents {
  const source = positional[position];
  let entries = (source && machine.contentsOf(source)) ?? NO_ENTRIES;
  if (source && !(entries.keys && source.kind === "collection")) entries = fromPairs(machine, machine.iterate(source));
  const keys = [...(keywords?.keys() ?? [])].map(constant);
  return concatenate(entries, { kind: "contents", keys, items: [...(keywords?.values() ?? [])], exact: !open });
}

function changes(change: (old: Contents, call: Call) => Contents): Behaviour {
  return {
    run(call) {
      // A subclass's instance keeps no contents, but the argument is still consumed.
      const changed = change(call.machine.contentsOf(call.first) ?? ANYTHING, call);
      changeContents(call.machine, call.first, () => changed);
      return NONE;
    },
  };
}

function views(view: (contents: Contents, call: Call) => readonly Value[]): Behaviour {
  return {
    run(call) {
      const contents = call.machine.contentsOf(call.first) ?? ANYTHING;
      return call.machine.newCollection("list", { items: view(contents, call), exact: contents.exact });
    },
  };
}

const APPENDS = changes((old, { positional }) => concatenate(old, exactly(positional.slice(1, 2))));
const EXTENDS = changes((old, { machine, second }) => concatenate(old, machine.iterate(second)));
const DISTURBS = changes((old) => ({ ...old, exact: false }));

const SIZED: Behaviours = {
  ...each("__len__ __contains__ __getitem__ __iter__ count", HARMLESS),
  index: { run: positionOf },
  copy: { run: ({ machine, first }) => (first.kind === "collection" ? copyOf(machine, first) : UNKNOWN) },
  clear: changes((old) => (old.keys ? NO_ENTRIES : exactly([]))),
};

const POPS: Behaviour = {
  run({ machine, first }) {
    const contents = machine.contentsOf(first) ?? ANYTHING;
    changeContents(machine, first, (old) => ({ ...old, exact: false }));
    return anyItem(contents);
  },
};

function valueOrDefault({ machine, first, positional: [, key, fallback] }: Call): Value {
  const found = lookUp(machine.contentsOf(first) ?? ANYTHING, key ?? UNKNOWN);
  return found === "absent" ? (fallback ?? NONE) : found;
}

function editsEntry(entry: (result: Value) => Value | undefined): Behaviour {
  return {
    run(call) {
      const result = valueOrDefault(call);
      changeContents(call.machine, call.first, (old) => withEntry(old, call.second, entry(result)));
      return result;
    },
  };
}

function overlaps(result: (common: Value[], machine: Machine) => Value): Behaviour {
  return {
    run({ machine, first, second, positional }) {
      const common = commonItems(machine.contentsOf(first), machine.iterate(second));
      return common && positional.length === 2 ? result(common, machine) : UNKNOWN;
    },
  };
}

/** `startswith` and `endswith`, which take one text or a tuple of them. */
function hasAffix(test: (text: string, affix: string) => boolean): Behaviour {
  return {
    run({ machine, first, second, positional, open }) {
      const text = stringOf(first);
      const { items, exact } = machine.contentsOf(second) ?? exactly([second]);
      if (text === undefined || !exact || open || positional.length !== 2) return UNKNOWN;
      return fromTruth(
        anyHolds(items.map(stringOf).map((affix) => (affix === undefined ? undefined : test(text, affix)))),
      );
    },
  };
}

function onText(compute: (text: string, ...args: string[]) => string | boolean, arity: number): Behaviour {
  return onStrings((text, ...args) => (args.length === arity ? compute(text, ...args) : undefined));
}

function splits(from: "start" | "end"): Behaviour {
  return {
    run(call) {
      const [text, separator] = [stringOf(call.first), stringOf(argument(call, 1, "sep"))];
      const limit = argument(call, 2, "maxsplit") ?? constant(-1);
      if (text === undefined || !separator || limit.kind !== "constant" || call.open) return UNKNOWN;
      const pieces = text.split(separator);
      const kept = Number(limit.value) < 0 ? 0 : pieces.length - Number(limit.value);
      const start = from === "start" ? Number(limit.value) : 0;
      if (kept > 1) pieces.splice(start, kept, pieces.slice(start, start + kept).join(separator));
      return listOf(call.machine, pieces.map(constant));
    },
  };
}

function positionOf({ machine, first, positional: [, wanted, ...bounds] }: Call): Value {
  const { items, exact } = machine.contentsOf(first) ?? ANYTHING;
  const position = items.findIndex((item) => !isComparable(item) || (wanted && isSame(item, wanted)));
  return exact && bounds.length === 0 && isComparable(items[position] ?? UNKNOWN) ? constant(position) : UNKNOWN;
}

function format({ machine, first, positional, keywords }: Call): Value {
  const texts = positional.slice(1).map((value) => machine.format(value));
  const named = new Map([...(keywords ?? [])].map(([name, value]) => [name, machine.format(value)]));
  const pieces = stringOf(first)?.split(/\{(\w*)\}/) ?? [undefined];
  let next = 0;
  const filled = pieces.map((piece, position) => {
    if (piece === undefined || position % 2 === 0) return piece?.includes("{") ? undefined : piece;
    return piece === "" ? texts[next++] : (named.get(piece) ?? texts[Number(piece)]);
  });
  return machine.joinTexts(filled);
}

function join({ machine, first, second }: Call): Value {
  const { items, exact } = machine.iterate(second);
  const [separator, texts] = [stringOf(first), items.map(stringOf)];
  return exact && separator !== undefined ? machine.joinTexts(texts, separator) : UNKNOWN;
}

/** `object.__dict__`, through which code sets attributes past any descriptor, as it does to fill a cached property. */
const NAMESPACE = "builtins.namespace";

function setsAttributes(entries: (call: Call) => Contents): Behaviour {
  return {
    run(call) {
      const { machine, first } = call;
      const { keys = [], items, exact } = entries(call);
      const object = fieldOf(machine, first, "%object");
      keys.forEach((key, position) => {
        setField(machine, object, stringOf(key) ?? UNKNOWN_NAMES, items[position]);
      });
      if (!exact) setField(machine, object, UNKNOWN_NAMES, UNKNOWN);
    },
  };
}

export function namespaceOf(machine: Machine, object: Value): Value {
  return object.kind === "instance" ? machine.newInstance(external(NAMESPACE), { "%object": object }) : UNKNOWN;
}

/** The methods of `dict`, which an instance of a subclass applies to the entries that it keeps. */
function onEntries(methods: Behaviours): Behaviours {
  const redirected = Object.entries(methods).map(([name, behaviour]): [string, Behaviour] => {
    const { run } = behaviour;
    if (!run) return [name, behaviour];
    const onOwn = (call: Call) => {
      const entries = fieldOf(call.machine, call.first, ENTRIES);
      return run(entries ? { ...call, first: entries, positional: call.positional.with(0, entries) } : call);
    };
    return [name, { ...behaviour, run: onOwn }];
  });
  return Object.fromEntries(redirected);
}

function keepEntries(call: Call): void {
  const { machine, first } = call;
  // Any other base may hold or change entries in ways of its own.
  const isPlain = machine.ancestorsOf(first).every((type) => type.kind === "class" || nameOf(type) === "builtins.dict");
  if (isPlain && !fieldOf(machine, first, ENTRIES))
    setField(machine, first, ENTRIES, machine.newCollection("dict", entriesOf(call, 1)));
  else changeContents(machine, fieldOf(machine, first, ENTRIES), (old) => ({ ...old, exact: false }));
  // Many make attributes of their entries.
  if (call.positional.length > 1 || call.keywords || call.open) setField(machine, first, UNKNOWN_NAMES, UNKNOWN);
}

function storesEntry({ machine, first, second, positional: [, , value] }: Call): void {
  if (first.kind === "instance")
    setField(machine, first, ENTRIES, machine.newCollection("dict", { ...ANYTHING, keys: [] }));
  else changeContents(machine, first, (old) => withEntry(old, second, value));
}

function readsEntry(answer: (found: Value | "absent", contents: Contents, key: Value) => Value): Behaviour {
  return {
    run({ machine, first, second }) {
      const contents = machine.contentsOf(first) ?? ANYTHING;
      return answer(lookUp(contents, second), contents, second);
    },
  };
}

function hasKey(found: Value | "absent", { keys = [], exact }: Contents, key: Value): Value {
  if (found === "absent") return FALSE;
  return exact && isComparable(key) && keys.some((known) => isSame(known, key)) ? TRUE : UNKNOWN;
}

export const containers: Library = {
  name: "containers",
  classes: {
    "builtins.tuple": { methods: SIZED },
    "builtins.list": {
      methods: {
        ...SIZED,
        ...each("remove sort reverse", DISTURBS),
        append: APPENDS,
        extend: EXTENDS,
        insert: changes((old, { positional }) => ({ ...concatenate(exactly(positional.slice(2)), old), exact: false })),
        pop: POPS,
      },
    },
    "builtins.set": {
      methods: {
        ...SIZED,
        ...each("remove discard", DISTURBS),
        ...each("union difference symmetric_difference issubset issuperset", {
          consumes: [[1]],
        }),
        intersection: overlaps((common, machine) => listOf(machine, common, "set")),
        isdisjoint: overlaps((common) => constant(common.length === 0)),
        add: APPENDS,
        update: EXTENDS,
        pop: POPS,
      },
    },
    "builtins.dict": {
      methods: {
        __init__: { run: keepEntries },
        ...onEntries({
          ...SIZED,
          ...each("__setitem__ __delitem__", { run: storesEntry }),
          __getitem__: readsEntry((found) => (found === "absent" ? UNKNOWN : found)),
          __contains__: readsEntry(hasKey),
          get: { run: valueOrDefault },
          pop: editsEntry(() => undefined),
          setdefault: editsEntry((result) => result),
          popitem: DISTURBS,
          update: changes((old, call) => concatenate(old, entriesOf(call, 1))),
          keys: views(({ keys }) => keys ?? []),
          values: views(({ items }) => items),
          items: views(({ keys, items }, { machine }) =>
            items.map((item, at) => listOf(machine, [keys?.[at] ?? UNKNOWN, item], "tuple")),
          ),
          fromkeys: { binding: "static", consumes: [[0]] },
        }),
      },
    },
    [NAMESPACE]: {
      methods: {
        __setitem__: setsAttributes(({ second, positional }) => ({ ...exactly(positional.slice(2)), keys: [second] })),
        update: setsAttributes((call) => entriesOf(call, 1)),
        ...each("__bool__ __contains__", HARMLESS),
      },
    },
    "builtins.str": {
      methods: {
        ...each(
          "__len__ splitlines partition rpartition title capitalize encode lstrip rstrip isdigit zfill find count",
          HARMLESS,
        ),
        split: splits("start"),
        rsplit: splits("end"),
        format: { run: format },
        join: { run: join },
        lower: onText((text) => text.toLowerCase(), 0),
        upper: onText((text) => text.toUpperCase(), 0),
        strip: onText((text) => text.trim(), 0),
        replace: REPLACES_ALL,
        startswith: hasAffix((text, prefix) => text.startsWith(prefix)),
        endswith: hasAffix((text, suffix) => text.endsWith(suffix)),
      },
    },
  },
};
