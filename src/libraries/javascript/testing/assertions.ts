/** The assertions that run something: they call a function, or await a lazy query. */
import { each, type Behaviour, type Library } from "../../../model/library.js";
import { fieldOf, type Machine } from "../../../model/machine.js";
import { external, functionBehind, NONE, UNKNOWN, type Value } from "../../../model/values.js";
import { GLOBAL } from "../standard-library/objects.js";
import { TESTING } from "./frameworks.js";

const EXPECT = `${TESTING}.expect`;
const EXPECTATION = `${TESTING}.Expectation`;
const SUBJECT = "%subject";
const RUNS_SUBJECT = /^(toThrow.*|throws?|resolves|rejects|eventually|fulfilled|rejected(With)?)$/;

function force(machine: Machine, subject: Value): void {
  machine.settle(functionBehind(subject) ? machine.call(subject) : subject);
}

const FORCES: Behaviour = {
  run({ machine, first }) {
    force(machine, first);
  },
};

export const assertions: Library = {
  name: "assertions",
  aliases: {
    ...each(`${GLOBAL}.expect vitest.expect @jest/globals.expect bun:test.expect chai.expect expect`, EXPECT),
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
        if (!RUNS_SUBJECT.test(name)) return expectation;
        force(machine, fieldOf(machine, expectation, SUBJECT) ?? UNKNOWN);
        return machine.newInstance(external(EXPECTATION));
      },
    },
  },
};
