/** Suites, tests and hooks, which Jest, Vitest, Mocha, Jasmine, AVA, Bun and node:test all spell nearly alike. */
import { byName, each, HARMLESS, type Behaviour, type Library } from "../../../model/library.js";
import { fieldOf, isA, type Arguments, type Call, type Machine } from "../../../model/machine.js";
import {
  constant,
  external,
  functionBehind,
  NONE,
  sharedInstance,
  stringOf,
  UNKNOWN,
  type Value,
} from "../../../model/values.js";
import { native } from "../../../model/wrappers.js";
import { copyProperties, GLOBAL, OBJECT, plainObject, propertiesOf } from "../standard-library/objects.js";
import { runnerOf, type Declared, type HookName } from "./runner.js";

/** In front of canonical names. No package can be called this. */
export const TESTING = "%testing";
export const CONTEXT = `${TESTING}.Context`;
const SUITE = `${TESTING}.Suite`;
const TEST = `${TESTING}.Test`;
const [MODE, TABLE, ROW_STYLE, FIXTURES] = ["%mode", "%table", "%rowStyle", "%fixtures"];
/** Later rows seldom take a path that these do not. */
const MAX_ROWS = 8;

/** `test` is node:test. */
const PACKAGES = ["vitest", "@jest/globals", "mocha", "bun:test", "test"];
const HOOKS: readonly HookName[] = ["beforeAll", "beforeEach", "afterEach", "afterAll"];
const OWN_NAMES = ["describe", "it", "fdescribe", "xdescribe", "fit", "xit", ...HOOKS];

/** Programs have globals of these names too, so they are the runner's only under a runner. */
const SYNONYMS = {
  ...each("test specify", "it"),
  ...each("xtest xspecify", "xit"),
  ...each("suite context", "describe"),
  xcontext: "xdescribe",
  ...each("before suiteSetup", "beforeAll"),
  ...each("after suiteTeardown", "afterAll"),
  setup: "beforeEach",
  teardown: "afterEach",
};

/** `t.context`, through which AVA's hooks hand things to its tests. */
const AVA_CONTEXT = sharedInstance(OBJECT);

/** AVA hangs all on its `test` function. */
const AVA_ALIASES = {
  ...aliasesAs("ava", { serial: "it", failing: "it", cb: "it", only: "fit", skip: "xit", todo: "xit" }),
  ...aliasesAs("ava", { before: "beforeAll", after: "afterAll", beforeEach: "beforeEach", afterEach: "afterEach" }),
  ...aliasesAs(TESTING, { "afterAll.always": "afterAll", "afterEach.always": "afterEach" }),
};

function aliasesAs(owner: string, meanings: Record<string, string>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(meanings).map(([name, meaning]) => [`${owner}.${name}`, `${TESTING}.${meaning}`]),
  );
}

export function defineTestGlobals(machine: Machine): void {
  for (const [name, meaning] of Object.entries(SYNONYMS))
    machine.setAttribute(external(GLOBAL), name, machine.attribute(external(TESTING), meaning));
  // Jasmine's way for a test to skip itself.
  machine.setAttribute(
    external(GLOBAL),
    "pending",
    native("pending", (call) => (call.machine.doubtTheRest(), NONE)),
  );
}

type Mode = Declared["mode"];

function modeOf(machine: Machine, declarer: Value): Mode {
  return (stringOf(fieldOf(machine, declarer, MODE)) ?? "run") as Mode;
}

function unless(skips: boolean | undefined, mode: Mode): Mode {
  if (skips === false || mode === "skip") return mode;
  return skips ? "skip" : "maybe";
}

function modified(machine: Machine, declarer: Value, fields: Record<string, Value>): Value {
  if (declarer.kind !== "instance") return UNKNOWN;
  return machine.newInstance(declarer.type, { ...Object.fromEntries(declarer.slots.values), ...fields });
}

function rowsOf(machine: Machine, declarer: Value): (Arguments | undefined)[] {
  const table = fieldOf(machine, declarer, TABLE);
  if (!table) return [undefined];
  const spreads = stringOf(fieldOf(machine, declarer, ROW_STYLE)) === "each";
  const { items, exact } = machine.iterate(table);
  return (items.length > 0 || exact ? items.slice(0, MAX_ROWS) : [UNKNOWN]).map((row) => {
    const cells = spreads ? machine.contentsOf(row) : undefined;
    if (!cells) return { positional: [row], open: true };
    return { positional: cells.exact ? cells.items : [], open: true };
  });
}

function read({ machine, first, positional }: Call): { declared: Declared; body: Value | undefined } {
  const args = positional.slice(1);
  const options = args.find(({ kind }) => kind === "instance");
  const skips = options ? machine.truth(machine.attribute(options, "skip")) : false;
  return {
    declared: { title: stringOf(args[0]), mode: unless(skips, modeOf(machine, first)) },
    body: args.findLast((value) => functionBehind(value)),
  };
}

/** A suite's body runs while the file loads, even if the suite is skipped. */
function declareSuite(call: Call): Value {
  const { machine } = call;
  const { declared, body } = read(call);
  if (!body) return NONE;
  for (const row of rowsOf(machine, call.first)) {
    const collect = (): void => void machine.call(body, row ?? { positional: [], open: true });
    const runner = runnerOf(machine);
    if (runner) runner.declareSuite(declared, collect);
    else collect();
  }
  return NONE;
}

