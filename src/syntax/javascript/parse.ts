import type { ts } from "ts-morph";
import type { SyntaxProblem } from "../../model/facts.js";
import type { JavaScriptFacts } from "../../model/javascript/facts.js";
import { compiler } from "./compiler.js";
import { isComponent, splitComponent } from "./components.js";
import { withoutFlowTypes } from "./flow.js";
import { lowerComponent } from "./lower/components.js";
import { Lowering, MAX_NESTING } from "./lower/context.js";
import { lowerExpression } from "./lower/expressions.js";
import { lowerModule } from "./lower/modules.js";
import { lowerStatements } from "./lower/statements.js";
import { standardErrors } from "./standard.js";

/** Octal numbers and escapes, which a classic script may have. The parser reads them rightly. */
const STRICT_MODE_CODES = new Set([1121, 1487, 1488, 1489]);

export function emptyFacts(syntaxError?: SyntaxProblem): JavaScriptFacts {
  const facts = { body: [], comments: [], specifiers: [], imports: [], exports: [], declarations: [], isModule: false };
  return { ...facts, syntaxError };
}

function firstSyntaxError(source: ts.SourceFile, isPlain: boolean): SyntaxProblem | undefined {
  // The public way to these needs a whole program.
  const { parseDiagnostics } = source as ts.SourceFile & { parseDiagnostics?: ts.DiagnosticWithLocation[] };
  const first = parseDiagnostics?.find(({ code }) => !isPlain || !STRICT_MODE_CODES.has(code));
  if (!first) return undefined;
  const message = compiler().flattenDiagnosticMessageText(first.messageText, " ");
  return { message, start: first.start, end: first.start + first.length };
}

/** The compiler reads much of Flow. It would keep an import of nothing but types, which Babel drops. */
function mayBeFlow(source: ts.SourceFile, text: string): boolean {
  return firstSyntaxError(source, true) !== undefined || /^import\s*\{\s*type(of)?\s+[\w$]/m.test(text);
}

/** The file's name matters only for its extension. */
export function parseJavaScript(fileName: string, text: string): JavaScriptFacts {
  const { createSourceFile, ScriptTarget, JSDocParsingMode } = compiler();
  const isJson = fileName.endsWith(".json");
  const isPlain = /\.[cm]?jsx?$/.test(fileName);
  const component = isComponent(fileName) ? splitComponent(fileName, text) : undefined;
  if (component && !/^[jt]sx?$/.test(component.language))
    return emptyFacts({ message: `Its script is written in ${component.language}`, start: 0, end: 0 });
  try {
    const options = { languageVersion: ScriptTarget.Latest, jsDocParsingMode: JSDocParsingMode.ParseNone };
    const source = isJson
      ? createSourceFile("data.js", `module.exports=${text}`, options)
      : createSourceFile(component ? `script.${component.language}` : fileName, component?.script ?? text, options);
    const stripped = isPlain && mayBeFlow(source, text) ? withoutFlowTypes(text) : undefined;
    const asFlow = stripped === undefined ? undefined : createSourceFile(fileName, stripped, options);
    const isFlow = asFlow !== undefined && !firstSyntaxError(asFlow, isPlain);
    const cx = new Lowering(isFlow ? asFlow : source, { lowerExpression, lowerStatements });
    const facts = component ? lowerComponent(cx, component) : lowerModule(cx);
    return {
      ...facts,
      shebang: /^#!.*/.exec(text)?.[0],
      syntaxError: isFlow ? undefined : firstSyntaxError(source, isPlain),
      flow: isFlow ? (firstSyntaxError(source, isPlain) ? "needed" : "optional") : undefined,
      standardErrors: isPlain ? standardErrors(fileName, text) : undefined,
    };
  } catch (error) {
    // The compiler's own recursion gives out only far past our limit.
    if (!(error instanceof RangeError)) throw error;
    return emptyFacts({
      message: `The code is nested more than ${MAX_NESTING} levels deep`,
      kind: "limit",
      start: 0,
      end: 0,
    });
  }
}
