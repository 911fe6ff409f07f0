import type { Linter } from "eslint";
import { attempt } from "../model/attempt.js";
import { splitComponent } from "../syntax/javascript/components.js";
import { typescriptParser } from "../eslint/typescript-parser.js";
import { emptyProgram } from "./screening.js";

function commentsOf(filePath: string, text: string): unknown[] {
  const { script, language } = splitComponent(filePath, text);
  const options = { filePath: language === "ts" ? "script.ts" : "script.tsx" };
  return attempt(() => typescriptParser.parseForESLint(script, options).ast.comments) ?? [];
}

/** Makes ESLint take Vue's and Svelte's files with no parser of the user's. Directives need only the comments. */
export const PARSE_COMPONENTS: Linter.Config = {
  files: ["**/*.vue", "**/*.svelte"],
  languageOptions: {
    parser: {
      meta: { name: "hermetic/components" },
      parse: (text: string, { filePath }: { filePath: string }) => ({
        ...emptyProgram(text),
        comments: commentsOf(filePath, text),
      }),
    },
  },
};
