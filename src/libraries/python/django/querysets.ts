import { anyItem, isEmpty, listOf } from "../../../model/collections.js";
import {
  each,
  QUERY,
  RETURNS_FIRST,
  type Behaviour,
  type Behaviours,
  type ClassModel,
} from "../../../model/library.js";
import {
  argument,
  argumentOr,
  dropArguments,
  fieldOf,
  isA,
  newSubclass,
  setField,
  type Call,
  type Machine,
} from "../../../model/machine.js";
import {
  allHold,
  anyHolds,
  ANYTHING,
  constant,
  external,
  FALSE,
  fromTruth,
  isNone,
  isType,
  negated,
  NONE,
  numberOf,
  TRUE,
  UNKNOWN,
  type ClassValue,
  type External,
  type Value,
} from "../../../model/values.js";
import { lazily, native } from "../../../model/wrappers.js";
import { awaitableForms } from "./awaitables.js";
import { CONDITION, excludesEverything, MATCHES_NOTHING, matchesNothing, Q } from "./conditions.js";
import { DJANGO, MANAGER, MODEL, MODELS, QUERYSET, RELATED_MANAGER } from "./names.js";
import { CHOSEN_ALIAS, send } from "./routing.js";

const RAW_QUERYSET = `${MODELS}.RawQuerySet`;
const QUERYSET_CLASS = "_queryset_class";
const VALUES = "%values";
/** How many rows a slice leaves at most. */
const LIMIT = "%limit";
/** Rows that are there already. Only code that fills it by hand is followed. */
const RESULT_CACHE = "_result_cache";
/** On a related manager: the queryset, or the list, that its row has prefetched. */
export const PREFETCHED = "%prefetched";
/** The related manager of a many-to-many field, which opens a transaction even to add nothing. */
export const MANY_RELATED_MANAGER = `${MODELS}.ManyRelatedManager`;

function asType(value: Value | undefined, fallback: string): ClassValue | External {
  return isType(value) ? value : external(fallback);
}

export function newRow(machine: Machine, model: Value | undefined): Value {
  return machine.newInstance(asType(model, MODEL));
}

export function newManager(machine: Machine, model: Value, type = MANAGER): Value {
  return machine.newInstance(external(type), { model });
}

export function newQueryset(machine: Machine, model: Value | undefined, type?: Value): Value {
  return machine.newInstance(asType(type, QUERYSET), { model: model ?? UNKNOWN });
}

/** A queryset whose items are no rows. */
export function newValues(machine: Machine): Value {
  return machine.newInstance(external(QUERYSET), { model: UNKNOWN, [VALUES]: TRUE });
}

/** A new queryset, which has fetched nothing. */
function copyOf(machine: Machine, queryset: Value, changes: Record<string, Value> = {}): Value {
  const type = queryset.kind === "instance" ? queryset.type : external(QUERYSET);
  const kept = ["model", CHOSEN_ALIAS, VALUES, LIMIT, MATCHES_NOTHING].flatMap((key) => {
    const value = fieldOf(machine, queryset, key);
    return value ? [[key, value] as const] : [];
  });
  return machine.newInstance(type, { model: UNKNOWN, ...Object.fromEntries(kept), ...changes });
}

function cachedRows(machine: Machine, queryset: Value): Value | undefined {
  const rows = fieldOf(machine, queryset, RESULT_CACHE);
  return isNone(rows) ? undefined : rows;
}

/** The queryset itself will do, unless it differs in what is known of it. */
function withAnswer(machine: Machine, queryset: Value, isHopeless: boolean | undefined): Value {
  const isAlike = isHopeless === matchesNothing(machine, queryset) && !cachedRows(machine, queryset);
  return isAlike ? queryset : copyOf(machine, queryset, { [MATCHES_NOTHING]: fromTruth(isHopeless) });
}

function refined(machine: Machine, queryset: Value): Value {
  return cachedRows(machine, queryset) ? copyOf(machine, queryset) : queryset;
}

