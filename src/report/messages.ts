/** What every format says of one of ESLint's messages. */
import path from "node:path";
import type { Linter } from "eslint";
import type { Position } from "../model/lines.js";
import { printable } from "../model/printable.js";

/** ESLint reports some problems under no rule. */
export function ruleIdOf({ ruleId, fatal }: Linter.LintMessage): string {
  return ruleId ?? (fatal ? "parse-error" : "directive-comment");
}

export function levelOf({ severity }: Linter.LintMessage): "error" | "warning" {
  return severity === 2 ? "error" : "warning";
}

export function colorOf({ severity }: Linter.LintMessage): "red" | "yellow" {
  return severity === 2 ? "red" : "yellow";
}

/** A parser that fails outright may give no place. */
export function startOf({ line = 1, column = 1 }: Partial<Linter.LintMessage>): Position {
  return { line: Math.max(line, 1), column: Math.max(column, 1) };
}

/** `shop/forms.py:8:42`, which terminals and editors make a link of. */
export function placeFrom(folder: string, filePath: string, at?: Position): string {
  return printable(path.relative(folder, filePath)) + (at ? `:${at.line}:${at.column}` : "");
}
