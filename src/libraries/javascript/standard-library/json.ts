/** `JSON`, for the small, wholly known values that tests send in requests. */
import { listOf } from "../../../model/collections.js";
import type { Library } from "../../../model/library.js";
import type { Call, Machine } from "../../../model/machine.js";
import { constant, isInstanceOf, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { GLOBAL, OBJECT, plainObject } from "./objects.js";

const MAX_VALUES = 100;
const MAX_TEXT = 2000;

/** Undefined if some part is unknown. `null` is, since it also stands for `undefined`, which is left out. */
function textOf(machine: Machine, value: Value | undefined, budget: { left: number }): string | undefined {
  if (!value || budget.left-- <= 0) return undefined;
  if (value.kind === "constant") return value.value === null ? undefined : JSON.stringify(value.value);
  const parts: string[] = [];
  const add = (member: Value | undefined, label = ""): boolean => {
    const text = textOf(machine, member, budget);
    return text !== undefined && parts.push(label + text) > 0;
  };
  if (value.kind === "collection") {
    const contents = value.type === "list" ? machine.contentsOf(value) : undefined;
    return contents?.exact && contents.items.every((item) => add(item)) ? `[${parts.join()}]` : undefined;
  }
  if (!isInstanceOf(value, OBJECT)) return undefined;
  const { names, complete } = machine.ownNames(value);
  // An empty object may be one that unseen code fills.
  const isKnown = complete && names.length > 0;
  return isKnown && names.every((name) => add(machine.ownAttribute(value, name), `${JSON.stringify(name)}:`))
    ? `{${parts.join()}}`
    : undefined;
}

function stringify({ machine, first, positional, open }: Call): Value {
  const text = positional.length === 1 && !open ? textOf(machine, first, { left: MAX_VALUES }) : undefined;
  return text === undefined || text.length > MAX_TEXT ? UNKNOWN : constant(text);
}

export function valueOf(machine: Machine, data: unknown): Value {
  if (data === null || typeof data === "string" || typeof data === "number" || typeof data === "boolean")
    return constant(data);
  if (Array.isArray(data))
    return listOf(
      machine,
      data.map((item) => valueOf(machine, item)),
    );
  const entries = Object.entries(data ?? {}).map(([name, member]) => [name, valueOf(machine, member)] as const);
  return plainObject(machine, Object.fromEntries(entries));
}

export function parsedJson(machine: Machine, given: Value | undefined): Value {
  const text = stringOf(given);
  if (text === undefined || text.length > MAX_TEXT) return UNKNOWN;
  try {
    return valueOf(machine, JSON.parse(text));
  } catch {
    machine.mayReject();
    return UNKNOWN;
  }
}

export const json: Library = {
  name: "JSON",
  functions: {
    [`${GLOBAL}.JSON.stringify`]: { run: stringify },
    [`${GLOBAL}.JSON.parse`]: {
      run: ({ machine, first, positional }) => (positional.length === 1 ? parsedJson(machine, first) : UNKNOWN),
    },
  },
};
