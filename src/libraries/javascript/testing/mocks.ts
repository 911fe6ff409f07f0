/** `jest`, `vi`, node:test's `mock`, Jasmine and Sinon. Module mocks are hoisted, so the analysis reads those from the text. */
import {
  byName,
  each,
  HARMLESS,
  RETURNS_FIRST,
  type Behaviour,
  type Behaviours,
  type Library,
} from "../../../model/library.js";
import { asCall, dropArguments, type Call, type Machine } from "../../../model/machine.js";
import { external, functionBehind, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { PROCESS } from "../node.js";
import { GLOBAL } from "../standard-library/objects.js";
import { promiseOf } from "../standard-library/promises.js";
import { automock, automockClasses, deepMock } from "./automocks.js";
import { TESTING } from "./frameworks.js";
import {
  implement,
  MOCK,
  mockFunction,
  newMock,
  OUTCOMES,
  replaceProperty,
  resetAllMocks,
  restoreAll,
  spyOn,
} from "./mock-functions.js";
import { runnerOf } from "./runner.js";

const JEST = `${TESTING}.jest`;
const JASMINE = `${TESTING}.jasmine`;
const SANDBOX = "sinon.Sandbox";
export const MOCK_TRACKER = "test.MockTracker";

/** A function of a library whose replacements `owner` can undo. */
type Tool = (call: Call, owner: Value) => Value | undefined;

function doubt(machine: Machine): Value {
  machine.doubtTheRest();
  return UNKNOWN;
}

/** For `(object, name, …rest)`. If the name is not known, anything may have been replaced. */
function onProperty(act: (machine: Machine, owner: Value, object: Value, name: string, rest: Value[]) => Value): Tool {
  return ({ machine, positional: [object = UNKNOWN, key, ...rest] }, owner) => {
    const name = stringOf(key);
    return name === undefined ? doubt(machine) : act(machine, owner, object, name, rest);
  };
}

const hides = onProperty(
  (machine, owner, object, name) => (replaceProperty(machine, owner, object, name, UNKNOWN), UNKNOWN),
);
const replaces = onProperty((machine, owner, object, name, [value = UNKNOWN]) => {
  replaceProperty(machine, owner, object, name, value);
  return value;
});
/** node:test takes the implementation as a third argument. */
const spies = onProperty((machine, owner, object, name, [implementation]) => {
  const spy = spyOn(machine, owner, object, name);
  return functionBehind(implementation) || implementation?.kind === "unknown" || implementation?.kind === "instance"
    ? implement(machine, spy, implementation)
    : spy;
});
const stubs = onProperty((machine, owner, object, name) =>
  implement(machine, spyOn(machine, owner, object, name), undefined),
);
const makesMock: Tool = ({ machine, positional }) => newMock(machine, positional.at(-1));
const restores: Tool = ({ machine }, owner) => (restoreAll(machine, owner), UNKNOWN);
const resets: Tool = ({ machine }) => (resetAllMocks(machine), UNKNOWN);

function asFunctions(tools: Record<string, Tool>, owner: string): Behaviours {
  const entries = Object.entries(tools);
  return Object.fromEntries(
    entries.map(([name, tool]) => [`${owner}.${name}`, { run: (call: Call) => tool(call, external(owner)) }]),
  );
}

function asMethods(tools: Record<string, Tool>): Behaviours {
  const unbound = (call: Call): Call => asCall(call.machine, dropArguments(call));
  return Object.fromEntries(
    Object.entries(tools).map(([name, tool]) => [name, { run: (call: Call) => tool(unbound(call), call.first) }]),
  );
}

function actualModule({ machine, first }: Call): Value {
  const specifier = stringOf(first);
  return (specifier === undefined ? undefined : runnerOf(machine)?.actualModule(specifier)) ?? UNKNOWN;
}

function mockedModule({ machine, first }: Call): Value {
  const specifier = stringOf(first);
  return (specifier === undefined ? undefined : runnerOf(machine)?.mockedModule(specifier)) ?? UNKNOWN;
}

const JEST_TOOLS: Record<string, Tool> = {
  fn: makesMock,
  // A third argument asks for an accessor.
  spyOn: (call, owner) => (call.positional.length > 2 ? hides : spies)(call, owner),
  replaceProperty: replaces,
  restoreAllMocks: restores,
  resetAllMocks: resets,
  requireActual: actualModule,
  importActual: (call) => promiseOf(call.machine, actualModule(call)),
  ...each<Tool>("createMockFromModule genMockFromModule", (call) => automock(call.machine, actualModule(call))),
  ...each<Tool>("hoisted isolateModules isolateModulesAsync waitFor", ({ machine, first }) => machine.call(first)),
  requireMock: mockedModule,
  importMock: (call) => promiseOf(call.machine, mockedModule(call)),
  stubGlobal: (call) => replaces({ ...call, positional: [external(GLOBAL), ...call.positional] }, UNKNOWN),
  stubEnv: (call) =>
    replaces({ ...call, positional: [call.machine.attribute(PROCESS, "env"), ...call.positional] }, UNKNOWN),
};

const NODE_TOOLS: Record<string, Tool> = {
  fn: makesMock,
  method: spies,
  ...each("getter setter", hides),
  property: replaces,
  ...each("reset restoreAll", restores),
};

const SINON_TOOLS: Record<string, Tool> = {
  stub(call, owner) {
    const { machine, first, positional } = call;
    if (positional.length !== 1) return positional.length === 0 ? newMock(machine) : stubs(call, owner);
    const { names, complete } = machine.ownNames(first);
    if (!complete || machine.ancestorsOf(first).some(({ kind }) => kind === "class")) return doubt(machine);
    for (const name of names) replaceProperty(machine, owner, first, name, UNKNOWN);
    return first;
  },
  spy: (call, owner) => (call.positional.length > 1 ? spies(call, owner) : makesMock(call, owner)),
  replace: replaces,
  replaceGetter: hides,
  restore: restores,
  ...each("reset resetBehavior", resets),
  mock: ({ machine, first }, owner) => machine.newInstance(external("sinon.Mock"), { object: first, owner }),
  createSandbox: ({ machine }) => machine.newInstance(external(SANDBOX)),
};

/** Its spies do not call through unless they are told to. */
const JASMINE_TOOLS: Record<string, Tool> = {
  spyOn: stubs,
  spyOnProperty: hides,
  spyOnAllFunctions: ({ machine }) => doubt(machine),
  createSpy: ({ machine }) => newMock(machine),
};

const SINON_FAKES = Object.entries(OUTCOMES).map(([name, outcome]): [string, Behaviour] => [
  `sinon.fake.${name}`,
  { run: ({ machine, first }) => newMock(machine, outcome(first)) },
]);

export const mocks: Library = {
  name: "mocks",
  aliases: {
    ...each("jest vi vitest", JEST, GLOBAL),
    ...each("vitest.vi vitest.vitest @jest/globals.jest bun:test.jest bun:test.vi", JEST),
    [`${GLOBAL}.jasmine`]: JASMINE,
    ...byName("spyOn spyOnProperty spyOnAllFunctions", (name) => `${JASMINE}.${name}`, GLOBAL),
    "bun:test.spyOn": `${JEST}.spyOn`,
    "bun:test.mock": `${JEST}.fn`,
    [`${JEST}.fn.restore`]: `${JEST}.restoreAllMocks`,
    "vitest-mock-extended": "jest-mock-extended",
  },
  objects: { "test.mock": MOCK_TRACKER },
  functions: {
    ...asFunctions(JEST_TOOLS, JEST),
    [`${JEST}.mocked`]: RETURNS_FIRST,
    ...each(
      `mock unmock deepUnmock doMock dontMock doUnmock unstable_mockModule unstable_unmockModule fn.module clearAllMocks
       resetModules useFakeTimers useRealTimers`,
      HARMLESS,
      JEST,
    ),
    ...asFunctions(JASMINE_TOOLS, JASMINE),
    ...asFunctions(SINON_TOOLS, "sinon"),
    ...asFunctions({ fake: makesMock }, "sinon"),
    ...Object.fromEntries(SINON_FAKES),
    "jest-mock-extended.mockDeep": { run: ({ positional }) => (positional.length > 0 ? UNKNOWN : deepMock()) },
    "jest-mock-extended.mock": { run: ({ positional }) => (positional.length > 0 ? UNKNOWN : deepMock()) },
    ...asFunctions({ mockReset: resets }, "jest-mock-extended"),
  },
  classes: {
    [MOCK]: mockFunction,
    ...automockClasses,
    [MOCK_TRACKER]: { methods: asMethods(NODE_TOOLS) },
    [SANDBOX]: { methods: asMethods(SINON_TOOLS) },
    "sinon.Mock": {
      methods: asMethods({
        expects: (call, mock) =>
          hides(
            { ...call, positional: [call.machine.attribute(mock, "object"), call.first] },
            call.machine.attribute(mock, "owner"),
          ),
      }),
    },
  },
};
