import { itemsOf, listOf } from "../../../model/collections.js";
import {
  each,
  HARMLESS,
  RAISES,
  reexported,
  RETURNS_FIRST,
  type Behaviour,
  type Library,
} from "../../../model/library.js";
import { dropArguments, fieldOf, setField, type Call, type Machine } from "../../../model/machine.js";
import { external, TRUE, UNKNOWN, type Value } from "../../../model/values.js";
import { callWithin, marking, native } from "../../../model/wrappers.js";
import { isDecoratable, MAKES_TRANSPARENT_DECORATOR } from "../decorators.js";
import { ENTERS } from "./modules.js";

export const TEST_CASE = "unittest.TestCase";
/** The field that marks a test or a class that never runs. */
export const SKIPPED = "__unittest_skip__";
const EXPECTATION = "unittest._AssertRaisesContext";
const CLEANUPS = "_cleanups";

/** `assertRaises` and its kin. The exception's class is at `position`, and a callable may follow `extra` arguments later. */
export function expectsException(position: number, extra = 0): Behaviour {
  return {
    run(call) {
      const { machine, positional } = call;
      const expected = positional[position] ?? UNKNOWN;
      const exceptions = expected.kind === "collection" ? expected : listOf(machine, [expected]);
      const context = machine.newInstance(external(EXPECTATION), { exceptions });
      const callable = positional[position + extra + 1];
      return callable
        ? callWithin(machine, context, () => machine.call(callable, dropArguments(call, position + extra + 2)))
        : context;
    },
  };
}

export function cleanupsOf(machine: Machine, test: Value): readonly Value[] {
  return itemsOf(machine, fieldOf(machine, test, CLEANUPS));
}

function addCleanup(call: Call): void {
  const { machine, first: test, second } = call;
  const cleanup = native("cleanup", (later) => later.machine.call(second, dropArguments(call, 2)));
  setField(machine, test, CLEANUPS, listOf(machine, [cleanup, ...cleanupsOf(machine, test)]));
}

const markSkipped = marking("skip", SKIPPED, TRUE);

const TESTS_TRUTH: Behaviour = { run: ({ machine, second }) => void machine.truth(second) };

export const unittest: Library = {
  name: "unittest",
  aliases: { ...reexported("unittest", "case async_case"), unittest2: "unittest" },
  functions: {
    "unittest.skip": { run: (call) => (isDecoratable(call.first) ? markSkipped.invoke(call) : markSkipped) },
    ...each("skipIf skipUnless", MAKES_TRANSPARENT_DECORATOR, "unittest"),
    "unittest.expectedFailure": RETURNS_FIRST,
  },
  classes: {
    [EXPECTATION]: { exceptions: "expected" },
    "unittest.IsolatedAsyncioTestCase": { extends: [TEST_CASE], methods: each("asyncSetUp asyncTearDown", HARMLESS) },
    [TEST_CASE]: {
      methods: {
        ...each("__init__ setUp tearDown subTest id", HARMLESS),
        ...each("setUpClass tearDownClass addClassCleanup", { binding: "class" }),
        ...each("assertTrue assertFalse", TESTS_TRUTH),
        ...each("assertIn assertNotIn", { consumes: [[2, "container"]] }),
        ...each("assertCountEqual assertSequenceEqual assertItemsEqual", { consumes: [[1], [2]] }),
        ...each("skipTest fail", RAISES),
        assertRaises: expectsException(1),
        assertRaisesRegex: expectsException(1, 1),
        addCleanup: { run: addCleanup },
        enterContext: ENTERS,
        enterClassContext: { ...ENTERS, binding: "class" },
      },
      missing: (_machine, _test, name) => (/^assert[A-Z]/.test(name) ? native(name, () => UNKNOWN) : undefined),
    },
  },
};
