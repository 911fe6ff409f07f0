import type { Expression } from "../../../model/facts.js";
import type { Span } from "../../../model/location.js";
import type { SyntaxNode } from "../parser/nodes.js";
import type { Line, Skeleton } from "../parser/skeleton.js";

/** The state of lowering one file. */
export interface Context extends Skeleton {
  /** Whether the function being lowered has yielded so far. */
  yields: boolean;
  /** The statements of a block that the tree leaves out. */
  readBlock(lines: Line[]): SyntaxNode[];
}

const NOT_ASCII = /[\u0080-\uFFFF]/;

function normalize(name: string): string {
  return NOT_ASCII.test(name) ? name.normalize("NFKC") : name;
}

/** An identifier in a skeleton may be a whole dotted name. */
export function dottedNameOf({ text }: Context, { start, end }: Span): string {
  return normalize(text.slice(start, end));
}

/** An identifier where Python allows no dots. */
export function nameOf(context: Context, span: Span): string {
  const name = dottedNameOf(context, span);
  if (/^[^.(]+\./.test(name)) {
    const dot = context.text.indexOf(".", span.start);
    reject(context, "invalid syntax: unexpected '.'", { start: dot, end: dot + 1 });
  }
  return name;
}

/** An identifier as a name, or as a chain of attributes. */
export function lowerIdentifier({ text }: Context, { start, end }: Span): Expression {
  let chain: Expression | undefined;
  for (let from = start, to = start; ; to++) {
    if (to < end && text[to] !== ".") continue;
    const name = normalize(text.slice(from, to));
    chain = chain ? { kind: "attribute", start, end: to, object: chain, name } : { kind: "name", start, end: to, name };
    if (to >= end) return chain;
    from = to + 1;
  }
}

/** Where a node starts, counting a `*` that the skeleton lacks. */
export function startOf(context: Context, node: Span): number {
  return context.stars.get(node.start) ?? node.start;
}

/** The keywords and punctuation between two offsets. */
export function tokensBetween({ code }: Context, start: number, end: number): string {
  const tokens = code.slice(start, end).trim();
  const swapped = tokens.startsWith("&") ? "^" : tokens.startsWith("^") ? "&" : undefined;
  if (swapped) return swapped + tokens.slice(1);
  return tokens.length > 3 ? tokens.replace(/ +/g, " ") : tokens;
}

export function opaque({ start, end }: Span, parts: Expression[] = []): Expression {
  return { kind: "opaque", start, end, parts };
}

/** Reports a mistake that the grammar lets through. */
export function reject(context: Context, message: string, { start, end }: Span): void {
  context.problems.push({ message, start, end });
}
