import { concatenate, copyOf, exactly, itemsOf, listOf } from "../../../model/collections.js";
import { each, HARMLESS, RAISES, RETURNS_FIRST, type Behaviour, type Library } from "../../../model/library.js";
import {
  argument,
  callMethod,
  dropArguments,
  fieldOf,
  prependArguments,
  setField,
  type Call,
  type Machine,
} from "../../../model/machine.js";
import {
  ANYTHING,
  external,
  functionBehind,
  isInstanceOf,
  NONE,
  UNKNOWN,
  UNKNOWN_NAMES,
  type ClassValue,
  type Contents,
  type Value,
} from "../../../model/values.js";
import { lazily, native, whenAwaited, wrapInContext } from "../../../model/wrappers.js";
import { entriesOf } from "./containers.js";

const FIELD = "dataclasses.Field";

/** Enters a context manager and never leaves it. */
export function enterForGood(machine: Machine, context: Value): Value {
  return context.kind === "deferred" ? machine.advance(context) : callMethod(machine, context, "__enter__");
}

function chain(machine: Machine, sources: readonly Value[]): Contents {
  return sources.reduce<Contents>((all, source) => concatenate(all, machine.iterate(source)), exactly([]));
}

function partial(bound: Call): Value {
  return {
    kind: "descriptor",
    type: "static",
    getter: native("partial", (call) => {
      const keywords = new Map([...(bound.keywords ?? []), ...(call.keywords ?? [])]);
      const open = Boolean(bound.open) || call.open;
      return call.machine.call(bound.first, {
        ...prependArguments(call, ...bound.positional.slice(1)),
        keywords,
        open,
      });
    }),
  };
}

function annotatedFields(type: ClassValue): string[] {
  const bodies = type.mro
    .toReversed()
    .flatMap((ancestor) => (ancestor.kind === "class" && ancestor.source?.facts.body) || []);
  const targets = bodies.flatMap((statement) =>
    statement.kind === "assign" && statement.annotation ? statement.targets : [],
  );
  return [...new Set(targets.flatMap((target) => (target.kind === "name" ? target.name : [])))];
}

function initialiseFields(type: ClassValue, call: Call): Value {
  const { machine, first: self } = call;
  annotatedFields(type).forEach((name, position) => {
    const given = argument(call, position + 1, name) ?? (call.open ? UNKNOWN : undefined);
    const declared = given ?? machine.attribute(type, name);
    const isField = isInstanceOf(declared, FIELD);
    const factory = isField ? fieldOf(machine, declared, "default_factory") : undefined;
    const fallback = isField ? (fieldOf(machine, declared, "default") ?? UNKNOWN) : declared;
    setField(machine, self, name, factory ? machine.call(factory) : fallback);
  });
  const after = machine.attribute(self, "__post_init__");
  if (functionBehind(after)) machine.call(after, { positional: [], open: true });
  return NONE;
}

function dataclass({ machine, first: type }: Call): Value {
  if (type.kind !== "class") return native("dataclass", dataclass);
  const initialiser = native("__init__", (call) => initialiseFields(type, call));
  if (!fieldOf(machine, type, "__init__")) setField(machine, type, "__init__", initialiser);
  return type;
}

export const ENTERS: Behaviour = { run: ({ machine, second }) => enterForGood(machine, second) };
export const DECORATES_WITH_CONTEXT: Behaviour = {
  run: ({ machine, first, second }) => wrapInContext(machine, second, first),
};
const AWAITS_FIRST: Behaviour = { run: ({ machine, first }) => machine.settle(first) };
const AWAITS_SECOND: Behaviour = { run: ({ machine, second }) => machine.settle(second) };

