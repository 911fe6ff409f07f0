/** `unittest.mock`, and the same patches as pytest-mock's `mocker` and pytest's `monkeypatch` make them. */
import { appendToField, dictOf, itemsOf, listOf } from "../../../model/collections.js";
import { each, HARMLESS, RETURNS_FIRST, type Behaviour, type Library } from "../../../model/library.js";
import {
  argument,
  attributeAt,
  callMethod,
  dropArguments,
  fieldOf,
  setField,
  type Arguments,
  type Call,
  type Machine,
} from "../../../model/machine.js";
import {
  constant,
  external,
  FALSE,
  NONE,
  optionsOf,
  stringOf,
  TRUE,
  UNKNOWN,
  type ClassValue,
  type Instance,
  type Value,
} from "../../../model/values.js";
import { callWithin, native, wrap } from "../../../model/wrappers.js";
import { spoil } from "../fresh-state.js";
import { newMock } from "./mock-objects.js";

export const MOCKER = "pytest_mock.MockerFixture";
export const MONKEYPATCH = "pytest.MonkeyPatch";
export const PATCHER = "unittest.mock._patch";
const CHANGE = "unittest.mock._change";
const INJECTING_WRAPPER = "patch";
const PATCH_OPTIONS = new Set(["target", "spec", "create", "spec_set", "autospec", "new_callable"]);

/** How many mocks the decorators around a function pass to it. */
export function injectedMockCount(value: Value | undefined): number {
  if (value?.kind === "bound") return injectedMockCount(value.callee);
  return value?.kind === "native" ? Number(value.name === INJECTING_WRAPPER) + injectedMockCount(value.wrapped) : 0;
}

/** The object that a dotted path names. Patching looks it up without importing anything new for the project. */
function lookUpPath(machine: Machine, path: string): Value {
  const [top = "", ...rest] = path.split(".");
  return attributeAt(machine, machine.environment.importModule(top), ...rest);
}

/** Replaces one attribute, and returns what is needed to put it back. */
function replace(machine: Machine, target: Value, name: string | undefined, replacement: Value): Value[] {
  const path = stringOf(target);
  const owner = path === undefined ? target : lookUpPath(machine, path);
  const isUnseen = (option: Value) => option.kind === "bound" || (option.kind === "unknown" && !option.mock);
  if (name === undefined || optionsOf(owner).some(isUnseen)) machine.doubtTheRest();
  if (name === undefined) return [];
  // A cache can be reached under many names.
  if ([owner, ...machine.ancestorsOf(owner)].some((it) => it.kind === "external" && /cache|redis/i.test(it.name)))
    spoil(machine, "cache");
  return optionsOf(owner).map((option) => {
    const original = machine.ownAttribute(option, name);
    machine.setAttribute(option, name, replacement);
    return machine.newInstance(external(CHANGE), {
      owner: option,
      name: constant(name),
      ...(original && { original }),
    });
  });
}

function restore({ machine, first: holder }: Call): Value {
  for (const change of itemsOf(machine, fieldOf(machine, holder, "changes")).toReversed()) {
    const [owner, name, original] = ["owner", "name", "original"].map((key) => fieldOf(machine, change, key));
    machine.setAttribute(owner ?? UNKNOWN, stringOf(name) ?? "", original);
  }
  setField(machine, holder, "changes", undefined);
  return NONE;
}

function splitPath(path: Value | undefined): [target: Value, name: Value] {
  const [, owner, name] = /^(.+)[.:](\w+)$/.exec(stringOf(path) ?? "") ?? [];
  return owner && name ? [constant(owner), constant(name)] : [UNKNOWN, UNKNOWN];
}

/** Without a replacement it makes a mock, which a decorator passes to its function. */
function newPatcher(machine: Machine, target: Value | undefined, names: Value[], replacement?: Value): Instance {
  return machine.newInstance(external(PATCHER), {
    target: target ?? UNKNOWN,
    names: listOf(machine, names),
    replacement: replacement ?? UNKNOWN,
    injects: replacement ? FALSE : TRUE,
  });
}

type PatcherFactory = (machine: Machine, args: Arguments) => Value;

const PATCH: PatcherFactory = (machine, args) => {
  const [target, name] = splitPath(argument(args, 0, "target"));
  return newPatcher(machine, target, [name], argument(args, 1, "new"));
};

const PATCH_FORMS: Record<string, PatcherFactory> = {
  object: (machine, args) =>
    newPatcher(
      machine,
      argument(args, 0, "target"),
      [argument(args, 1, "attribute") ?? UNKNOWN],
      argument(args, 2, "new"),
    ),
  multiple(machine, args) {
    const names: Value[] = [...(args.keywords?.keys() ?? [])].filter((name) => !PATCH_OPTIONS.has(name)).map(constant);
    return newPatcher(machine, argument(args, 0, "target"), args.open ? [UNKNOWN] : names, UNKNOWN);
  },
  dict(machine, args) {
    const given = argument(args, 0, "in_dict") ?? UNKNOWN;
    const path = stringOf(given);
    const mapping = path === undefined ? given : lookUpPath(machine, path);
    // Replacing a whole module, or an entry of the project's own tables, can divert any call.
    const diverts = mapping.kind === "collection" || (mapping.kind === "external" && mapping.name === "sys.modules");
    return newPatcher(machine, mapping, diverts ? [UNKNOWN] : [], UNKNOWN);
  },
};

