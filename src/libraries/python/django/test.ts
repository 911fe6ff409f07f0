import { appendToField, dictOf, itemsOf } from "../../../model/collections.js";
import { each, HARMLESS, keeps, reexported, type Behaviour, type Library } from "../../../model/library.js";
import { callMethod, fieldOf, isA, setField, type Call, type Machine } from "../../../model/machine.js";
import { ANYTHING, external, isSame, optionsOf, stringOf, TRUE, UNKNOWN, type Value } from "../../../model/values.js";
import { wrapInContext } from "../../../model/wrappers.js";
import { MAKES_TRANSPARENT_DECORATOR } from "../decorators.js";
import { spoil } from "../fresh-state.js";
import { expectsException, TEST_CASE } from "../standard-library/unittest.js";
import { CLIENT, REQUEST_FACTORY } from "./client.js";
import { middlewareClasses } from "./middleware.js";
import { currentSetting, SETTINGS } from "./utilities.js";
import { overrides } from "./validation/input.js";

export const SIMPLE_TEST_CASE = "django.test.SimpleTestCase";
export const TRANSACTION_TEST_CASE = "django.test.TransactionTestCase";
export const DJANGO_TEST_CASE = "django.test.TestCase";
export const TEST_CLIENT = "django.test.Client";
export const TEST_REQUEST_FACTORY = "django.test.RequestFactory";
export const COMMIT_CAPTURE = "django.test.OnCommitCapture";
export const OVERRIDE = "django.test.SettingsOverride";
const MODIFIES = "%modifies";
const CLASS_OVERRIDES = "_overridden_settings";

/** The `override_settings` decorators on one class, to be entered around its tests. */
export function settingsOverridesOf(machine: Machine, type: Value): readonly Value[] {
  return itemsOf(machine, fieldOf(machine, type, CLASS_OVERRIDES));
}

const OVERRIDES_SETTINGS: Behaviour = {
  run: ({ machine, keywords, open }) =>
    machine.newInstance(external(OVERRIDE), { options: dictOf(machine, keywords, !open) }),
};

const MODIFIES_SETTINGS: Behaviour = {
  run: ({ machine, keywords }) =>
    machine.newInstance(external(OVERRIDE), { options: dictOf(machine, keywords), [MODIFIES]: TRUE }),
};

/** A list setting after `{"append": …, "prepend": …, "remove": …}`. */
function modified(machine: Machine, name: string, operations: Value): Value {
  const { keys = [], items: operands, exact: isKnown } = machine.contentsOf(operations) ?? ANYTHING;
  const old = currentSetting(machine, name);
  let items = [...new Set(optionsOf(old).flatMap((list) => itemsOf(machine, list)))];
  keys.forEach((key, position) => {
    const operand = operands[position] ?? UNKNOWN;
    const given = operand.kind === "collection" ? itemsOf(machine, operand) : [operand];
    const added = given.filter((entry) => !items.some((item) => isSame(item, entry)));
    if (stringOf(key) === "remove") items = items.filter((item) => !given.some((entry) => isSame(item, entry)));
    else items = stringOf(key) === "prepend" ? [...added, ...items] : [...items, ...added];
  });
  return machine.newCollection("list", { items, exact: isKnown && machine.contentsOf(old)?.exact === true });
}

/** Each test has one client, made when it is first asked for. */
function clientOf({ machine, first: testCase }: Call): Value {
  const chosen = machine.attribute(testCase, "client_class");
  const client = machine.call(isA(machine, chosen, TEST_CLIENT) ? chosen : external(TEST_CLIENT));
  if (testCase.kind === "instance") setField(machine, testCase, "client", client);
  return client;
}

function forEachOption({ machine, first }: Call, action: (name: string, value: Value) => void): void {
  const options = machine.contentsOf(fieldOf(machine, first, "options") ?? UNKNOWN);
  options?.keys?.forEach((key, position) => {
    action(stringOf(key) ?? "", options.items[position] ?? UNKNOWN);
  });
}

function enable(call: Call): void {
  const { machine, first } = call;
  if (!machine.contentsOf(fieldOf(machine, first, "options") ?? UNKNOWN)?.exact) spoil(machine, "settings");
  forEachOption(call, (name, value) => {
    setField(call.machine, call.first, `previous ${name}`, call.machine.ownAttribute(SETTINGS, name));
    const modifies = fieldOf(call.machine, call.first, MODIFIES);
    call.machine.setAttribute(SETTINGS, name, modifies ? modified(call.machine, name, value) : value);
  });
}

function disable(call: Call): void {
  forEachOption(call, (name) => {
    call.machine.setAttribute(SETTINGS, name, fieldOf(call.machine, call.first, `previous ${name}`));
  });
}

function decorate({ machine, first: override, second: target }: Call): Value {
  if (target.kind !== "class") return wrapInContext(machine, target, override);
  appendToField(machine, target, CLASS_OVERRIDES, [override]);
  return target;
}

export const djangoTest: Library = {
  name: "django test",
  aliases: reexported("django.test", "testcases client utils"),
  functions: {
    "django.test.override_settings": OVERRIDES_SETTINGS,
    "django.test.modify_settings": MODIFIES_SETTINGS,
    ...each("tag skipIfDBFeature skipUnlessDBFeature", MAKES_TRANSPARENT_DECORATOR, "django.test"),
  },
  classes: {
    [SIMPLE_TEST_CASE]: {
      extends: [TEST_CASE],
      // An asynchronous request is taken to be awaited where it is made.
      properties: {
        client: { run: clientOf },
        async_client: {
          run: ({ machine, first }) =>
            overrides(machine, first, "async_client_class") ? UNKNOWN : machine.call(external(TEST_CLIENT)),
        },
      },
      methods: {
        settings: OVERRIDES_SETTINGS,
        modify_settings: MODIFIES_SETTINGS,
        assertRaisesMessage: expectsException(1, 1),
      },
    },
    [TRANSACTION_TEST_CASE]: {
      extends: [SIMPLE_TEST_CASE],
      methods: each("assertQuerySetEqual assertQuerysetEqual", { consumes: [[1], [2]] }),
    },
    [DJANGO_TEST_CASE]: {
      extends: [TRANSACTION_TEST_CASE],
      methods: {
        setUpTestData: { ...HARMLESS, binding: "class" },
        captureOnCommitCallbacks: { returns: COMMIT_CAPTURE, binding: "class" },
      },
    },
    "django.test.CaptureQueriesContext": {
      methods: {
        __init__: keeps("connection"),
        __enter__: {
          run: ({ machine, first }) =>
            void callMethod(machine, fieldOf(machine, first, "connection") ?? UNKNOWN, "ensure_connection"),
        },
      },
    },
    [COMMIT_CAPTURE]: { methods: each("__enter__ __exit__", HARMLESS) },
    "django.test.LiveServerTestCase": { extends: [TRANSACTION_TEST_CASE] },
    "django.contrib.staticfiles.testing.StaticLiveServerTestCase": { extends: ["django.test.LiveServerTestCase"] },
    [TEST_CLIENT]: CLIENT,
    [TEST_REQUEST_FACTORY]: REQUEST_FACTORY,
    ...middlewareClasses,
    [OVERRIDE]: {
      methods: {
        ...each("enable __enter__", { run: enable }),
        ...each("disable __exit__", { run: disable }),
        __call__: { run: decorate },
      },
    },
  },
};