function declareTest(call: Call): Value {
  const { declared, body } = read(call);
  const runner = runnerOf(call.machine);
  if (!body || !runner) return NONE;
  const table = fieldOf(call.machine, call.first, FIXTURES);
  const fixtures = table && propertiesOf(call.machine, table).entries;
  for (const row of rowsOf(call.machine, call.first)) runner.declareTest({ ...declared, fixtures }, body, row);
  return NONE;
}

function extended(machine: Machine, declarer: Value, added: Value): Value {
  if (!isA(machine, added, OBJECT) || !propertiesOf(machine, added).complete) return UNKNOWN;
  const table = plainObject(machine, {});
  for (const source of [fieldOf(machine, declarer, FIXTURES), added])
    if (source) copyProperties(machine, source, table);
  return modified(machine, declarer, { [FIXTURES]: table });
}

function modifier(machine: Machine, declarer: Value, name: string): Value | undefined {
  const mode = modeOf(machine, declarer);
  switch (name) {
    case "only":
      return mode === "run" ? modified(machine, declarer, { [MODE]: constant("only") }) : declarer;
    case "skip":
    case "todo":
      return modified(machine, declarer, { [MODE]: constant("skip") });
    case "concurrent":
    case "sequential":
    case "serial":
    case "shuffle":
    case "failing":
    case "fails":
      return declarer;
    case "skipIf":
    case "runIf":
      return native(name, (call) => {
        const holds = call.machine.truth(call.first);
        const skips = holds === undefined ? undefined : holds === (name === "skipIf");
        return modified(call.machine, declarer, { [MODE]: constant(unless(skips, mode)) });
      });
    case "each":
    case "for":
      return native(name, (call) =>
        modified(call.machine, declarer, { [TABLE]: call.first, [ROW_STYLE]: constant(name) }),
      );
    case "extend":
      return native(name, (call) => extended(call.machine, declarer, call.first));
    // These replace fixtures for a part of the file.
    case "scoped":
    case "override":
      return native(name, (call) => (call.machine.doubtTheRest(), UNKNOWN));
    default:
      // node:test hangs all that it exports on its `test` function.
      return machine.attribute(external("test"), name);
  }
}

function callsPreset(type: string, mode: Mode): Behaviour {
  return {
    run: (call) => call.machine.call(call.machine.newInstance(external(type), { [MODE]: constant(mode) }), call),
  };
}

function hook(name: HookName): Behaviour {
  return {
    run({ machine, positional }) {
      // Mocha lets a title come first.
      const body = positional.find(({ kind }) => kind !== "constant");
      if (body) runnerOf(machine)?.declareHook(name, body);
    },
  };
}

function aliasesIn(owner: string, synonyms: Record<string, string>): [string, string][] {
  return Object.entries(aliasesAs(owner, { ...byName(OWN_NAMES.join(" "), (name) => name), ...synonyms }));
}

export const testFrameworks: Library = {
  name: "test frameworks",
  aliases: {
    ...Object.fromEntries([...aliasesIn(GLOBAL, {}), ...PACKAGES.flatMap((name) => aliasesIn(name, SYNONYMS))]),
    ...AVA_ALIASES,
  },
  objects: { [`${TESTING}.describe`]: SUITE, [`${TESTING}.it`]: TEST },
  functions: {
    ...Object.fromEntries(HOOKS.map((name) => [`${TESTING}.${name}`, hook(name)])),
    ...each("test ava", callsPreset(TEST, "run")),
    "test.only": callsPreset(TEST, "run"),
    [`${TESTING}.fit`]: callsPreset(TEST, "only"),
    [`${TESTING}.xit`]: HARMLESS,
    [`${TESTING}.fdescribe`]: callsPreset(SUITE, "only"),
    [`${TESTING}.xdescribe`]: callsPreset(SUITE, "skip"),
  },
  classes: {
    [SUITE]: { methods: { __call__: { run: declareSuite } }, missing: modifier },
    [TEST]: { methods: { __call__: { run: declareTest } }, missing: modifier },
    // One object stands for Jest's `done`, Mocha's `this`, and the contexts of Vitest, AVA and node:test.
    [CONTEXT]: {
      methods: {
        ...each("__call__ timeout slow retries diagnostic plan", HARMLESS),
        ...each("throws throwsAsync notThrows notThrowsAsync", {
          run({ machine, second }: Call) {
            machine.settle(functionBehind(second) ? machine.call(second) : second);
          },
        }),
        skip: {
          run({ machine }) {
            machine.doubtTheRest();
          },
        },
        test: {
          run(call) {
            const { declared, body } = read(call);
            if (body && declared.mode === "run")
              call.machine.settle(call.machine.call(body, { positional: [call.first] }));
          },
        },
      },
      properties: {
        context: { run: () => AVA_CONTEXT },
        expect: { run: () => external(`${TESTING}.expect`) },
        assert: { run: () => external("assert") },
      },
    },
  },
};