export const standardLibrary: Library = {
  name: "standard library",
  aliases: { typing_extensions: "typing", cPickle: "pickle" },
  constants: { "typing.TYPE_CHECKING": false },
  classes: {
    ...each("abc.ABC abc.ABCMeta typing.Generic typing.Protocol", {}),
    [FIELD]: {},
    "types.SimpleNamespace": {
      methods: {
        __init__: {
          run({ machine, first, positional, keywords, open }) {
            for (const [name, value] of keywords ?? []) setField(machine, first, name, value);
            if (open === true || positional.length > 1) setField(machine, first, UNKNOWN_NAMES, UNKNOWN);
          },
        },
      },
    },
    "contextlib.suppress": {
      exceptions: "suppressed",
      methods: {
        __init__: {
          run: ({ machine, first, positional }) => {
            setField(machine, first, "exceptions", listOf(machine, positional.slice(1)));
          },
        },
      },
    },
    "contextlib.ExitStack": {
      methods: { __enter__: RETURNS_FIRST, enter_context: ENTERS, ...each("close callback", HARMLESS) },
    },
    "contextlib.ContextDecorator": { methods: { __call__: DECORATES_WITH_CONTEXT } },
    "asyncio.AbstractEventLoop": {
      methods: { run_until_complete: AWAITS_SECOND, create_task: { run: ({ second }) => second } },
    },
    "asyncio.Runner": { methods: { __enter__: RETURNS_FIRST, run: AWAITS_SECOND } },
  },
  functions: {
    "typing.cast": { run: ({ positional }) => positional[1] },
    ...each("copy.copy copy.deepcopy", {
      run: ({ machine, first }: Call) => (first.kind === "collection" ? copyOf(machine, first) : first),
    }),
    "functools.partial": { run: partial },
    "functools.reduce": { consumes: [[1]] },
    "itertools.chain": {
      run: ({ positional, open }) =>
        lazily((machine) => concatenate(chain(machine, positional), open ? ANYTHING : exactly([]))),
    },
    "itertools.chain.from_iterable": {
      run({ machine, first }) {
        const { items } = machine.iterate(first);
        return lazily((consumer) => concatenate(chain(consumer, items), ANYTHING));
      },
    },
    ...each("groupby islice cycle combinations permutations accumulate", { consumes: [[0]] }, "itertools"),
    ...each("product zip_longest", { consumes: [[0], [1], [2]] }, "itertools"),
    ...each("random.choice collections.Counter collections.deque statistics.mean", { consumes: [[0]] }),
    "collections.OrderedDict": { run: (call) => call.machine.newCollection("dict", entriesOf(call, 0)) },
    ...each("Enum IntEnum StrEnum", { consumes: [[1, "names"]] }, "enum"),
    "dataclasses.dataclass": { run: dataclass },
    "dataclasses.field": {
      run: ({ machine, keywords }) => machine.newInstance(external(FIELD), Object.fromEntries(keywords ?? [])),
    },
    ...each("asyncio.run uvloop.run", AWAITS_FIRST),
    ...each("anyio.run trio.run", {
      run: (call: Call) => call.machine.settle(call.machine.call(call.first, { positional: call.positional.slice(1) })),
    }),
    // A task is taken to run where it is awaited.
    ...each("wait_for shield create_task ensure_future", RETURNS_FIRST, "asyncio"),
    ...each("get_event_loop get_running_loop new_event_loop", { returns: "asyncio.AbstractEventLoop" }, "asyncio"),
    "asyncio.gather": {
      run: ({ positional }) =>
        whenAwaited((machine) =>
          listOf(
            machine,
            positional.map((item) => machine.settle(item)),
          ),
        ),
    },
    "asyncio.to_thread": { run: (call) => whenAwaited((machine) => machine.call(call.first, dropArguments(call))) },
    ...each("sys.exit os._exit builtins.exit builtins.quit", RAISES),
    "pickle.dumps": {
      run: ({ machine, first }) => {
        for (const value of [first, ...itemsOf(machine, first)])
          if (value.kind === "instance") callMethod(machine, value, "__getstate__");
      },
    },
  },
};
