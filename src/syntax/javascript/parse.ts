import type { ts } from "ts-morph";
import type { SyntaxProblem } from "../../model/facts.js";
import type { JavaScriptFacts } from "../../model/javascript/facts.js";
import { compiler } from "./compiler.js";
import { Lowering, MAX_NESTING } from "./lower/context.js";
import { lowerExpression } from "./lower/expressions.js";
import { lowerModule } from "./lower/modules.js";
import { lowerStatements } from "./lower/statements.js";

export function emptyFacts(message?: string): JavaScriptFacts {
  const facts = { body: [], comments: [], specifiers: [], imports: [], exports: [], declarations: [], isModule: false };
  return message === undefined ? facts : { ...facts, syntaxError: { message, isLimit: true, start: 0, end: 0 } };
}

function firstSyntaxError(source: ts.SourceFile): SyntaxProblem | undefined {
  // The public way to these needs a whole program.
  const { parseDiagnostics } = source as ts.SourceFile & { parseDiagnostics?: ts.DiagnosticWithLocation[] };
  const first = parseDiagnostics?.[0];
  if (!first) return undefined;
  const message = compiler().flattenDiagnosticMessageText(first.messageText, " ");
  return { message, start: first.start, end: first.start + first.length };
}

/** The file's name matters only for its extension. */
export function parseJavaScript(fileName: string, text: string): JavaScriptFacts {
  const { createSourceFile, ScriptTarget, JSDocParsingMode } = compiler();
  const isJson = fileName.endsWith(".json");
  try {
    const options = { languageVersion: ScriptTarget.Latest, jsDocParsingMode: JSDocParsingMode.ParseNone };
    const source = isJson
      ? createSourceFile("data.js", `module.exports=${text}`, options)
      : createSourceFile(fileName, text, options);
    const facts = lowerModule(new Lowering(source, { lowerExpression, lowerStatements }));
    return { ...facts, shebang: /^#!.*/.exec(text)?.[0], syntaxError: firstSyntaxError(source) };
  } catch (error) {
    // The compiler's own recursion gives out only far past our limit.
    if (error instanceof RangeError) return emptyFacts(`The code is nested more than ${MAX_NESTING} levels deep`);
    throw error;
  }
}
