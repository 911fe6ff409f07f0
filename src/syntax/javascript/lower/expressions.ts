import type * as ES from "oxc-parser";
import type { Expression } from "../../../model/facts.js";
import { INTRINSIC } from "../../../model/javascript/facts.js";
import type { Span } from "../../../model/location.js";
import { callOf, lambda, literal, logical, member, named, opaque, sequence, spread } from "./build.js";
import { lowerClassExpression } from "./classes.js";
import type { ExpressionNode, Lowering } from "./context.js";
import { lowerFunction, lowerMethod } from "./functions.js";
import { lowerJsx } from "./jsx.js";
import { lowerKey, nameOf, propertyOf, requiredBy, stringIn } from "./keys.js";
import { lowerAssignment } from "./patterns.js";

const LOGICAL = { "&&": "and", "||": "or", "??": "??" } as const;

type Literal = Extract<ES.Expression, { type: "Literal" }>;

function lowerAll(cx: Lowering, nodes: readonly ExpressionNode[]): Expression[] {
  return nodes.map((node) => cx.expression(node));
}

function chained(isOptional: boolean, link: Expression): Expression {
  if (isOptional && (link.kind === "attribute" || link.kind === "index" || link.kind === "call"))
    link.isOptional = true;
  return link;
}

function lowerLiteral(cx: Lowering, node: Literal): Expression {
  if ("regex" in node) {
    // The native parser does not look into it, and the engine has refused it.
    if (!node.value) cx.mayBeUnstandard = true;
    const flags = cx.text.slice(node.end - node.regex.flags.length, node.end);
    return callOf(INTRINSIC.regExp, [literal(node.regex.pattern, node), literal(flags, node)], node);
  }
  const { value } = node;
  return typeof value === "bigint" || value === Infinity ? opaque([], node) : literal(value, node);
}

function lowerCall(cx: Lowering, node: ES.CallExpression): Expression {
  if (node.callee.type === "Super")
    return callOf(INTRINSIC.superCall, [cx.receiver(node), ...lowerAll(cx, node.arguments)], node);
  cx.noteSpecifier(requiredBy(cx, node), "require");
  return chained(node.optional, callOf(cx.expression(node.callee), lowerAll(cx, node.arguments), node));
}

function lowerPropertyValue(cx: Lowering, property: ES.ObjectProperty | ES.ObjectMethodProperty): Expression {
  if (property.kind === "init" && !property.method) return cx.expression(property.value);
  const method = lambda(lowerMethod(cx, property));
  if (property.kind === "init") return method;
  return callOf(property.kind === "get" ? INTRINSIC.getter : INTRINSIC.setter, [method], property);
}

function lowerObject(cx: Lowering, node: ES.ObjectExpression): Expression {
  const parts: Expression[] = [];
  for (const property of node.properties) {
    if (property.type === "SpreadElement") parts.push(literal(null, property), cx.expression(property.argument));
    else parts.push(lowerKey(cx, property), lowerPropertyValue(cx, property));
  }
  return callOf(INTRINSIC.object, parts, node);
}

function lowerUpdate(cx: Lowering, node: ES.AssignmentExpression): Expression {
  const { left: target, start, end } = node;
  const operator = node.operator.slice(0, -1);
  const [left, right] = [cx.expression(target as ES.SimpleAssignmentTarget), cx.expression(node.right)];
  if (operator === "&&" || operator === "||" || operator === "??")
    return logical(LOGICAL[operator], left, lowerAssignment(cx, target, right, node), node);
  return lowerAssignment(cx, target, { kind: "binary", operator, left, right, start, end }, node);
}

/** The first `count` operands of a run of commas. */
function lowerCommas(cx: Lowering, node: ES.SequenceExpression, count: number, span: Span): Expression {
  const [before, last] = [node.expressions[count - 2], node.expressions[count - 1]];
  if (!before || !last) return opaque([], span);
  const left =
    count === 2
      ? cx.expression(before)
      : cx.nested(() => lowerCommas(cx, node, count - 1, { start: span.start, end: before.end }));
  return callOf(INTRINSIC.last, [left, cx.expression(last)], span);
}

function lowerUnary(cx: Lowering, node: ES.UnaryExpression): Expression {
  const { operator, argument, start, end } = node;
  if (operator === "delete") return opaque([lowerAssignment(cx, argument, literal(null, node), node)], node);
  const operand = cx.expression(argument);
  if (operator === "typeof") return callOf(INTRINSIC.typeOf, [operand], node);
  if (operator === "void") return callOf(INTRINSIC.last, [operand, literal(null, node)], node);
  return { kind: "unary", operator: operator === "!" ? "not" : operator, operand, start, end };
}

