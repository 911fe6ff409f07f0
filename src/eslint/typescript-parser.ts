import { createRequire } from "node:module";
import type { Linter } from "eslint";
import { attempt } from "../model/attempt.js";

const PARSER = "@typescript-eslint/parser";

interface Options {
  filePath?: string;
  project?: unknown;
  projectService?: unknown;
}

interface Parser {
  parseForESLint(text: string, options?: unknown): Linter.ESLintParseResult;
}

const require = createRequire(import.meta.url);

/** Rules that use types work only on the TypeScript of their own install, which a linked copy of this package lacks. */
function parserFor({ filePath = "", project, projectService }: Options = {}): Parser {
  const projectsOwn = () => {
    const fromFile = createRequire(filePath);
    const fromBundle = attempt(() => createRequire(fromFile.resolve("typescript-eslint")));
    return (fromBundle ?? fromFile)(PARSER) as Parser;
  };
  return (project || projectService ? attempt(projectsOwn) : undefined) ?? (require(PARSER) as Parser);
}

function parseForESLint(text: string, options?: Options): Linter.ESLintParseResult {
  const parser = parserFor(options);
  try {
    return parser.parseForESLint(text, options);
  } catch {
    // It adds some of the type checker's errors to the parser's. A bundler may pass those, as `hermetic check` does.
    return parser.parseForESLint(text, { ...options, allowInvalidAST: true });
  }
}

/** typescript-eslint's parser, loaded with the first TypeScript file, so that other projects never pay for it. */
export const typescriptParser: Linter.Parser & Parser = {
  meta: {
    name: "typescript-eslint/parser",
    version: (require(`${PARSER}/package.json`) as { version: string }).version,
  },
  parseForESLint,
};
