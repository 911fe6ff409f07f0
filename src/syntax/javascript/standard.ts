/** Our parsers read more than standard JavaScript. Where a file may hold more, ESLint's default parser is asked. */
import { createRequire } from "node:module";
import type * as Espree from "espree";
import type { SyntaxProblem } from "../../model/facts.js";
import type { StandardErrors } from "../../model/javascript/facts.js";

const require = createRequire(import.meta.url);

function firstError(text: string, sourceType: "module" | "commonjs"): SyntaxProblem | undefined {
  try {
    (require("espree") as typeof Espree).parse(text, {
      ecmaVersion: "latest",
      sourceType,
      ecmaFeatures: { jsx: true },
    });
    return undefined;
  } catch (error) {
    const { message, index = 0 } = error as Error & { index?: number };
    return { message, start: index, end: index };
  }
}

/** Undefined if ESLint's default parser reads the file, which takes all but `.cjs` for a module. */
export function standardErrors(fileName: string, text: string): StandardErrors | undefined {
  const isScript = fileName.endsWith(".cjs");
  const asModule = firstError(text, isScript ? "commonjs" : "module");
  return asModule && { asModule, asScript: isScript ? asModule : firstError(text, "commonjs") };
}
