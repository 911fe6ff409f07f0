/** The names that code spells out: of a property, or of a required module. */
import type * as ES from "oxc-parser";
import type { Expression } from "../../../model/facts.js";
import type { Span } from "../../../model/location.js";
import { literal, member, opaque } from "./build.js";
import type { Lowering } from "./context.js";

export interface Keyed {
  key: ES.PropertyKey;
  computed: boolean;
}

export interface Written extends Span {
  text: string;
}

/** A string, or a template with nothing put into it. */
export function stringIn(node: ES.Node | null | undefined): Written | undefined {
  const isPlainTemplate = node?.type === "TemplateLiteral" && node.expressions.length === 0;
  const text = isPlainTemplate ? node.quasis[0]?.value.cooked : node?.type === "Literal" && node.value;
  return node && typeof text === "string" ? { text, start: node.start, end: node.end } : undefined;
}

export function unchained(node: ES.Expression): ES.Expression {
  return node.type === "ChainExpression" ? node.expression : node;
}

/** The string in `require("x")`, unless `require` is something of the program's own. */
export function requiredBy(cx: Lowering, node: ES.Expression): Written | undefined {
  if (node.type !== "CallExpression" || node.callee.type !== "Identifier" || node.callee.name !== "require")
    return undefined;
  return cx.resolve("require") === "require" ? stringIn(node.arguments[0]) : undefined;
}

/** Of a key that is not computed, or of what a module exports. */
export function nameOf(key: ES.PropertyKey): string {
  if (key.type === "Identifier") return key.name;
  if (key.type === "PrivateIdentifier") return `#${key.name}`;
  return key.type === "Literal" ? String(key.value) : "";
}

export function lowerKey(cx: Lowering, { key, computed }: Keyed): Expression {
  return computed ? cx.expression(key) : literal(nameOf(key), key);
}

export function propertyOf(object: Expression, key: Expression, span: Span): Expression {
  return key.kind === "constant" && typeof key.value === "string"
    ? member(object, key.value, span)
    : { kind: "index", object, index: key, start: span.start, end: span.end };
}

/** A name in a type's place: `a.b.C`. */
export function lowerEntityName(cx: Lowering, name: ES.TSTypeName, usage: "metadata" | "export"): Expression {
  if (name.type === "Identifier") return cx.read(name.name, name, usage);
  if (name.type === "ThisExpression") return opaque([], name);
  return member(lowerEntityName(cx, name.left, usage), name.right.name, name);
}
