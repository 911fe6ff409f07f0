import type { ts } from "ts-morph";
import type { Expression } from "../../../model/facts.js";
import { INTRINSIC } from "../../../model/javascript/facts.js";
import type { Span } from "../../../model/location.js";
import { callOf, literal, member, named, opaque } from "./build.js";
import { lowerClassExpression } from "./classes.js";
import type { Lowering } from "./context.js";
import { lowerFunction } from "./functions.js";
import { lowerKey, propertyOf, requiredBy } from "./keys.js";
import { lowerAssignment } from "./patterns.js";

const LOGICAL: Record<string, "and" | "or" | "??" | undefined> = { "&&": "and", "||": "or", "??": "??" };

function lowerThis(cx: Lowering, span: Span): Expression {
  return named(cx.activation.thisName ?? "this", span);
}

function lowerAll(cx: Lowering, nodes: readonly ts.Expression[] | undefined): Expression[] {
  return nodes?.map((node) => cx.expression(node)) ?? [];
}

function lowerCall(cx: Lowering, node: ts.CallExpression, span: Span): Expression {
  const { SyntaxKind } = cx.ts;
  const { expression: callee } = node;
  if (callee.kind === SyntaxKind.SuperKeyword)
    return callOf(INTRINSIC.superCall, [lowerThis(cx, span), ...lowerAll(cx, node.arguments)], span);
  if (callee.kind === SyntaxKind.ImportKeyword) {
    cx.noteSpecifier(node.arguments[0], "dynamic");
    return callOf(INTRINSIC.dynamicImport, lowerAll(cx, node.arguments), span);
  }
  cx.noteSpecifier(requiredBy(cx, node), "require");
  return callOf(cx.expression(callee), lowerAll(cx, node.arguments), span);
}

function lowerObject(cx: Lowering, node: ts.ObjectLiteralExpression, span: Span): Expression {
  const { ts: syntax } = cx;
  const parts = node.properties.flatMap((property): Expression[] => {
    const at = cx.span(property);
    if (syntax.isSpreadAssignment(property)) return [literal(null, at), cx.expression(property.expression)];
    const key = lowerKey(cx, property.name);
    if (syntax.isPropertyAssignment(property)) return [key, cx.expression(property.initializer)];
    if (syntax.isShorthandPropertyAssignment(property)) return [key, cx.read(property.name.text, at)];
    const method = lowerFunction(cx, property);
    if (syntax.isMethodDeclaration(property)) return [key, method];
    return [key, callOf(syntax.isGetAccessorDeclaration(property) ? INTRINSIC.getter : INTRINSIC.setter, [method], at)];
  });
  return callOf(INTRINSIC.object, parts, span);
}

function lowerBinary(cx: Lowering, node: ts.BinaryExpression, span: Span): Expression {
  const { SyntaxKind, tokenToString } = cx.ts;
  const { kind } = node.operatorToken;
  if (kind === SyntaxKind.EqualsToken) return lowerAssignment(cx, node.left, cx.expression(node.right), span);
  const assigns = kind >= SyntaxKind.FirstCompoundAssignment && kind <= SyntaxKind.LastCompoundAssignment;
  const operator = tokenToString(kind)?.slice(0, assigns ? -1 : undefined) ?? "";
  const [left, right] = [cx.expression(node.left), cx.expression(node.right)];
  if (operator === ",") return callOf(INTRINSIC.last, [left, right], span);
  const logical = LOGICAL[operator];
  if (logical)
    return {
      kind: "logical",
      operator: logical,
      left,
      right: assigns ? lowerAssignment(cx, node.left, right, span) : right,
      ...span,
    };
  const value: Expression = { kind: "binary", operator, left, right, ...span };
  return assigns ? lowerAssignment(cx, node.left, value, span) : value;
}

function lowerUnary(cx: Lowering, node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression, span: Span): Expression {
  const operator = cx.ts.tokenToString(node.operator) ?? "";
  const operand = cx.expression(node.operand);
  if (operator === "++" || operator === "--") return lowerAssignment(cx, node.operand, opaque([operand], span), span);
  return { kind: "unary", operator: operator === "!" ? "not" : operator, operand, ...span };
}

function lowerTemplate(cx: Lowering, node: ts.TemplateExpression, span: Span): Expression {
  const parts = node.templateSpans.flatMap(({ expression, literal: text }) => [
    cx.expression(expression),
    literal(text.text, span),
  ]);
  return { kind: "template", parts: [literal(node.head.text, span), ...parts], ...span };
}

/** An element is not rendered here, but what it names and holds is evaluated. */
function lowerJsx(cx: Lowering, root: ts.Node, span: Span): Expression {
  const { ts: syntax } = cx;
  const parts: Expression[] = [];
  const visit = (node: ts.Node): void => {
    if (syntax.isJsxExpression(node) || syntax.isJsxSpreadAttribute(node)) {
      if (node.expression) parts.push(cx.expression(node.expression));
    } else if (syntax.isJsxOpeningLikeElement(node)) {
      const { tagName } = node;
      const isHtml =
        syntax.isJsxNamespacedName(tagName) || (syntax.isIdentifier(tagName) && /^[a-z]/.test(tagName.text));
      if (!isHtml) parts.push(cx.expression(tagName));
      visit(node.attributes);
    } else if (!syntax.isJsxClosingElement(node)) {
      syntax.forEachChild(node, visit);
    }
  };
  visit(root);
  return opaque(parts, span);
}

