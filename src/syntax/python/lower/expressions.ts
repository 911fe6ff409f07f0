import type { Argument, Clause, CollectionType, Expression, ExpressionOf, Parameter } from "../../../model/facts.js";
import { spanOf, type Span } from "../../../model/location.js";
import type { SyntaxNode } from "../parser/nodes.js";
import { stringAt } from "../parser/strings.js";
import { isDigit } from "../parser/words.js";
import { lowerIdentifier, nameOf, opaque, reject, startOf, tokensBetween, type Context } from "./context.js";
import { lowerNumber, lowerString } from "./literals.js";
import { lowerAwait, lowerConditional, lowerOperation, lowerSlice } from "./operators.js";

/** Taller expressions are flattened, so that whatever reads facts may recurse. */
const MAX_HEIGHT = 150;

/** The child is absent only in a tree with errors. */
export function lowerChild(context: Context, node: SyntaxNode, index: number): Expression {
  const child = node.children[index];
  return child ? lowerExpression(context, child) : opaque(node);
}

/** An expression in a place where it may be starred. */
function lowerItem(context: Context, node: SyntaxNode): Expression {
  const value = lowerExpression(context, node);
  const start = context.stars.get(node.start);
  if (start === undefined || value.start === start) return value;
  return { kind: "spread", start, end: node.end, value };
}

function lowerItems(context: Context, nodes: SyntaxNode[]): Expression[] {
  return nodes.map((node) => lowerItem(context, node));
}

function lowerAll(context: Context, nodes: SyntaxNode[]): Expression[] {
  return nodes.map((node) => lowerExpression(context, node));
}

/** Expressions with commas and no brackets of their own, which end before `end`: one expression, or a tuple. */
export function lowerBareTuple(context: Context, nodes: SyntaxNode[], end: number): Expression {
  const items = lowerItems(context, nodes);
  const [first, last] = [nodes[0], nodes.at(-1)];
  if (!first || !last || !items[0]) return opaque({ start: end, end });
  const comma = context.code.slice(last.end, end).search(/(?<=^ *),/);
  if (items.length === 1 && comma < 0 && items[0].kind !== "spread") return items[0];
  return { kind: "sequence", start: startOf(context, first), end: last.end + comma + 1, type: "tuple", items };
}

function lowerArgument(context: Context, node: SyntaxNode): Argument {
  const { start, end, children } = node;
  if (node.type === "keyword_argument") {
    return { start, end, value: lowerChild(context, node, 1), name: nameOf(context, children[0] ?? node) };
  }
  if (node.type === "dictionary_splat") return { start, end, value: lowerChild(context, node, 0), spread: "entries" };
  const value = lowerExpression(context, node);
  const star = context.stars.get(start);
  return star === undefined ? { start, end, value } : { start: star, end, value, spread: "items" };
}

export function lowerArguments(context: Context, nodes: SyntaxNode[]): Argument[] {
  let followsKeyword = false;
  return nodes.map((node) => {
    const argument = lowerArgument(context, node);
    if (argument.name !== undefined || argument.spread === "entries") followsKeyword = true;
    else if (followsKeyword && !argument.spread) reject(context, "positional argument follows keyword argument", node);
    return argument;
  });
}

function lowerParameter(context: Context, node: SyntaxNode, followsStar: boolean): Parameter {
  const hasParts = node.type.endsWith("_parameter");
  const [target = node, ...parts] = hasParts ? node.children : [];
  const start = startOf(context, node);
  const parameter: Parameter = { start, end: node.end, name: "", role: followsStar ? "keywordOnly" : "positional" };
  if (start < node.start) parameter.role = "rest";
  if (target.type === "dictionary_splat_pattern") parameter.role = "restKeywords";
  parameter.name = nameOf(context, parameter.role === "restKeywords" ? (target.children[0] ?? target) : target);
  for (const part of parts) parameter[part.type === "type" ? "annotation" : "default"] = lowerItem(context, part);
  return parameter;
}

export function lowerParameters(context: Context, list: SyntaxNode | undefined): Parameter[] {
  const parameters: Parameter[] = [];
  let followsStar = false;
  for (const node of list?.children ?? []) {
    if (node.type === "keyword_separator") followsStar = true;
    else if (node.type !== "positional_separator") {
      const parameter = lowerParameter(context, node, followsStar);
      if (parameter.role === "rest") followsStar = true;
      if (parameter.role === "positional" && !parameter.default && parameters.at(-1)?.default) {
        reject(context, "parameter without a default follows parameter with a default", node);
      }
      parameters.push(parameter);
    }
  }
  return parameters;
}

