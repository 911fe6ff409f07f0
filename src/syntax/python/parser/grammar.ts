import type { Parser, Tree } from "web-tree-sitter";
import { startParser } from "./runtime.js";

export const { language, parser } = startParser("#python-grammar");

/** Trees live in WebAssembly memory, so each is freed as soon as it has been read. */
export function withTree<T>(input: Parameters<Parser["parse"]>[0], read: (tree: Tree) => T): T {
  const tree = parser.parse(input);
  if (!tree) throw new Error("The Python parser has no grammar.");
  try {
    return read(tree);
  } finally {
    tree.delete();
  }
}
