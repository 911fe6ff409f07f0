/** The assertions that run something, as a function or a lazy query, and those that show what has run. */
import { each, type Behaviour, type Library } from "../../../model/library.js";
import { fieldOf, type Machine } from "../../../model/machine.js";
import { external, functionBehind, NONE, numberOf, TRUE, UNKNOWN, type Value } from "../../../model/values.js";
import { native } from "../../../model/wrappers.js";
import { GLOBAL } from "../standard-library/objects.js";
import { TESTING } from "./frameworks.js";
import { runnerOf } from "./runner.js";

const EXPECT = `${TESTING}.expect`;
const EXPECTATION = `${TESTING}.Expectation`;
const SUBJECT = "%subject";
const NEGATED = "%negated";
const RUNS_SUBJECT =
  /^(toThrow.*|throws?|resolves|rejects|eventually|fulfilled|rejected(With)?|toBe(Resolved|Rejected)\w*)$/;
const ASSERTS_A_CALL = /^to(HaveBeen|Be)(Last|Nth)?Called(With|Times|Once|OnceWith|ExactlyOnceWith)?$/;

function force(machine: Machine, subject: Value): void {
  machine.settle(functionBehind(subject) ? machine.call(subject) : subject);
}

const FORCES: Behaviour = {
  run({ machine, first }) {
    force(machine, first);
  },
};

function assertsCall(name: string, mock: Value): Value {
  return native(name, ({ machine, first: count }) => {
    if (!name.endsWith("Times") || (numberOf(count) ?? 0) > 0) runnerOf(machine)?.assertCalled(mock);
    return UNKNOWN;
  });
}

export const assertions: Library = {
  name: "assertions",
  aliases: {
    ...each(
      `${GLOBAL}.expect ${GLOBAL}.expectAsync vitest.expect @jest/globals.expect bun:test.expect chai.expect expect`,
      EXPECT,
    ),
    ...each("assert/strict assert.strict chai.assert vitest.assert", "assert"),
  },
  functions: {
    [EXPECT]: { run: ({ machine, first }) => machine.newInstance(external(EXPECTATION), { [SUBJECT]: first }) },
    ...each("throws doesNotThrow rejects doesNotReject isRejected isFulfilled", FORCES, "assert"),
  },
  classes: {
    [EXPECTATION]: {
      methods: { __call__: { run: () => UNKNOWN } },
      missing(machine, expectation, name) {
        if (name === "then") return NONE;
        const subject = fieldOf(machine, expectation, SUBJECT) ?? UNKNOWN;
        if (name === "not") return machine.newInstance(external(EXPECTATION), { [SUBJECT]: subject, [NEGATED]: TRUE });
        if (ASSERTS_A_CALL.test(name) && !fieldOf(machine, expectation, NEGATED)) return assertsCall(name, subject);
        if (!RUNS_SUBJECT.test(name)) return expectation;
        force(machine, subject);
        return machine.newInstance(external(EXPECTATION));
      },
    },
  },
};
