import type { Expression } from "../../../model/facts.js";
import type { SyntaxNode } from "../parser/nodes.js";
import { opaque, tokensBetween, type Context } from "./context.js";

/** Joins comparisons with `and`, as a balanced tree so that a long chain stays shallow. */
function allOf(tests: Expression[]): Expression | undefined {
  if (tests.length <= 1) return tests[0];
  const middle = Math.ceil(tests.length / 2);
  const left = allOf(tests.slice(0, middle));
  const right = allOf(tests.slice(middle));
  return left && right && { kind: "logical", start: left.start, end: right.end, operator: "and", left, right };
}

/** Arithmetic and comparisons. `operands` are the node's children, lowered. */
export function lowerOperation(context: Context, node: SyntaxNode, operands: Expression[]): Expression {
  const operations: Expression[] = [];
  for (let index = 1; index < operands.length; index++) {
    const [before, after] = [node.children[index - 1], node.children[index]];
    const [left, right] = [operands[index - 1], operands[index]];
    if (!before || !after || !left || !right) break;
    const operator = tokensBetween(context, before.end, after.start);
    operations.push({ kind: "binary", start: before.start, end: after.end, operator, left, right });
  }
  return allOf(operations) ?? opaque(node, operands);
}

/** `lower:upper:step`, of which any may be absent. `bounds` are the node's children, lowered. */
export function lowerSlice(context: Context, node: SyntaxNode, bounds: Expression[]): Expression {
  const slice: Expression = { kind: "slice", start: node.start, end: node.end };
  let colons = 0;
  let position = node.start;
  for (const [index, child] of node.children.entries()) {
    colons += tokensBetween(context, position, child.start).split(":").length - 1;
    position = child.end;
    slice[colons === 0 ? "lower" : colons === 1 ? "upper" : "step"] = bounds[index];
  }
  return slice;
}

/** `parts` are the node's children, lowered. */
export function lowerConditional(node: SyntaxNode, parts: Expression[]): Expression {
  const { start, end } = node;
  const [consequent, test, alternate] = parts;
  if (!consequent || !test || !alternate) return opaque(node, parts);
  if (consequent.kind !== "bind" || consequent.start !== start) {
    return { kind: "conditional", start, end, test, consequent, alternate };
  }
  // The grammar reads `x := a if b else c` as `(x := a) if b else c`.
  const { value } = consequent;
  const valueStart = node.children[0]?.children[1]?.start ?? value.start;
  return {
    ...consequent,
    end,
    value: { kind: "conditional", start: valueStart, end, test, consequent: value, alternate },
  };
}

export function lowerAwait({ start, end, children: [operand] }: SyntaxNode, value: Expression): Expression {
  if (operand?.type !== "binary_operator" || value.kind !== "binary") return { kind: "await", start, end, value };
  // The grammar reads `await a ** b` as `await (a ** b)`.
  const left: Expression = { kind: "await", start, end: operand.children[0]?.end ?? end, value: value.left };
  return { ...value, start, left };
}
