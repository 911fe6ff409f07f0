import { createRequire } from "node:module";
import type { Linter } from "eslint";

interface Parser {
  parseForESLint(text: string, options?: unknown): Linter.ESLintParseResult;
}

const require = createRequire(import.meta.url);

/** typescript-eslint's parser, loaded with the first TypeScript file, so that other projects never pay for it. */
export const typescriptParser: Linter.Parser = {
  meta: {
    name: "typescript-eslint/parser",
    version: (require("@typescript-eslint/parser/package.json") as { version: string }).version,
  },
  parseForESLint: (text: string, options?: unknown) =>
    (require("@typescript-eslint/parser") as Parser).parseForESLint(text, options),
};
