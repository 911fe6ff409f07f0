/** Methods whose name alone says what they do with a callback, whatever they are called on. */
import { ANYTHING, UNKNOWN, type Value } from "../../model/values.js";
import { native } from "../../model/wrappers.js";
import { mapItems } from "./standard-library/arrays.js";
import { continueWith } from "./standard-library/promises.js";

const continues = native("then", ({ machine, first }) => continueWith(machine, first, UNKNOWN));
const visitsItems = native("forEach", ({ machine, first }) =>
  machine.newCollection("list", mapItems(machine, ANYTHING, first)),
);

const MEMBERS = new Map([
  ["then", continues],
  ["finally", continues],
  ["forEach", visitsItems],
  ["map", visitsItems],
]);

export function unknownMember(name: string): Value | undefined {
  return MEMBERS.get(name);
}
