/** What the two languages' comparisons have in common. */
import { agreed, fromTruth, negated, numberOf, optionsOf, type Value } from "../model/values.js";

/** Undefined if it cannot be decided. */
export type Comparison = (left: Value, right: Value) => boolean | undefined;

export function not(comparison: Comparison): Comparison {
  return (left, right) => negated(comparison(left, right));
}

function ordering(holds: (left: number, right: number) => boolean): Comparison {
  return (left, right) => {
    const [a, b] = [numberOf(left), numberOf(right)];
    return a === undefined || b === undefined ? undefined : holds(a, b);
  };
}

export const ORDERINGS: Record<string, Comparison> = {
  "<": ordering((a, b) => a < b),
  "<=": ordering((a, b) => a <= b),
  ">": ordering((a, b) => a > b),
  ">=": ordering((a, b) => a >= b),
};

/** Known only if every pair of alternatives gives the same answer. */
export function compare(comparison: Comparison, left: Value, right: Value): Value {
  if (left.kind !== "union" && right.kind !== "union") return fromTruth(comparison(left, right));
  return fromTruth(agreed(optionsOf(left).flatMap((one) => optionsOf(right).map((other) => comparison(one, other)))));
}
