/** The names that code spells out: of a property, or of a required module. */
import type { ts } from "ts-morph";
import type { Expression } from "../../../model/facts.js";
import type { Span } from "../../../model/location.js";
import { literal, member } from "./build.js";
import type { Lowering } from "./context.js";

/** The string in `require("x")`, unless `require` is something of the program's own. */
export function requiredBy(cx: Lowering, node: ts.Expression): ts.StringLiteralLike | undefined {
  const { ts: syntax } = cx;
  if (!syntax.isCallExpression(node) || !syntax.isIdentifier(node.expression) || node.expression.text !== "require")
    return undefined;
  const [specifier] = node.arguments;
  return specifier && syntax.isStringLiteralLike(specifier) && cx.resolve("require") === "require"
    ? specifier
    : undefined;
}

export function lowerKey(cx: Lowering, name: ts.PropertyName): Expression {
  return cx.ts.isComputedPropertyName(name) ? cx.expression(name.expression) : literal(name.text, cx.span(name));
}

export function propertyOf(object: Expression, key: Expression, span: Span): Expression {
  return key.kind === "constant" && typeof key.value === "string"
    ? member(object, key.value, span)
    : { kind: "index", object, index: key, ...span };
}

/** A name in a type's place: `a.b.C`. */
export function lowerEntityName(cx: Lowering, name: ts.EntityName, usage: "metadata" | "export"): Expression {
  if (cx.ts.isIdentifier(name)) return cx.read(name.text, cx.span(name), usage);
  return member(lowerEntityName(cx, name.left, usage), name.right.text, cx.span(name));
}
