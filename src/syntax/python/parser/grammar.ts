import type { Parser, Tree, TreeCursor } from "web-tree-sitter";
import { startParser } from "./runtime.js";

let started: ReturnType<typeof startParser> | undefined;

/** It starts on first use, so a run that parses no Python pays nothing for it. */
export function grammar(): ReturnType<typeof startParser> {
  return (started ??= startParser("#python-grammar"));
}

/** Trees live in WebAssembly memory, so each is freed as soon as it has been read. */
export function withTree<T>(input: Parameters<Parser["parse"]>[0], read: (tree: Tree) => T): T {
  const tree = grammar().parser.parse(input);
  if (!tree) throw new Error("The Python parser has no grammar.");
  try {
    return read(tree);
  } finally {
    tree.delete();
  }
}

export function withCursor<T>(tree: Tree, walk: (cursor: TreeCursor) => T): T {
  const cursor = tree.walk();
  try {
    return walk(cursor);
  } finally {
    cursor.delete();
  }
}
