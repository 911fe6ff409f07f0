/** Better Auth. From 1.4.9 it asks for its trusted origins as it is made, with no request. */
import { each, type Behaviour, type Library } from "../../model/library.js";
import { fieldOf } from "../../model/machine.js";
import { functionBehind, UNKNOWN } from "../../model/values.js";

const ASKS_AT_ONCE = [1, 4, 9];

function asksAtOnce(version: readonly number[]): boolean {
  const differences = ASKS_AT_ONCE.map((part, position) => (version[position] ?? 0) - part);
  return (differences.find((difference) => difference !== 0) ?? 0) >= 0;
}

const MAKES_AUTH: Behaviour = {
  run({ machine, first: options }) {
    const origins = fieldOf(machine, options, "trustedOrigins");
    if (origins && functionBehind(origins) && asksAtOnce(machine.environment.versionOf("better-auth") ?? []))
      machine.call(origins);
    return UNKNOWN;
  },
};

export const betterAuth: Library = {
  name: "Better Auth",
  functions: each("better-auth.betterAuth better-auth/minimal.betterAuth", MAKES_AUTH),
};
