import { createRequire } from "node:module";
import type { Linter } from "eslint";

interface Parser {
  parseForESLint(text: string, options?: unknown): Linter.ESLintParseResult;
}

const require = createRequire(import.meta.url);

function parseForESLint(text: string, options?: object): Linter.ESLintParseResult {
  const parser = require("@typescript-eslint/parser") as Parser;
  try {
    return parser.parseForESLint(text, options);
  } catch {
    // It adds some of the type checker's errors to the parser's. A bundler may pass those, as `hermetic check` does.
    return parser.parseForESLint(text, { ...options, allowInvalidAST: true });
  }
}

/** typescript-eslint's parser, loaded with the first TypeScript file, so that other projects never pay for it. */
export const typescriptParser: Linter.Parser = {
  meta: {
    name: "typescript-eslint/parser",
    version: (require("@typescript-eslint/parser/package.json") as { version: string }).version,
  },
  parseForESLint,
};
