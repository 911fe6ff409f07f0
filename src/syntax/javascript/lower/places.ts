/** Where things are in the text, when that is not the span of their node. */
import type * as ES from "oxc-parser";
import type { Span } from "../../../model/location.js";

/** A node's span may leave out the decorators before it. */
export function withDecorators(node: Span & { decorators?: ES.Decorator[] }, outer: Span = node): Span {
  return { start: Math.min(outer.start, node.decorators?.[0]?.start ?? outer.start), end: outer.end };
}

/** A name or a pattern, without its type and any `?`. */
export function bindingSpan(text: string, node: ES.BindingIdentifier | ES.ObjectPattern | ES.ArrayPattern): Span {
  const { start, typeAnnotation } = node;
  if (!typeAnnotation && text[node.end - 1] !== "?") return node;
  if (node.type === "Identifier") return { start, end: start + node.name.length };
  const closer = node.type === "ObjectPattern" ? "}" : "]";
  return { start, end: text.lastIndexOf(closer, (typeAnnotation?.start ?? node.end) - 1) + 1 };
}

/** A key, with its brackets if it is computed. */
export function keySpan(text: string, { key, computed }: { key: Span; computed: boolean }): Span {
  return computed ? { start: text.lastIndexOf("[", key.start - 1), end: text.indexOf("]", key.end) + 1 } : key;
}
