import { createRequire } from "node:module";
import { Language, Parser, type Tree } from "web-tree-sitter";

await Parser.init();
export const language = await Language.load(createRequire(import.meta.url).resolve("#python-grammar"));
export const parser = new Parser().setLanguage(language);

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
