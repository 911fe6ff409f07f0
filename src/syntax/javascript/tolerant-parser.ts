/** The compiler's parser, for what the native one refuses: it words a syntax error, and reads on past it. */
import { createRequire } from "node:module";
import type { Program } from "oxc-parser";
import type { ts } from "ts-morph";
import type { SyntaxProblem } from "../../model/facts.js";
import { compiler } from "./compiler.js";

/** The public way to these needs a whole program. */
type Parsed = ts.SourceFile & { parseDiagnostics?: ts.DiagnosticWithLocation[] };

interface Converter {
  parse(source: ts.SourceFile, options: object): Program;
}

/** Octal numbers and escapes, which a classic script may have. The parser reads them rightly. */
const STRICT_MODE_CODES = new Set([1121, 1487, 1488, 1489]);

export function firstSyntaxError(fileName: string, text: string, isPlain: boolean): SyntaxProblem | undefined {
  const { createSourceFile, flattenDiagnosticMessageText, ScriptTarget, JSDocParsingMode } = compiler();
  const options = { languageVersion: ScriptTarget.Latest, jsDocParsingMode: JSDocParsingMode.ParseNone };
  const source: Parsed = createSourceFile(fileName, text, options);
  const first = source.parseDiagnostics?.find(({ code }) => !isPlain || !STRICT_MODE_CODES.has(code));
  if (!first) return undefined;
  const message = flattenDiagnosticMessageText(first.messageText, " ");
  return { message, start: first.start, end: first.start + first.length };
}

/** ESLint's parser gives each node a `range` instead. */
function withOffsets(program: Program): Program {
  const pending: object[] = [program];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const { range } = node as { range?: [number, number] };
    for (const part of Object.values(node) as unknown[])
      if (typeof part === "object" && part && (Array.isArray(part) || "type" in part)) pending.push(part);
    if (range) Object.assign(node, { start: range[0], end: range[1] });
  }
  return program;
}

/** ESLint's parser makes the same shape as the native one, but only from a tree of its own copy of the compiler. */
export function tolerantTree(fileName: string, text: string): Program {
  const fromParser = createRequire(createRequire(import.meta.url).resolve("@typescript-eslint/parser"));
  const converter = fromParser.resolve("@typescript-eslint/typescript-estree");
  const { createSourceFile, ScriptTarget } = createRequire(converter)("typescript") as typeof ts;
  const source: Parsed = createSourceFile(fileName, text, ScriptTarget.Latest, true);
  // It would stop at the first.
  source.parseDiagnostics = [];
  const options = { range: true, allowInvalidAST: true, loggerFn: false, tsconfigRootDir: process.cwd() };
  return withOffsets((fromParser(converter) as Converter).parse(source, options));
}
