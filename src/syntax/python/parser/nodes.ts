import type { Span } from "../../../model/location.js";
import type { Line } from "./skeleton.js";

/** A named node of the grammar, copied out of WebAssembly. Keywords and punctuation are left out. */
export interface SyntaxNode extends Span {
  type: string;
  children: SyntaxNode[];
  /** The length of the longest path down to a leaf. */
  height: number;
  /** In a block that is yet to be read, these stand in for the children. */
  lines: Line[] | undefined;
}

export function makeNode(type: string, start: number, end: number, children: SyntaxNode[] = []): SyntaxNode {
  let height = 0;
  for (const child of children) if (child.height >= height) height = child.height + 1;
  return { type, start, end, children, height, lines: undefined };
}
