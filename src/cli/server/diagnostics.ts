import { DiagnosticSeverity, DiagnosticTag, Range, type Diagnostic } from "vscode-languageserver";
import { docsUrlOf } from "../../eslint/manifest.js";
import type { Position } from "../../model/lines.js";
import { printable } from "../../model/printable.js";
import type { Problem } from "./calls.js";
import type { OpenFile } from "./open-files.js";
import type { Snapshot } from "./snapshot.js";

const SOURCE = "hermetic";

/** The analysis never counts a byte-order mark. Most editors strip it too, and one that sends it counts it. */
export function markLengthOf(open: OpenFile | undefined): number {
  return open?.document.getText().startsWith("\uFEFF") ? 1 : 0;
}

/** Both sides count columns in UTF-16 code units. */
function rangeIn(open: OpenFile | undefined, start: Position, end: Position): Range {
  const place = ({ line, column }: Position) => ({
    line: Math.max(0, line - 1),
    character: Math.max(0, column - 1) + (line === 1 ? markLengthOf(open) : 0),
  });
  return { start: place(start), end: place(end) };
}

export function diagnosticOf(problem: Problem, open: OpenFile, snapshot: Snapshot): Diagnostic {
  const { ruleId, message, severity, fix, trace } = problem;
  // ESLint's types promise a place, but a parser's error may have none.
  const { line = 1, column = 1, endLine = line, endColumn = column } = problem as Partial<Problem>;
  const relatedInformation = trace.map(({ filePath, start, end, label }) => ({
    location: { uri: snapshot.uriOf(filePath), range: rangeIn(snapshot.at(filePath), start, end) },
    message: printable(label),
  }));
  return {
    range: rangeIn(open, { line, column }, { line: endLine, column: endColumn }),
    severity: severity === 2 ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    source: SOURCE,
    message,
    ...(ruleId !== null && { code: ruleId, codeDescription: { href: docsUrlOf(ruleId.replace("hermetic/", "")) } }),
    // Of the problems with no rule, only an unused directive has a fix.
    ...(ruleId === null && fix && { tags: [DiagnosticTag.Unnecessary] }),
    ...(trace.length > 0 && { relatedInformation }),
  };
}

/** So that a file that could not be checked does not pass for a clean one. */
export function failureDiagnostic(cause: string): Diagnostic {
  return {
    range: Range.create(0, 0, 0, 0),
    severity: DiagnosticSeverity.Error,
    source: SOURCE,
    message: `This file is not checked: ${cause}`,
  };
}
