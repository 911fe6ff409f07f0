/** Facts that stand for more, or for less, than what is written. */
import type { Clause, CollectionType, Expression } from "../../../model/facts.js";
import { spanOf, type Span } from "../../../model/location.js";
import { partsOf } from "../../../model/walk.js";

/** Taller expressions are flattened, so that whatever reads facts may recurse. */
export const MAX_HEIGHT = 150;

export function opaque({ start, end }: Span, parts: Expression[] = []): Expression {
  return { kind: "opaque", start, end, parts };
}

/** An array that has grown keeps room for more, and facts are kept for the whole run. */
export function trimmed<T>(items: T[]): T[] {
  return items.length === 0 ? items : items.slice();
}

/** Joins comparisons with `and`, as a balanced tree so that a long chain stays shallow. */
export function allOf(tests: Expression[]): Expression | undefined {
  if (tests.length <= 1) return tests[0];
  const middle = Math.ceil(tests.length / 2);
  const left = allOf(tests.slice(0, middle));
  const right = allOf(tests.slice(middle));
  return left && right && { kind: "logical", start: left.start, end: right.end, operator: "and", left, right };
}

/** `[*a for …]` and `{**a for …}` are one more loop, over the items of `a`. */
function unpacking(value: Expression): { key?: Expression; element: Expression; clause: Clause } {
  const span = spanOf(value);
  const element: Expression = { kind: "name", ...span, name: "%item" };
  if (value.kind === "spread") return { element, clause: { target: element, iterable: value.value, conditions: [] } };
  const key: Expression = { kind: "name", ...span, name: "%key" };
  const target: Expression = { kind: "sequence", ...span, type: "tuple", items: [key, element] };
  const callee: Expression = { kind: "attribute", ...span, object: value, name: "items" };
  return { key, element, clause: { target, iterable: { kind: "call", ...span, callee, args: [] }, conditions: [] } };
}

export function comprehension(
  { start, end }: Span,
  type: CollectionType | "generator",
  { key, value }: { key?: Expression; value: Expression },
  clauses: Clause[],
): Expression {
  const kind = "comprehension";
  if (key) return { kind, start, end, type, key, element: value, clauses };
  if (type !== "dict" && value.kind !== "spread") return { kind, start, end, type, element: value, clauses };
  const { clause, ...made } = unpacking(value);
  return { kind, start, end, type, ...made, clauses: [...clauses, clause] };
}

function isTallerThan(expression: Expression, height: number): boolean {
  if (expression.kind === "name" || expression.kind === "constant") return false;
  return partsOf(expression).some((part) => height === 0 || isTallerThan(part, height - 1));
}

/** Those that have a path of more than the greatest height below them. */
function tallPartsOf(root: Expression): Set<Expression> {
  const tall = new Set<Expression>();
  const parents = new Map<Expression, Expression | undefined>([[root, undefined]]);
  for (const each of parents.keys()) for (const part of partsOf(each)) parents.set(part, each);
  const heights = new Map<Expression | undefined, number>();
  for (const [each, parent] of [...parents].reverse()) {
    const height = heights.get(each) ?? 0;
    if (height > MAX_HEIGHT) tall.add(each);
    heights.set(parent, Math.max(heights.get(parent) ?? 0, height + 1));
  }
  return tall;
}

/** An expression that is too tall keeps only its short pieces, in order. */
export function flattened(root: Expression): Expression {
  if (!isTallerThan(root, MAX_HEIGHT)) return root;
  const tall = tallPartsOf(root);
  const parts: Expression[] = [];
  const pending = [root];
  for (let each; (each = pending.pop());) {
    if (each !== root && !tall.has(each)) parts.push(each);
    // Nothing in these is sure to be evaluated here.
    else if (each.kind !== "lambda" && each.kind !== "comprehension") {
      for (const part of partsOf(each).toReversed()) pending.push(part);
    }
  }
  return opaque(root, parts);
}
