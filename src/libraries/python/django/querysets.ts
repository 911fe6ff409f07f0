import { listOf } from "../../../model/collections.js";
import {
  each,
  QUERY,
  RETURNS_FIRST,
  type Behaviour,
  type Behaviours,
  type ClassModel,
} from "../../../model/library.js";
import { dropArguments, fieldOf, isA, newSubclass, setField, type Call, type Machine } from "../../../model/machine.js";
import {
  ANYTHING,
  external,
  isNone,
  isType,
  optionsOf,
  TRUE,
  UNKNOWN,
  type ClassValue,
  type External,
  type Value,
} from "../../../model/values.js";
import { lazily, native, whenAwaited } from "../../../model/wrappers.js";
import { DJANGO, MANAGER, MODEL, MODELS, QUERYSET, RELATED_MANAGER } from "./names.js";

const RAW_QUERYSET = `${MODELS}.RawQuerySet`;
const QUERYSET_CLASS = "_queryset_class";
/** Django answers a queryset that can match nothing without asking the database. */
const EMPTY = "_matches_nothing";
const MAY_BE_EMPTY = "_may_match_nothing";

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

function copyOf(machine: Machine, queryset: Value, changes: Record<string, Value>): Value {
  const type = queryset.kind === "instance" ? queryset.type : external(QUERYSET);
  const copy = machine.newInstance(type, { model: fieldOf(machine, queryset, "model") ?? UNKNOWN, ...changes });
  if (fieldOf(machine, queryset, MAY_BE_EMPTY)) setField(machine, copy, MAY_BE_EMPTY, TRUE);
  return copy;
}

function isEmptyCollection(machine: Machine, value: Value | undefined): boolean {
  const contents = value && machine.contentsOf(value);
  return contents !== undefined && contents.exact && contents.items.length === 0;
}

/** On some path it is a collection with no known item. What is wholly unknown is taken to have items. */
function mayBeEmpty(machine: Machine, value: Value | undefined): boolean {
  return optionsOf(value ?? UNKNOWN).some((option) => machine.contentsOf(option)?.items.length === 0);
}

function query(machine: Machine, isDoubtful: boolean): void {
  machine.when(isDoubtful ? undefined : true, () => {
    machine.useDatabase("query", DJANGO);
  });
}

function rowOf(machine: Machine, queryset: Value): Value {
  return fieldOf(machine, queryset, "_values") ? UNKNOWN : newRow(machine, fieldOf(machine, queryset, "model"));
}

function fetch(machine: Machine, queryset: Value): void {
  if (!fieldOf(machine, queryset, EMPTY)) query(machine, fieldOf(machine, queryset, MAY_BE_EMPTY) !== undefined);
}

function fetches(result?: (machine: Machine, queryset: Value) => Value): Behaviour {
  return {
    run({ machine, first }) {
      fetch(machine, first);
      return result?.(machine, first);
    },
  };
}

function rowsOf(machine: Machine, queryset: Value): Value {
  return fieldOf(machine, queryset, EMPTY)
    ? listOf(machine, [])
    : machine.newCollection("list", { ...ANYTHING, items: [rowOf(machine, queryset)] });
}

function holdsNothing(machine: Machine, candidates: Value): boolean {
  if (candidates.kind === "deferred") return machine.iterate(candidates).items.length === 0;
  return isEmptyCollection(machine, candidates) || fieldOf(machine, candidates, EMPTY) !== undefined;
}

function filter({ machine, first, keywords }: Call): Value {
  const lists = [...(keywords ?? [])].flatMap(([name, value]) => (name.endsWith("__in") ? value : []));
  if (lists.some((list) => holdsNothing(machine, list))) return copyOf(machine, first, { [EMPTY]: TRUE });
  return lists.some((list) => mayBeEmpty(machine, list)) ? copyOf(machine, first, { [MAY_BE_EMPTY]: TRUE }) : first;
}

function subscript({ machine, first, second: key }: Call): Value {
  const step = fieldOf(machine, key, "step");
  if (step && isNone(step)) return first;
  fetch(machine, first);
  return step ? rowsOf(machine, first) : rowOf(machine, first);
}

const FORCED: Behaviours = {
  __iter__: fetches(rowsOf),
  ...each("__len__ __bool__", fetches()),
  iterator: {
    run: ({ first }) => lazily((machine) => (fetch(machine, first), machine.iterate(rowsOf(machine, first)))),
  },
};

const SYNCHRONOUS: Behaviours = {
  ...each("get first last earliest latest", fetches(rowOf)),
  ...each("count exists contains aggregate update delete explain", fetches()),
  create: { ...QUERY, run: ({ machine, first }) => rowOf(machine, first) },
  ...each("get_or_create update_or_create", {
    ...QUERY,
    run: ({ machine, first }: Call) => listOf(machine, [rowOf(machine, first), UNKNOWN], "tuple"),
  }),
  ...each("bulk_create bulk_update in_bulk", {
    run({ machine, positional }: Call) {
      if (!isEmptyCollection(machine, positional[1])) query(machine, mayBeEmpty(machine, positional[1]));
    },
  }),
};

/** `aget` for `get`, and so on. */
export function awaitableForms(names: readonly string[]): Behaviours {
  const awaitable = (name: string): Behaviour => ({
    run: (call) => whenAwaited((machine) => machine.call(machine.attribute(call.first, name), dropArguments(call))),
  });
  return Object.fromEntries(names.map((name) => [`a${name}`, awaitable(name)]));
}

const queryset: ClassModel = {
  methods: {
    ...FORCED,
    ...SYNCHRONOUS,
    ...awaitableForms(Object.keys(SYNCHRONOUS)),
    ...each("__repr__ __getstate__", fetches()),
    ...each(
      `all exclude complex_filter order_by reverse distinct annotate alias select_related prefetch_related select_for_update
       defer only using extra intersection difference __and__ _clone _chain`,
      RETURNS_FIRST,
    ),
    ...each("union __or__ __xor__", {
      run: ({ machine, first, positional }: Call) =>
        fieldOf(machine, first, EMPTY) ? (positional[1] ?? first) : first,
    }),
    ...each("values values_list dates datetimes", {
      run: ({ machine, first }: Call) =>
        fieldOf(machine, first, EMPTY) ? first : copyOf(machine, first, { _values: TRUE }),
    }),
    __init__: {
      run: (call) => {
        setField(call.machine, call.first, "model", call.positional[1] ?? call.keywords?.get("model"));
      },
    },
    __getitem__: { run: subscript },
    filter: { run: filter },
    none: { run: ({ machine, first }) => copyOf(machine, first, { [EMPTY]: TRUE }) },
    raw: {
      run: ({ machine, first }) => newQueryset(machine, fieldOf(machine, first, "model"), external(RAW_QUERYSET)),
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

const manager: ClassModel = {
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
      run: ({ machine, first }) =>
        newQueryset(machine, fieldOf(machine, first, "model"), machine.attribute(first, QUERYSET_CLASS)),
    },
    db_manager: RETURNS_FIRST,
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
      return machine.call(machine.attribute(rows, name), call);
    });
  },
};

export const querysetClasses: Record<string, ClassModel> = {
  [QUERYSET]: queryset,
  [RAW_QUERYSET]: { methods: { ...FORCED, __getitem__: QUERY, ...each("using prefetch_related", RETURNS_FIRST) } },
  [MANAGER]: manager,
  [RELATED_MANAGER]: {
    extends: [MANAGER],
    methods: { ...each("add remove clear set", QUERY), ...awaitableForms(["add", "remove", "clear", "set"]) },
  },
};