/** Lowers a function's body, and tells whether it yields. */
export function inFunction<Body>(context: Context, lowerBody: () => Body): { body: Body; isGenerator: boolean } {
  const outer = context.yields;
  context.yields = false;
  const lowered = { body: lowerBody(), isGenerator: context.yields };
  context.yields = outer;
  return lowered;
}

function lowerLambda(context: Context, node: SyntaxNode): Expression {
  const { start, end, children } = node;
  const parameters = lowerParameters(context, children.length > 1 ? children[0] : undefined);
  const { body: value, isGenerator } = inFunction(context, () => lowerChild(context, node, children.length - 1));
  return {
    kind: "lambda",
    start,
    end,
    definition: {
      start,
      end,
      name: "<lambda>",
      nameSpan: { start, end: start + "lambda".length },
      decorators: [],
      parameters,
      body: [{ kind: "return", start: value.start, end: value.end, value }],
      isAsync: false,
      isGenerator,
    },
  };
}

function lowerComprehension(context: Context, node: SyntaxNode, type: CollectionType | "generator"): Expression {
  const { start, end } = node;
  const [head = node, ...rest] = node.children;
  const clauses: Clause[] = [];
  for (const clause of rest) {
    const first = lowerChild(context, clause, 0);
    if (clause.type === "if_clause") clauses.at(-1)?.conditions.push(first);
    else {
      const iterable = lowerBareTuple(context, clause.children.slice(1), clause.end);
      clauses.push({ target: first, iterable, conditions: [] });
    }
  }
  const { key, value } = type === "dict" ? lowerEntry(context, head) : { value: lowerItem(context, head) };
  const whole = { kind: "comprehension", start, end, type } as const;
  if (key) return { ...whole, key, element: value, clauses };
  if (type !== "dict" && value.kind !== "spread") return { ...whole, element: value, clauses };
  const { clause, ...made } = unpacking(value);
  return { ...whole, ...made, clauses: [...clauses, clause] };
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

function lowerEntry(context: Context, node: SyntaxNode): ExpressionOf<"mapping">["entries"][number] {
  if (node.type === "pair" && context.text.startsWith("**", node.start)) return { value: lowerChild(context, node, 1) };
  const first = lowerChild(context, node, 0);
  return node.type === "pair" ? { key: first, value: lowerChild(context, node, 1) } : { value: first };
}

/** In a skeleton, these may be strings. */
function lowerBraces(context: Context, node: SyntaxNode): Expression {
  const { start, end, children } = node;
  const literal = stringAt(context, start);
  if (node.type === "set_comprehension") {
    const comprehension = lowerComprehension(context, node, literal ? "generator" : "set");
    return literal ? opaque(node, [comprehension]) : comprehension;
  }
  if (literal) return lowerString(context, literal, lowerItems(context, children));
  if (node.type === "set") return { kind: "sequence", start, end, type: "set", items: lowerItems(context, children) };
  return { kind: "mapping", start, end, entries: children.map((child) => lowerEntry(context, child)) };
}

function lowerYield(context: Context, node: SyntaxNode): Expression {
  const { start, end } = node;
  const [child] = node.children;
  context.yields = true;
  if (!child) return { kind: "yield", start, end };
  const value = lowerExpression(context, child);
  const delegates = tokensBetween(context, start, child.start).endsWith("from");
  return { kind: "yield", start, end, value: delegates ? { kind: "spread", start: child.start, end, value } : value };
}

/** Keeps the short pieces of an expression that is too tall, in order. */
function flatten(context: Context, root: SyntaxNode): Expression {
  const parts: Expression[] = [];
  const pending = [root];
  for (let node; (node = pending.pop());) {
    if (node.type === "yield") context.yields = true;
    if (node.height <= MAX_HEIGHT) parts.push(lowerExpression(context, node));
    // Nothing in these is sure to be evaluated here.
    else if (node.type === "lambda" || node.type.endsWith("_comprehension") || node.type === "generator_expression")
      continue;
    else {
      const namesSomething = node.type === "attribute" ? 1 : node.type === "keyword_argument" ? 0 : -1;
      for (const child of node.children.filter((_, index) => index !== namesSomething).reverse()) pending.push(child);
    }
  }
  return opaque(root, parts);
}

function lowerIndex(context: Context, node: SyntaxNode, subscripts: SyntaxNode[]): Expression {
  const { start, end } = node;
  return {
    kind: "index",
    start,
    end,
    object: lowerChild(context, node, 0),
    index: lowerBareTuple(context, subscripts, end),
  };
}

function constant({ start, end }: Span, value: boolean | null): Expression {
  return { kind: "constant", start, end, value };
}

export function lowerExpression(context: Context, node: SyntaxNode): Expression {
  if (node.height > MAX_HEIGHT) return flatten(context, node);
  const { start, end, children } = node;
  switch (node.type) {
    case "identifier":
      return lowerIdentifier(context, node);
    case "attribute":
    case "member_type": {
      const name = nameOf(context, children[1] ?? { start: end, end });
      return { kind: "attribute", start, end, object: lowerChild(context, node, 0), name };
    }
    case "call": {
      const list = children[1];
      const callee = lowerChild(context, node, 0);
      const args = lowerArguments(context, list?.type === "argument_list" ? list.children : children.slice(1));
      return { kind: "call", start, end, callee, args };
    }
    case "dictionary":
    case "set":
    case "set_comprehension":
      return lowerBraces(context, node);
    case "integer":
      return isDigit(context.text.charCodeAt(start))
        ? lowerNumber(context, node, true)
        : lowerIdentifier(context, node);
    case "float":
      return lowerNumber(context, node, false);
    case "true":
    case "false":
      return constant(node, node.type === "true");
    case "none":
      return constant(node, null);
    case "subscript":
      return lowerIndex(context, node, children.slice(1));
    case "generic_type":
      return lowerIndex(context, node, children[1]?.children ?? []);
    case "list":
    case "list_pattern":
      return { kind: "sequence", start, end, type: "list", items: lowerItems(context, children) };
    case "tuple":
    case "tuple_pattern":
      // The grammar takes the target `(a)` for a tuple.
      if (children.length === 1 && tokensBetween(context, children[0]?.end ?? end, end) === ")") {
        return lowerChild(context, node, 0);
      }
      return { kind: "sequence", start, end, type: "tuple", items: lowerItems(context, children) };
    case "expression_list":
    case "pattern_list":
      return {
        kind: "sequence",
        start: startOf(context, node),
        end,
        type: "tuple",
        items: lowerItems(context, children),
      };
    case "parenthesized_expression":
      return context.text[start] === "`" ? opaque(node, lowerAll(context, children)) : lowerChild(context, node, 0);
    case "type":
    case "as_pattern_target":
      return lowerChild(context, node, 0);
    case "binary_operator":
    case "comparison_operator":
    case "union_type":
      return lowerOperation(context, node, lowerAll(context, children));
    case "boolean_operator": {
      const operator =
        tokensBetween(context, children[0]?.end ?? start, children[1]?.start ?? end) === "or" ? "or" : "and";
      const [left, right] = [lowerChild(context, node, 0), lowerChild(context, node, 1)];
      return { kind: "logical", start, end, operator, left, right };
    }
    case "not_operator":
      return { kind: "unary", start, end, operator: "not", operand: lowerChild(context, node, 0) };
    case "unary_operator":
      return { kind: "unary", start, end, operator: context.code.charAt(start), operand: lowerChild(context, node, 0) };
    case "slice":
    case "constrained_type":
      return lowerSlice(context, node, lowerAll(context, children));
    case "conditional_expression":
      return lowerConditional(node, lowerAll(context, children));
    case "lambda":
      return lowerLambda(context, node);
    case "list_comprehension":
      return lowerComprehension(context, node, "list");
    case "dictionary_comprehension":
      return lowerComprehension(context, node, "dict");
    case "generator_expression":
      return lowerComprehension(context, node, "generator");
    case "await":
      return lowerAwait(node, lowerChild(context, node, 0));
    case "yield":
      return lowerYield(context, node);
    case "named_expression":
      return { kind: "bind", start, end, target: lowerChild(context, node, 0), value: lowerChild(context, node, 1) };
    case "list_splat":
    case "list_splat_pattern":
      return { kind: "spread", start, end, value: lowerChild(context, node, 0) };
    case "keyword_argument":
      return lowerChild(context, node, 1);
    case "as_pattern": {
      const keyword = context.code.indexOf("as", children[0]?.end);
      reject(context, "invalid syntax: unexpected 'as'", { start: keyword, end: keyword + "as".length });
      return lowerChild(context, node, 0);
    }
    default:
      return opaque(node, lowerAll(context, children));
  }
}
