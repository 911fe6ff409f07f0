/** The end of a report. */
import type { ESLint, Linter } from "eslint";
import { painter } from "../paint.js";
import type { Run } from "../run.js";

export function counted(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

/** `3 problems (2 errors, 1 warning)` */
export function tallyOf(messages: readonly Linter.LintMessage[], { color }: Run): string {
  const errors = messages.filter(({ severity }) => severity === 2).length;
  const split = `${counted(errors, "error")}, ${counted(messages.length - errors, "warning")}`;
  return painter(color)(errors > 0 ? "red" : "yellow", `${counted(messages.length, "problem")} (${split})`);
}

export function offerLines({ fixes }: Run): string[] {
  const safe = [...fixes.values()].filter((safety) => safety === "safe").length;
  const unsafe = fixes.size - safe;
  return [
    ...(safe > 0 ? [`${safe} can be fixed with --fix.`] : []),
    ...(unsafe > 0 ? [`${unsafe}${safe > 0 ? " more" : ""} can be fixed with --fix --unsafe-fixes.`] : []),
  ];
}

/** Silence means little if the project's runner or database was not recognised. */
function recognisedLines(run: Run): string[] {
  const { runners, databases } = run.recognised();
  const list = (names: string[]): string => (names.length > 0 ? names.join(", ") : "none recognised");
  return [`Test runners: ${list(runners)}`, `Databases: ${list(databases)}`];
}

export function summaryLines(results: readonly ESLint.LintResult[], run: Run): string[] {
  const messages = results.flatMap((result) => result.messages);
  const suppressed = results.reduce((sum, result) => sum + result.suppressedMessages.length, 0);
  const tally = messages.length > 0 ? tallyOf(messages, run) : painter(run.color)("green", "no problems");
  const asides = [run.fixed > 0 ? `, ${run.fixed} fixed` : "", suppressed > 0 ? `, ${suppressed} suppressed` : ""];
  return [
    `Checked ${counted(results.length, "file")}: ${tally}${asides.join("")}.`,
    ...(messages.length === 0 && results.length > 0 ? recognisedLines(run) : offerLines(run)),
  ];
}
