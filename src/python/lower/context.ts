import type { Expression } from "../../model/facts.js";
import type { Span } from "../../model/location.js";
import type { Skeleton } from "../syntax/skeleton.js";

/** The state of lowering one file. */
export interface Context extends Skeleton {
  /** Whether the function being lowered has yielded so far. */
  yields: boolean;
}

const NOT_ASCII = /[\u0080-\uFFFF]/;

export function nameOf({ text }: Context, { start, end }: Span): string {
  const name = text.slice(start, end);
  return NOT_ASCII.test(name) ? name.normalize("NFKC") : name;
}

/** Where a node starts, counting a `*` that the skeleton lacks. */
export function startOf(context: Context, node: Span): number {
  return context.stars.get(node.start) ?? node.start;
}

/** The keywords and punctuation between two offsets. */
export function tokensBetween({ code }: Context, start: number, end: number): string {
  const tokens = code.slice(start, end).trim();
  return tokens.length > 3 ? tokens.replace(/ +/g, " ") : tokens;
}

export function opaque({ start, end }: Span, parts: Expression[] = []): Expression {
  return { kind: "opaque", start, end, parts };
}

/** Reports a mistake that the grammar lets through. */
export function reject(context: Context, message: string, { start, end }: Span): void {
  context.problems.push({ message, start, end });
}
