import { isA } from "../../model/machine.js";
import { isNone, isSame, isType, nameOf, stringOf, UNKNOWN, type Value } from "../../model/values.js";
import { compare, not, ORDERINGS, type Comparison } from "../comparisons.js";
import { knowledge } from "./knowledge.js";
import type { JavaScriptRun } from "./run.js";

type Test = (left: Value, right: Value, run: JavaScriptRun) => boolean | undefined;

export function truth(value: Value): boolean | undefined {
  if (value.kind === "constant") return Boolean(value.value);
  return knowledge.isKnown(value) ? true : undefined;
}

export function format(value: Value): string | undefined {
  return value.kind === "constant" && value.value !== null ? String(value.value) : undefined;
}

const isIdentical: Comparison = (left, right) => {
  if (!knowledge.isKnown(left) || !knowledge.isKnown(right)) return undefined;
  if (isSame(left, right)) return true;
  return left.kind === "constant" ||
    right.kind === "constant" ||
    (left.kind === "instance" && right.kind === "instance")
    ? false
    : undefined;
};

const isLooselyEqual: Comparison = (left, right) => {
  const coerces = left.kind === "constant" && right.kind === "constant" && typeof left.value !== typeof right.value;
  return coerces && !isNone(left) && !isNone(right) ? undefined : isIdentical(left, right);
};

const isInstance: Test = (value, type, run) => {
  if (value.kind === "constant") return false;
  const name = isType(type) ? nameOf(type) : undefined;
  if (name === undefined || (value.kind !== "instance" && value.kind !== "collection")) return undefined;
  if (isA(run, value, name)) return true;
  return type.kind === "class" && !run.hasUnknownAncestor(value) ? false : undefined;
};

const hasProperty: Test = (key, object, run) => {
  const name = stringOf(key);
  const value = name !== undefined && object.kind === "instance" ? run.attribute(object, name) : UNKNOWN;
  return value.kind === "unknown" || value.kind === "union" ? undefined : !isNone(value);
};

const TESTS: Record<string, Test | undefined> = {
  "===": isIdentical,
  "!==": not(isIdentical),
  "==": isLooselyEqual,
  "!=": not(isLooselyEqual),
  ...ORDERINGS,
  instanceof: isInstance,
  in: hasProperty,
};

export function binary(run: JavaScriptRun, operator: string, left: Value, right: Value): Value {
  const test = TESTS[operator];
  if (test) return compare((one, other) => test(one, other, run), left, right);
  const [first, second] = [format(left), format(right)];
  const joins = operator === "+" && (stringOf(left) ?? stringOf(right)) !== undefined;
  return joins ? run.joinTexts([first, second]) : UNKNOWN;
}
