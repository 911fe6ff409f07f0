/** Mock functions and spies. One class answers to the methods of Jest, Vitest, node:test and Sinon. */
import { changeContents, concatenate, exactly, itemsOf, listOf } from "../../../model/collections.js";
import { each, RETURNS_FIRST, type Behaviour, type ClassModel } from "../../../model/library.js";
import { dropArguments, fieldOf, isA, setField, type Call, type Machine } from "../../../model/machine.js";
import {
  external,
  fromTruth,
  isNone,
  NONE,
  optionsOf,
  UNKNOWN,
  type Instance,
  type Value,
} from "../../../model/values.js";
import { native } from "../../../model/wrappers.js";
import { plainObject } from "../standard-library/objects.js";
import { IGNORES_ARGUMENTS, promiseOf, rejectedPromise } from "../standard-library/promises.js";
import { TESTING } from "./frameworks.js";
import { runnerOf } from "./runner.js";

export const MOCK = `${TESTING}.Mock`;
/** What a call runs. Absent, the call gives `undefined`. */
export const DOES = "%does";
/** What the next few calls run instead. */
const QUEUE = "%queue";
const ORIGINAL = "%original";
const RECEIVER = "%receiver";
const UNDO = "%undo";
/** Which reset of all mocks came last before this one was set up. */
const ERA = "%era";
const STATE = external(TESTING);

export function isMock(machine: Machine, value: Value | undefined): value is Instance {
  return value?.kind === "instance" && isA(machine, value, MOCK);
}

/** Whether it is a spy that has been told nothing. */
export function callsThrough(machine: Machine, value: Value): boolean {
  const original = fieldOf(machine, value, ORIGINAL);
  return original !== undefined && original === fieldOf(machine, value, DOES) && !fieldOf(machine, value, QUEUE);
}

export function implement(machine: Machine, mock: Value, implementation: Value | undefined): Value {
  setField(machine, mock, DOES, implementation && !isNone(implementation) ? implementation : undefined);
  setField(machine, mock, ERA, machine.ownAttribute(STATE, ERA));
  return mock;
}

export function newMock(machine: Machine, implementation?: Value): Value {
  return implement(machine, machine.newInstance(external(MOCK)), implementation);
}

/** Runners and their versions disagree on what a reset leaves, so it leaves something unknown. */
export function resetAllMocks(machine: Machine): void {
  machine.setAttribute(STATE, ERA, plainObject(machine, {}));
}

function nextImplementation(machine: Machine, mock: Value): Value | undefined {
  const queue = fieldOf(machine, mock, QUEUE);
  const { items, exact } = (queue && machine.contentsOf(queue)) ?? exactly([]);
  if (!exact) return UNKNOWN;
  if (items.length > 0) {
    changeContents(machine, queue, () => exactly(items.slice(1)));
    return items[0];
  }
  const does = fieldOf(machine, mock, DOES);
  return does && fieldOf(machine, mock, ERA) !== machine.ownAttribute(STATE, ERA) ? UNKNOWN : does;
}

function callMock(call: Call): Value {
  const { machine, first: mock } = call;
  runnerOf(machine)?.noteCall(mock);
  const does = nextImplementation(machine, mock);
  if (!does) return NONE;
  const receiver = fieldOf(machine, mock, RECEIVER);
  const method = does.kind === "bound" && receiver ? { ...does, self: receiver } : does;
  return machine.call(method, { ...dropArguments(call), receiver });
}

/** Undefined if the mock has no implementation. */
export function constructMock(call: Call): Value | undefined {
  const does = nextImplementation(call.machine, call.first);
  return does && call.machine.construct(does, dropArguments(call));
}

function isPrototype(object: Value): boolean {
  return object.kind === "instance" && object.type.kind === "class" && object.type.slots === object.slots;
}

/** Puts a value in a property's place. `owner` keeps the list of what `restoreAll` undoes. */
export function replaceProperty(machine: Machine, owner: Value, object: Value, name: string, value: Value): Value {
  const previous = machine.ownAttribute(object, name);
  const undo = native("restore", (later) => (later.machine.setAttribute(object, name, previous), NONE));
  machine.setAttribute(object, name, value);
  const pending = itemsOf(machine, machine.ownAttribute(owner, UNDO));
  machine.setAttribute(owner, UNDO, listOf(machine, [undo, ...pending]));
  return undo;
}

