import type { ESLint, Linter } from "eslint";
import { traceOf } from "../../eslint/traces.js";
import { printable } from "../../model/printable.js";
import { withPathsFrom } from "../message-paths.js";
import { colorOf, levelOf, placeFrom } from "../messages.js";
import { painter, type Paint } from "../paint.js";
import type { Run } from "../run.js";
import { offerLines, tallyOf } from "./summary.js";

function messageLines(filePath: string, message: Linter.LintMessage, cwd: string, paint: Paint): string[] {
  const heading = [
    paint("dim", `${message.line}:${message.column}`),
    paint(colorOf(message), levelOf(message)),
    printable(withPathsFrom(cwd, filePath, message.message)),
  ];
  if (message.ruleId) heading.push(paint("dim", printable(message.ruleId)));
  const steps = traceOf(filePath, message).map((step) => ({
    place: placeFrom(cwd, step.filePath, step.start),
    label: printable(step.label),
  }));
  const width = steps.reduce((widest, { place }) => Math.max(widest, place.length), 0);
  return [
    `  ${heading.join("  ")}`,
    ...steps.map(({ place, label }) => `      ${paint("cyan", place.padEnd(width))}  ${label}`),
  ];
}

/** Like ESLint's own, with each finding's chain of calls under it. */
export function stylish(results: ESLint.LintResult[], run: Run): string {
  const paint = painter(run.color);
  const reported = results.filter(({ messages }) => messages.length > 0);
  if (reported.length === 0) return "";
  const files = reported.flatMap(({ filePath, messages }) => [
    paint("underline", placeFrom(run.cwd, filePath)),
    ...messages.flatMap((message) => messageLines(filePath, message, run.cwd, paint)),
    "",
  ]);
  const all = reported.flatMap(({ messages }) => messages);
  return [...files, tallyOf(all, run), ...offerLines(run), ""].join("\n");
}
