import path from "node:path";
import { styleText } from "node:util";
import type { ESLint, Linter } from "eslint";
import { traceOf } from "../eslint/traces.js";
import { printable } from "../model/printable.js";
import { withPathsFrom } from "./message-paths.js";

/** How many findings have a fix of each kind. */
export interface FixCounts {
  safe: number;
  unsafe: number;
}

export interface FormatOptions {
  /** Paths that people read are relative to it. */
  cwd: string;
  color: boolean;
  fixes: FixCounts;
}

type Paint = (style: Parameters<typeof styleText>[0], text: string) => string;

function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

function messageLines(filePath: string, message: Linter.LintMessage, cwd: string, paint: Paint): string[] {
  const severity = message.severity === 2 ? paint("red", "error") : paint("yellow", "warning");
  const heading = [
    paint("dim", `${message.line}:${message.column}`),
    severity,
    printable(withPathsFrom(cwd, filePath, message.message)),
  ];
  if (message.ruleId) heading.push(paint("dim", printable(message.ruleId)));
  const steps = traceOf(filePath, message).map(({ filePath: stepPath, start, label }) => ({
    place: `${printable(path.relative(cwd, stepPath))}:${start.line}:${start.column}`,
    label: printable(label),
  }));
  const width = steps.reduce((widest, { place }) => Math.max(widest, place.length), 0);
  return [
    `  ${heading.join("  ")}`,
    ...steps.map(({ place, label }) => `      ${paint("cyan", place.padEnd(width))}  ${label}`),
  ];
}

function summaryLines(messages: Linter.LintMessage[], { safe, unsafe }: FixCounts, paint: Paint): string[] {
  const errors = messages.filter(({ severity }) => severity === 2).length;
  const split = `${count(errors, "error")}, ${count(messages.length - errors, "warning")}`;
  const lines = [paint(errors > 0 ? "red" : "yellow", `${count(messages.length, "problem")} (${split})`)];
  if (safe > 0) lines.push(`${safe} can be fixed with --fix.`);
  if (unsafe > 0) lines.push(`${unsafe}${safe > 0 ? " more" : ""} can be fixed with --fix --unsafe-fixes.`);
  return lines;
}

/** Like ESLint's own, with each finding's chain of calls under it. */
export function stylish(results: ESLint.LintResult[], { cwd, color, fixes }: FormatOptions): string {
  const paint: Paint = (style, text) => (color ? styleText(style, text, { validateStream: false }) : text);
  const reported = results.filter(({ messages }) => messages.length > 0);
  if (reported.length === 0) return "";
  const files = reported.flatMap(({ filePath, messages }) => [
    paint("underline", printable(path.relative(cwd, filePath))),
    ...messages.flatMap((message) => messageLines(filePath, message, cwd, paint)),
    "",
  ]);
  const all = reported.flatMap(({ messages }) => messages);
  return [...files, ...summaryLines(all, fixes, paint), ""].join("\n");
}