export function queryUnless(machine: Machine, isNeedless: boolean | undefined): void {
  machine.when(negated(isNeedless), () => {
    machine.useDatabase("query", DJANGO);
  });
}

/** A queryset's own class may choose its database, by overriding `db`. */
function sendUnless(machine: Machine, queryset: Value, isNeedless: boolean | undefined, writes = false): void {
  const [chosen, model] = [CHOSEN_ALIAS, "model"].map((key) => fieldOf(machine, queryset, key));
  const choosesItself = machine.ancestorsOf(queryset).some((type) => fieldOf(machine, type, "db"));
  machine.when(negated(isNeedless), () => {
    send(machine, { chosen: choosesItself ? undefined : chosen, model, writes });
  });
}

function writes(result: (machine: Machine, queryset: Value) => Value): Behaviour {
  return { run: ({ machine, first }) => (sendUnless(machine, first, false, true), result(machine, first)) };
}

function rowOf(machine: Machine, queryset: Value): Value {
  return fieldOf(machine, queryset, VALUES) ? UNKNOWN : newRow(machine, fieldOf(machine, queryset, "model"));
}

/** Sends the query, if one is needed, and gives a list of the rows. */
function fetch(machine: Machine, queryset: Value): Value {
  const isHopeless = matchesNothing(machine, queryset);
  sendUnless(machine, queryset, isHopeless);
  return isHopeless
    ? listOf(machine, [])
    : machine.newCollection("list", { ...ANYTHING, items: [rowOf(machine, queryset)] });
}

function rowsOf(machine: Machine, queryset: Value): Value {
  return cachedRows(machine, queryset) ?? fetch(machine, queryset);
}

/** `ifNone` is its result where there are no rows. */
function reads(rows: typeof fetch, ifNone: Value = UNKNOWN): Behaviour {
  return { run: ({ machine, first }) => (isEmpty(machine, rows(machine, first)) ? ifNone : UNKNOWN) };
}

function filter(call: Call): Value {
  const { machine, first } = call;
  const isHopeless = anyHolds([matchesNothing(machine, first), excludesEverything(machine, dropArguments(call))]);
  return withAnswer(machine, first, isHopeless);
}

function combines(join: typeof anyHolds): Behaviour {
  return {
    run: ({ machine, first, positional, open }) =>
      withAnswer(
        machine,
        first,
        join([...positional, ...(open ? [UNKNOWN] : [])].map((it) => matchesNothing(machine, it))),
      ),
  };
}

function slice(machine: Machine, queryset: Value, bounds: Value): Value {
  const [start, stop] = ["start", "stop"].map((name) => fieldOf(machine, bounds, name));
  const end = Math.min(numberOf(stop) ?? Infinity, numberOf(fieldOf(machine, queryset, LIMIT)) ?? Infinity);
  if (end === Infinity) return queryset;
  const limit = end - (numberOf(start) ?? 0);
  return copyOf(machine, queryset, limit > 0 ? { [LIMIT]: constant(limit) } : { [MATCHES_NOTHING]: TRUE });
}

function subscript({ machine, first, second: key }: Call): Value {
  const step = fieldOf(machine, key, "step");
  const cached = cachedRows(machine, first);
  if (cached) return step ? machine.newCollection("list", ANYTHING) : anyItem(machine.iterate(cached));
  if (!step) return oneRow(machine, first);
  const sliced = slice(machine, first, key);
  return isNone(step) ? sliced : fetch(machine, sliced);
}

function oneRow(machine: Machine, queryset: Value): Value {
  return isEmpty(machine, fetch(machine, queryset)) ? machine.raise() : rowOf(machine, queryset);
}

function rowOrNone(machine: Machine, queryset: Value): Value {
  return isEmpty(machine, fetch(machine, queryset)) ? NONE : rowOf(machine, queryset);
}

