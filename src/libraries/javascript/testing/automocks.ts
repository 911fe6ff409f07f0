/** Objects whose methods are all mocks. Each member is made when it is first read. */
import type { ClassModel } from "../../../model/library.js";
import { fieldOf, type Machine } from "../../../model/machine.js";
import {
  NONE,
  sharedInstance,
  slotsOf,
  TRUE,
  UNKNOWN,
  UNKNOWN_NAMES,
  type Instance,
  type Value,
} from "../../../model/values.js";
import { OBJECT } from "../standard-library/objects.js";
import { TESTING } from "./frameworks.js";
import { constructMock, DOES, MOCK } from "./mock-functions.js";

const AUTOMOCK = `${TESTING}.Automock`;
const AUTOMOCKED_FUNCTION = `${TESTING}.AutomockedFunction`;
const DEEP_MOCK = `${TESTING}.DeepMock`;
const ACTUAL = "%actual";
const SPIES = "%spies";

/** No run owns it, so what one run tells a mock to do reaches no other. */
function sharedMock(type: string, actual: Value = UNKNOWN, spies = false): Instance {
  const spying = spies ? { [SPIES]: TRUE, [DOES]: actual } : undefined;
  return sharedInstance(type, { [ACTUAL]: actual, [UNKNOWN_NAMES]: UNKNOWN, ...spying });
}

/** What Jest and Vitest make of a value when they mock its module without a factory. If it `spies`, calls go through. */
export function automock(machine: Machine, actual: Value, spies = false): Value {
  switch (actual.kind) {
    case "constant":
      return actual;
    case "function":
    case "bound":
      return sharedMock(AUTOMOCKED_FUNCTION, actual, spies);
    case "class":
      return spies ? actual : sharedMock(AUTOMOCKED_FUNCTION, actual);
    case "instance":
      if (spies) return actual;
      return actual.type.kind === "class" || actual.type.name === OBJECT ? sharedMock(AUTOMOCK, actual) : UNKNOWN;
    case "module": {
      const mock = sharedMock(AUTOMOCK, actual, spies);
      // An import looks for `default` among a mock's own properties.
      if (machine.ownNames(actual).names.includes("default")) automockedMember(machine, mock, "default");
      return mock;
    }
    default:
      return UNKNOWN;
  }
}

/** From jest-mock-extended and its like: any property is a mock function. */
export function deepMock(): Value {
  return sharedMock(DEEP_MOCK);
}

function keep(holder: Value, name: string, member: Value): Value {
  slotsOf(holder)?.values.set(name, member);
  return member;
}

function automockedMember(machine: Machine, mock: Value, name: string): Value {
  const actual = fieldOf(machine, mock, ACTUAL) ?? UNKNOWN;
  const member = machine.attribute(actual, name);
  // A prototype lacks the fields that its objects have.
  if (member === NONE) return name === "then" ? NONE : UNKNOWN;
  return keep(mock, name, automock(machine, member, fieldOf(machine, mock, SPIES) !== undefined));
}

export const automockClasses: Record<string, ClassModel> = {
  [AUTOMOCK]: { missing: automockedMember },
  [AUTOMOCKED_FUNCTION]: {
    extends: [MOCK],
    methods: { __new__: { run: (call) => constructMock(call) ?? call.machine.attribute(call.first, "prototype") } },
    missing: automockedMember,
  },
  [DEEP_MOCK]: { extends: [MOCK], missing: (_, mock, name) => (name === "then" ? NONE : keep(mock, name, deepMock())) },
};