function lowerKeyword(cx: Lowering, node: ts.Expression, span: Span): Expression | undefined {
  const { SyntaxKind } = cx.ts;
  switch (node.kind) {
    case SyntaxKind.ThisKeyword:
      return lowerThis(cx, span);
    case SyntaxKind.TrueKeyword:
    case SyntaxKind.FalseKeyword:
      return literal(node.kind === SyntaxKind.TrueKeyword, span);
    case SyntaxKind.NullKeyword:
    case SyntaxKind.OmittedExpression:
      return literal(null, span);
    case SyntaxKind.SuperKeyword:
      return callOf(INTRINSIC.superObject, [lowerThis(cx, span)], span);
    default:
      return undefined;
  }
}

function lowerRareExpression(cx: Lowering, node: ts.Expression, span: Span): Expression {
  const { ts: syntax } = cx;
  if (syntax.isTypeOfExpression(node)) return callOf(INTRINSIC.typeOf, [cx.expression(node.expression)], span);
  if (syntax.isVoidExpression(node))
    return callOf(INTRINSIC.last, [cx.expression(node.expression), literal(null, span)], span);
  if (syntax.isDeleteExpression(node))
    return opaque([lowerAssignment(cx, node.expression, literal(null, span), span)], span);
  if (syntax.isClassExpression(node)) return lowerClassExpression(cx, node);
  if (syntax.isMetaProperty(node) && node.keywordToken === syntax.SyntaxKind.ImportKeyword)
    return named(INTRINSIC.importMeta, span);
  if (syntax.isRegularExpressionLiteral(node)) {
    const close = node.text.lastIndexOf("/");
    return callOf(
      INTRINSIC.regExp,
      [literal(node.text.slice(1, close), span), literal(node.text.slice(close + 1), span)],
      span,
    );
  }
  if (syntax.isTaggedTemplateExpression(node)) {
    const values = syntax.isTemplateExpression(node.template)
      ? node.template.templateSpans.map(({ expression }) => expression)
      : [];
    const strings: Expression = { kind: "sequence", type: "list", items: [opaque([], span)], ...span };
    return callOf(cx.expression(node.tag), [strings, ...lowerAll(cx, values)], span);
  }
  if (syntax.isYieldExpression(node)) {
    const value = node.expression && cx.expression(node.expression);
    return { kind: "yield", value: value && node.asteriskToken ? { kind: "spread", value, ...span } : value, ...span };
  }
  const isJsx = syntax.isJsxElement(node) || syntax.isJsxSelfClosingElement(node) || syntax.isJsxFragment(node);
  return isJsx ? lowerJsx(cx, node, span) : opaque([], span);
}

function chained(node: { questionDotToken?: ts.Node }, link: Expression): Expression {
  const isLink = link.kind === "attribute" || link.kind === "index" || link.kind === "call";
  return node.questionDotToken && isLink ? { ...link, isOptional: true } : link;
}

export function lowerExpression(cx: Lowering, node: ts.Expression): Expression {
  const { ts: syntax } = cx;
  const span = cx.span(node);
  const { start, end } = span;
  if (syntax.isIdentifier(node)) return node.text === "undefined" ? literal(null, span) : cx.read(node.text, span);
  if (syntax.isPropertyAccessExpression(node))
    return chained(node, member(cx.expression(node.expression), node.name.text, span));
  if (syntax.isCallExpression(node)) return chained(node, lowerCall(cx, node, span));
  if (syntax.isStringLiteralLike(node)) return literal(node.text, span);
  if (syntax.isNumericLiteral(node))
    return Number.isFinite(Number(node.text)) ? literal(Number(node.text), span) : opaque([], span);
  if (syntax.isObjectLiteralExpression(node)) return lowerObject(cx, node, span);
  if (syntax.isArrowFunction(node) || syntax.isFunctionExpression(node)) return lowerFunction(cx, node);
  if (syntax.isBinaryExpression(node)) return lowerBinary(cx, node, span);
  if (syntax.isAwaitExpression(node)) return { kind: "await", value: cx.expression(node.expression), start, end };
  if (syntax.isArrayLiteralExpression(node))
    return { kind: "sequence", type: "list", items: lowerAll(cx, node.elements), start, end };
  if (syntax.isSpreadElement(node)) return { kind: "spread", value: cx.expression(node.expression), start, end };
  if (syntax.isElementAccessExpression(node)) {
    const object = cx.expression(node.expression);
    return chained(node, propertyOf(object, cx.expression(node.argumentExpression), span));
  }
  if (syntax.isNewExpression(node)) {
    const call = callOf(cx.expression(node.expression), lowerAll(cx, node.arguments), span);
    return call.kind === "call" ? { ...call, isNew: true } : call;
  }
  if (syntax.isConditionalExpression(node)) {
    const [test, consequent, alternate] = [node.condition, node.whenTrue, node.whenFalse].map((part) =>
      cx.expression(part),
    );
    if (test && consequent && alternate) return { kind: "conditional", test, consequent, alternate, start, end };
  }
  if (syntax.isPrefixUnaryExpression(node) || syntax.isPostfixUnaryExpression(node)) return lowerUnary(cx, node, span);
  if (syntax.isTemplateExpression(node)) return lowerTemplate(cx, node, span);
  const isTransparent =
    syntax.isParenthesizedExpression(node) ||
    syntax.isAssertionExpression(node) ||
    syntax.isNonNullExpression(node) ||
    syntax.isSatisfiesExpression(node) ||
    syntax.isExpressionWithTypeArguments(node);
  return isTransparent
    ? cx.expression(node.expression)
    : (lowerKeyword(cx, node, span) ?? lowerRareExpression(cx, node, span));
}