function start({ machine, first: patcher }: Call): Value {
  const [target = UNKNOWN, names, given = UNKNOWN] = ["target", "names", "replacement"].map((key) =>
    fieldOf(machine, patcher, key),
  );
  const makesMock = given === UNKNOWN && fieldOf(machine, patcher, "injects") === TRUE;
  const replacement = makesMock ? newMock(machine, fieldOf(machine, patcher, "options") ?? UNKNOWN) : given;
  const changes = itemsOf(machine, names).flatMap((name) => replace(machine, target, stringOf(name), replacement));
  appendToField(machine, patcher, "changes", changes);
  return replacement;
}

function decorateFunction(machine: Machine, patcher: Value, target: Value): Value {
  const injects = fieldOf(machine, patcher, "injects") === TRUE;
  const wrapper = wrap(machine, target, (call) =>
    callWithin(call.machine, patcher, (entered) => {
      // Among arguments that are not seen, the mock may go to any parameter.
      if (injects && call.open) spoil(call.machine, "attributes");
      const positional = injects ? [...call.positional, entered] : call.positional;
      return call.machine.call(target, { ...call, positional });
    }),
  );
  return injects ? { ...wrapper, name: INJECTING_WRAPPER } : wrapper;
}

/** On a class, a patch covers the test methods alone, and so not `setUp`. */
function decorateClass(machine: Machine, patcher: Value, type: ClassValue): Value {
  const names = new Set(
    type.mro.flatMap((ancestor) => (ancestor.kind === "class" ? [...ancestor.slots.values.keys()] : [])),
  );
  for (const name of names) {
    const method = name.startsWith("test") ? machine.attribute(type, name) : undefined;
    if (method?.kind === "function" || method?.kind === "native")
      setField(machine, type, name, decorateFunction(machine, patcher, method));
  }
  return type;
}

function mockerPatch(machine: Machine): Value {
  const started = (factory: PatcherFactory): Value =>
    native("mocker.patch", (call) => callMethod(call.machine, patcherFor(factory, call), "start"));
  const slots = machine.newSlots();
  for (const [name, factory] of Object.entries(PATCH_FORMS)) slots.values.set(name, started(factory));
  return { ...native("mocker.patch", (call) => call.machine.call(started(PATCH), call)), slots };
}

function monkeypatchAttribute(call: Call): void {
  const { machine, first: monkeypatch } = call;
  const args = dropArguments(call);
  const byPath = args.positional.length + ["value", "name"].filter((name) => args.keywords?.has(name)).length < 3;
  const [target, name] = byPath
    ? splitPath(argument(args, 0, "target"))
    : [argument(args, 0, "target"), argument(args, 1, "name")];
  const replacement = argument(args, byPath ? 1 : 2, "value") ?? UNKNOWN;
  appendToField(machine, monkeypatch, "changes", replace(machine, target ?? UNKNOWN, stringOf(name), replacement));
}

/** The patcher keeps its keywords, which may tell the mock to call or to return anything. */
function patcherFor(factory: PatcherFactory, call: Call): Value {
  const { machine, keywords, open } = call;
  const patcher = factory(machine, call);
  setField(machine, patcher, "options", dictOf(machine, keywords, !open));
  return patcher;
}

const makes = (factory: PatcherFactory): Behaviour => ({ run: (call) => patcherFor(factory, call) });

const MAKES_MOCK: Behaviour = {
  run: ({ machine, positional, keywords, open }) => newMock(machine, dictOf(machine, keywords, !open), positional[0]),
};
/** Its attributes copy those of the original, whatever they are. */
const COPIES: Behaviour = {
  run: ({ machine, keywords, open }) => newMock(machine, dictOf(machine, keywords, !open), UNKNOWN),
};

export const mock: Library = {
  name: "mock",
  aliases: { mock: "unittest.mock", "unittest.mock.mock": "unittest.mock", "_pytest.monkeypatch": "pytest" },
  functions: {
    "unittest.mock.patch": makes(PATCH),
    ...Object.fromEntries(
      Object.entries(PATCH_FORMS).map(([name, factory]) => [`unittest.mock.patch.${name}`, makes(factory)]),
    ),
    // No call on a mock reaches anything.
    ...each("Mock MagicMock AsyncMock NonCallableMock NonCallableMagicMock", MAKES_MOCK, "unittest.mock"),
    "unittest.mock.create_autospec": COPIES,
    "unittest.mock.PropertyMock": HARMLESS,
  },
  classes: {
    [CHANGE]: {},
    [PATCHER]: {
      methods: {
        ...each("start __enter__", { run: start }),
        ...each("stop __exit__", { run: restore }),
        __call__: {
          run: ({ machine, first, second: target }) =>
            target.kind === "class" ? decorateClass(machine, first, target) : decorateFunction(machine, first, target),
        },
      },
    },
    [MOCKER]: {
      methods: {
        ...each("Mock MagicMock AsyncMock NonCallableMock", {
          run: (call: Call) => call.machine.call(external("unittest.mock.MagicMock"), dropArguments(call)),
        }),
        create_autospec: COPIES,
      },
      properties: { patch: { run: ({ machine }) => mockerPatch(machine) } },
    },
    [MONKEYPATCH]: {
      methods: {
        setattr: { run: monkeypatchAttribute },
        setitem: {
          run: ({ machine, positional }) =>
            callMethod(machine, PATCH_FORMS.dict?.(machine, { positional: positional.slice(1) }) ?? UNKNOWN, "start"),
        },
        context: { binding: "class", returns: MONKEYPATCH },
        __enter__: RETURNS_FIRST,
        ...each("undo __exit__", { run: restore }),
        ...each("setenv delenv chdir delitem syspath_prepend", HARMLESS),
      },
    },
  },
};