function lowerTemplate(cx: Lowering, node: ES.TemplateLiteral): Expression {
  const piece = (position: number): Expression => literal(node.quasis[position]?.value.cooked ?? "", node);
  if (node.expressions.length === 0) return piece(0);
  const parts = [piece(0)];
  node.expressions.forEach((expression, position) => parts.push(cx.expression(expression), piece(position + 1)));
  return { kind: "template", parts, start: node.start, end: node.end };
}

function lowerRareExpression(cx: Lowering, node: ExpressionNode): Expression {
  const { start, end } = node;
  switch (node.type) {
    case "ImportExpression":
      if (node.phase) cx.mayBeUnstandard = true;
      cx.noteSpecifier(stringIn(node.source), "dynamic");
      return callOf(
        INTRINSIC.dynamicImport,
        lowerAll(cx, node.options ? [node.source, node.options] : [node.source]),
        node,
      );
    case "UpdateExpression":
      return lowerAssignment(cx, node.argument, opaque([cx.expression(node.argument)], node), node);
    case "SequenceExpression":
      return lowerCommas(cx, node, node.expressions.length, node);
    case "Super":
      return callOf(INTRINSIC.superObject, [cx.receiver(node)], node);
    case "ClassExpression":
      return lowerClassExpression(cx, node);
    case "MetaProperty":
      if (node.meta.name !== "import") return opaque([], node);
      cx.readsImportMeta = true;
      return named(INTRINSIC.importMeta, node);
    case "TaggedTemplateExpression": {
      const strings = sequence("list", [opaque([], node)], node);
      return callOf(cx.expression(node.tag), [strings, ...lowerAll(cx, node.quasi.expressions)], node);
    }
    case "YieldExpression": {
      const value = node.argument ? cx.expression(node.argument) : undefined;
      return { kind: "yield", value: value && node.delegate ? spread(value, node) : value, start, end };
    }
    default:
      return opaque([], node);
  }
}

export function lowerExpression(cx: Lowering, node: ExpressionNode): Expression {
  const { start, end } = node;
  switch (node.type) {
    case "Identifier":
      return node.name === "undefined" ? literal(null, node) : cx.read(node.name, node);
    case "MemberExpression": {
      const object = cx.expression(node.object);
      const link = node.computed
        ? propertyOf(object, cx.expression(node.property), node)
        : member(object, nameOf(node.property), node);
      return chained(node.optional, link);
    }
    case "CallExpression":
      return lowerCall(cx, node);
    case "Literal":
      return lowerLiteral(cx, node);
    case "ObjectExpression":
      return lowerObject(cx, node);
    case "ArrowFunctionExpression":
    case "FunctionExpression":
      return lambda(lowerFunction(cx, node, node));
    case "ThisExpression":
      return cx.receiver(node);
    case "AwaitExpression":
      cx.noteAwait();
      return { kind: "await", value: cx.expression(node.argument), start, end };
    case "BinaryExpression": {
      const left = cx.expression(node.left);
      return { kind: "binary", operator: node.operator, left, right: cx.expression(node.right), start, end };
    }
    case "LogicalExpression":
      return logical(LOGICAL[node.operator], cx.expression(node.left), cx.expression(node.right), node);
    case "AssignmentExpression":
      if (node.operator !== "=") return lowerUpdate(cx, node);
      return lowerAssignment(cx, node.left, cx.expression(node.right), node);
    case "ArrayExpression": {
      const items = node.elements.map((element) => (element ? cx.expression(element) : literal(null, node)));
      return sequence("list", items, node);
    }
    case "UnaryExpression":
      return lowerUnary(cx, node);
    case "SpreadElement":
      return spread(cx.expression(node.argument), node);
    case "NewExpression": {
      const call = callOf(cx.expression(node.callee), lowerAll(cx, node.arguments), node);
      call.isNew = true;
      return call;
    }
    case "ConditionalExpression": {
      const test = cx.expression(node.test);
      const consequent = cx.expression(node.consequent);
      return { kind: "conditional", test, consequent, alternate: cx.expression(node.alternate), start, end };
    }
    case "TemplateLiteral":
      return lowerTemplate(cx, node);
    case "JSXElement":
    case "JSXFragment":
      return lowerJsx(cx, node);
    case "ChainExpression":
      return lowerExpression(cx, node.expression);
    case "ParenthesizedExpression":
    case "TSAsExpression":
    case "TSNonNullExpression":
    case "TSSatisfiesExpression":
    case "TSTypeAssertion":
    case "TSInstantiationExpression":
      return cx.expression(node.expression);
    default:
      return lowerRareExpression(cx, node);
  }
}