/** With no arguments it has nothing to ask for. */
function needsArguments(isWrite: boolean): Behaviour {
  return {
    run({ machine, first, positional, keywords, open }) {
      if (positional.length > 1 || keywords?.size || open)
        sendUnless(machine, first, matchesNothing(machine, first), isWrite);
    },
  };
}

const FORCED: Behaviours = {
  __iter__: { run: ({ machine, first }) => rowsOf(machine, first) },
  __len__: reads(rowsOf, constant(0)),
  __bool__: reads(rowsOf, FALSE),
  ...each("iterator aiterator", {
    run: ({ first }: Call) => lazily((machine) => machine.iterate(fetch(machine, first))),
  }),
};

const SYNCHRONOUS: Behaviours = {
  get: { run: (call) => oneRow(call.machine, filter(call)) },
  ...each("earliest latest", { run: ({ machine, first }: Call) => oneRow(machine, first) }),
  // It slices the queryset itself if that is ordered, and so may find its rows cached.
  first: { run: ({ machine, first }) => (cachedRows(machine, first) ? UNKNOWN : rowOrNone(machine, first)) },
  last: { run: ({ machine, first }) => rowOrNone(machine, first) },
  count: reads(rowsOf, constant(0)),
  ...each("exists contains", reads(rowsOf, FALSE)),
  aggregate: needsArguments(false),
  update: needsArguments(true),
  explain: reads(fetch),
  // It opens a transaction even if there is nothing to delete.
  delete: writes(() => UNKNOWN),
  create: writes(rowOf),
  ...each(
    "get_or_create update_or_create",
    writes((machine, rows) => listOf(machine, [rowOf(machine, rows), UNKNOWN], "tuple")),
  ),
  ...each("bulk_create bulk_update", {
    run(call: Call) {
      sendUnless(call.machine, call.first, isEmpty(call.machine, argument(call, 1, "objs")), true);
    },
  }),
  in_bulk: {
    run(call) {
      const { machine, first } = call;
      sendUnless(
        machine,
        first,
        anyHolds([isEmpty(machine, argument(call, 1, "id_list")), matchesNothing(machine, first)]),
      );
    },
  },
};

const USING: Behaviour = {
  run: (call) => copyOf(call.machine, call.first, { [CHOSEN_ALIAS]: argument(call, 1, "alias") ?? UNKNOWN }),
};

const queryset: ClassModel = {
  methods: {
    ...FORCED,
    ...SYNCHRONOUS,
    ...awaitableForms(Object.keys(SYNCHRONOUS)),
    ...each("__repr__ __getstate__", reads(rowsOf)),
    ...each(
      `all exclude order_by reverse distinct annotate alias select_related prefetch_related fetch_mode
       defer only extra difference _clone _chain`,
      { run: ({ machine, first }: Call) => refined(machine, first) },
    ),
    using: USING,
    // Routers are then asked where to write.
    select_for_update: {
      run: ({ machine, first }) =>
        copyOf(machine, first, isNone(fieldOf(machine, first, CHOSEN_ALIAS)) ? { [CHOSEN_ALIAS]: UNKNOWN } : {}),
    },
    ...each("intersection __and__", combines(anyHolds)),
    ...each("union __or__ __xor__", combines(allHold)),
    ...each("values values_list dates datetimes", {
      run: ({ machine, first }: Call) => copyOf(machine, first, { [VALUES]: TRUE }),
    }),
    __init__: {
      run: (call) => {
        setField(call.machine, call.first, "model", call.positional[1] ?? call.keywords?.get("model"));
        setField(call.machine, call.first, CHOSEN_ALIAS, argumentOr(call, 3, "using", NONE));
      },
    },
    __getitem__: { run: subscript },
    ...each("filter complex_filter", { run: filter }),
    none: { run: ({ machine, first }) => copyOf(machine, first, { [MATCHES_NOTHING]: TRUE }) },
    raw: {
      run({ machine, first, keywords }) {
        const rows = newQueryset(machine, fieldOf(machine, first, "model"), external(RAW_QUERYSET));
        setField(machine, rows, CHOSEN_ALIAS, keywords?.get("using") ?? fieldOf(machine, first, CHOSEN_ALIAS));
        return rows;
      },
    },
    as_manager: {
      binding: "class",
      run: ({ machine, first }) => machine.newInstance(external(MANAGER), { [QUERYSET_CLASS]: first }),
    },
  },
};

