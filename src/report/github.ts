/** Workflow commands, which GitHub Actions shows as annotations on a commit and a pull request. */
import type { ESLint, Linter } from "eslint";
import { traceOf } from "../eslint/traces.js";
import { printable } from "../model/printable.js";
import { toWorkspacePath } from "../project/root.js";
import { withPathsFrom } from "./message-paths.js";
import { levelOf, placeFrom, ruleIdOf, startOf } from "./messages.js";
import { sourceRootOf } from "./sarif/uris.js";

const IN_MESSAGE = /[%\r\n]/g;
const IN_PROPERTY = /[%\r\n:,]/g;

function escaped(text: string, signs: RegExp): string {
  return text.replace(signs, (sign) => encodeURIComponent(sign));
}

/** An annotation over several lines can have no columns, so a span is cut to its first line. */
function regionOf(message: Linter.LintMessage): Record<string, number> {
  const [{ line, column }, { endLine, endColumn }] = [startOf(message), message];
  return { line, endLine: line, col: column, ...(endLine === line && endColumn !== undefined && { endColumn }) };
}

function commandOf(root: string, filePath: string, message: Linter.LintMessage): string {
  const properties: Record<string, string | number> = {
    title: ruleIdOf(message),
    file: toWorkspacePath(root, filePath),
    ...regionOf(message),
  };
  const list = Object.entries(properties).map(
    ([name, value]) => `${name}=${escaped(printable(String(value)), IN_PROPERTY)}`,
  );
  const place = placeFrom(root, filePath, startOf(message));
  const steps = traceOf(filePath, message).map(
    (step) => `${placeFrom(root, step.filePath, step.start)}: ${step.label}`,
  );
  // The job's log shows only the text, so that says where the finding is.
  const at = steps.some((step) => step.startsWith(`${place}: `)) ? [] : [place];
  const lines = [withPathsFrom(root, filePath, message.message), ...[...at, ...steps].map((line) => `  at ${line}`)];
  return `::${levelOf(message)} ${list.join(",")}::${escaped(lines.map(printable).join("\n"), IN_MESSAGE)}\n`;
}

export function github(results: ESLint.LintResult[], cwd: string): string {
  const root = sourceRootOf(
    results.map(({ filePath }) => filePath),
    cwd,
  );
  return results.flatMap(({ filePath, messages }) => messages.map((it) => commandOf(root, filePath, it))).join("");
}
