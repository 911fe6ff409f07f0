/** An element is not rendered here, but what it names and holds is evaluated. */
import type * as ES from "oxc-parser";
import type { Expression } from "../../../model/facts.js";
import { member, opaque } from "./build.js";
import type { Lowering } from "./context.js";

function lowerTag(cx: Lowering, name: ES.JSXMemberExpressionObject): Expression {
  if (name.type === "JSXMemberExpression") return member(lowerTag(cx, name.object), name.property.name, name);
  return name.name === "this" ? cx.receiver(name) : cx.read(name.name, name);
}

function addParts(cx: Lowering, node: ES.JSXChild | ES.JSXAttributeValue | null, parts: Expression[]): void {
  if (!node || node.type === "JSXText" || node.type === "Literal") return;
  if (node.type === "JSXExpressionContainer" || node.type === "JSXSpreadChild") {
    if (node.expression.type !== "JSXEmptyExpression") parts.push(cx.expression(node.expression));
    return;
  }
  if (node.type === "JSXElement") {
    const { name, attributes } = node.openingElement;
    const isHtml = name.type === "JSXIdentifier" && name.name !== "this" && /^[a-z]/.test(name.name);
    if (!isHtml && name.type !== "JSXNamespacedName") parts.push(lowerTag(cx, name));
    for (const attribute of attributes) {
      if (attribute.type === "JSXAttribute") addParts(cx, attribute.value, parts);
      else parts.push(cx.expression(attribute.argument));
    }
  }
  for (const child of node.children) addParts(cx, child, parts);
}

export function lowerJsx(cx: Lowering, root: ES.JSXElement | ES.JSXFragment): Expression {
  const parts: Expression[] = [];
  addParts(cx, root, parts);
  return opaque(parts, root);
}