function fromQueryset({ machine, first, second }: Call): Value {
  const type = newSubclass(machine, first, "Manager");
  type.slots.values.set(QUERYSET_CLASS, second);
  return type;
}

function managerForAlias(call: Call): Value {
  const { machine, first } = call;
  if (first.kind !== "instance") return first;
  const copy = machine.newInstance(first.type);
  for (const key of [...machine.ownNames(first).names, PREFETCHED])
    setField(machine, copy, key, fieldOf(machine, first, key));
  // Routers may go by the hints.
  setField(machine, copy, CHOSEN_ALIAS, call.keywords?.has("hints") ? UNKNOWN : argumentOr(call, 1, "using", NONE));
  return copy;
}

const manager: ClassModel = {
  properties: { [CHOSEN_ALIAS]: { run: () => NONE } },
  methods: {
    __init__: {},
    // A manager belongs to the model that it is read from, so that abstract models can pass theirs on.
    __get__: {
      run({ machine, first, positional: [, , model] }) {
        if (fieldOf(machine, first, "model") !== model && isA(machine, model, MODEL))
          setField(machine, first, "model", model);
        return first;
      },
    },
    get_queryset: {
      run({ machine, first }) {
        const prefetched = fieldOf(machine, first, PREFETCHED);
        if (prefetched) return prefetched;
        const rows = newQueryset(machine, fieldOf(machine, first, "model"), machine.attribute(first, QUERYSET_CLASS));
        setField(machine, rows, CHOSEN_ALIAS, machine.attribute(first, CHOSEN_ALIAS));
        return rows;
      },
    },
    db_manager: { run: managerForAlias },
    from_queryset: { binding: "class", run: fromQueryset },
  },
  missing(_machine, receiver, name) {
    if (receiver.kind !== "instance" || name.startsWith("_") || name === "model" || name === "db") return undefined;
    return native(name, (call) => {
      const { machine } = call;
      const source = machine.attribute(receiver, "get_queryset");
      // A test has replaced it.
      if (source.kind === "unknown") return UNKNOWN;
      const made = machine.call(source);
      // Whatever an override did that we could not follow, it returned a queryset.
      const rows = made.kind === "unknown" ? newQueryset(machine, fieldOf(machine, receiver, "model")) : made;
      // Unlike a queryset's `all()`, this one keeps the rows that are cached.
      return name === "all" && fieldOf(machine, receiver, PREFETCHED)
        ? rows
        : machine.call(machine.attribute(rows, name), call);
    });
  },
};

const CHANGES_GIVEN_ROWS: Behaviour = {
  run({ machine, positional, open }) {
    if (positional.length > 1 || open) machine.useDatabase("query", DJANGO);
  },
};

export const querysetClasses: Record<string, ClassModel> = {
  [Q]: CONDITION,
  [QUERYSET]: queryset,
  [RAW_QUERYSET]: {
    methods: { ...FORCED, __getitem__: QUERY, using: USING, prefetch_related: RETURNS_FIRST },
    properties: { columns: QUERY },
  },
  [MANAGER]: manager,
  [RELATED_MANAGER]: {
    extends: [MANAGER],
    // It follows its row to whichever database that came from.
    properties: { [CHOSEN_ALIAS]: {} },
    methods: {
      ...each("add remove", CHANGES_GIVEN_ROWS),
      ...each("clear set", QUERY),
      ...awaitableForms(["add", "remove", "clear", "set"]),
    },
  },
  [MANY_RELATED_MANAGER]: { extends: [RELATED_MANAGER], methods: { add: QUERY } },
};