export function restoreAll(machine: Machine, owner: Value): void {
  for (const undo of itemsOf(machine, machine.ownAttribute(owner, UNDO))) machine.call(undo);
  machine.setAttribute(owner, UNDO, undefined);
}

/** Replaces a method with a mock that still calls it. */
export function spyOn(machine: Machine, owner: Value, object: Value, name: string): Value {
  const original = machine.attribute(object, name);
  if (optionsOf(original).every((option) => isMock(machine, option))) return original;
  const spy = newMock(machine, original);
  setField(machine, spy, ORIGINAL, original);
  // A mock is not told its `this`, so on a prototype it notes each object that it is read from.
  const getter = native("spy", (read) => (setField(read.machine, spy, RECEIVER, read.first), spy));
  const member: Value = isPrototype(object) ? { kind: "descriptor", type: "property", getter } : spy;
  setField(machine, spy, UNDO, replaceProperty(machine, owner, object, name, member));
  return spy;
}

type Implementation = (argument: Value, mock: Value, machine: Machine) => Value | undefined;

export const OUTCOMES = {
  returns: (value) => native("mock", () => value),
  resolves: (value) => native("mock", ({ machine }) => promiseOf(machine, value)),
  rejects: () => native("mock", ({ machine }) => rejectedPromise(machine)),
  throws: () => native("mock", ({ machine }) => machine.raise()),
  runs: (implementation) => implementation,
} satisfies Record<string, Implementation>;

function always(implementation: Implementation): Behaviour {
  return {
    run: ({ machine, first, positional }) =>
      implement(machine, first, implementation(positional[1] ?? NONE, first, machine)),
  };
}

function once(implementation: Implementation): Behaviour {
  return {
    run({ machine, first, positional }) {
      const next = implementation(positional[1] ?? NONE, first, machine) ?? UNKNOWN;
      const queue = machine.contentsOf(fieldOf(machine, first, QUEUE) ?? UNKNOWN) ?? exactly([]);
      setField(machine, first, QUEUE, machine.newCollection("list", concatenate(queue, exactly([next]))));
      return first;
    },
  };
}

const FORGETS: Behaviour = {
  run({ machine, first }) {
    setField(machine, first, QUEUE, undefined);
    implement(machine, first, UNKNOWN);
    return UNKNOWN;
  },
};

const RESTORES: Behaviour = {
  run({ machine, first }) {
    const undo = fieldOf(machine, first, UNDO);
    if (undo) machine.call(undo);
    implement(machine, first, UNKNOWN);
  },
};

export const mockFunction: ClassModel = {
  methods: {
    __call__: { run: callMock },
    __new__: { run: constructMock },
    ...each("mockImplementation callsFake callFake", always(OUTCOMES.runs)),
    ...each("mockReturnValue returns returnValue", always(OUTCOMES.returns)),
    ...each("mockResolvedValue resolves resolveTo", always(OUTCOMES.resolves)),
    ...each("mockRejectedValue rejects rejectWith", always(OUTCOMES.rejects)),
    ...each("mockThrow throws throwError", always(OUTCOMES.throws)),
    mockImplementationOnce: once(OUTCOMES.runs),
    mockReturnValueOnce: once(OUTCOMES.returns),
    mockResolvedValueOnce: once(OUTCOMES.resolves),
    mockRejectedValueOnce: once(OUTCOMES.rejects),
    mockThrowOnce: once(OUTCOMES.throws),
    callThrough: always((_, mock, machine) => fieldOf(machine, mock, ORIGINAL) ?? UNKNOWN),
    ...each("mockRestore restore", RESTORES),
    ...each("mockClear mockName resetHistory", RETURNS_FIRST),
    ...each(
      `mockReset mockReturnThis withImplementation calledWith reset resetBehavior withArgs onCall onFirstCall
       onSecondCall onThirdCall returnsThis returnsArg resolvesThis resolvesArg yields yieldsAsync callsArg callsArgWith
       value get returnValues stub`,
      FORGETS,
    ),
  },
  properties: {
    // node:test and Jasmine keep a mock's methods under these names.
    ...each("mock and", RETURNS_FIRST),
    [IGNORES_ARGUMENTS]: {
      run: ({ machine, first }) => fromTruth(![DOES, QUEUE].some((key) => fieldOf(machine, first, key))),
    },
  },
};
