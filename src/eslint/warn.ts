import { printableLines } from "../model/printable.js";
import { clearProgress } from "../project/progress.js";

const warned = new Set<string>();

/** ESLint has no place for a message that belongs to no rule, so this goes to standard error, once. */
export function warn(warning: string): void {
  if (warned.has(warning)) return;
  warned.add(warning);
  clearProgress();
  process.stderr.write(printableLines([`hermetic: ${warning}`]));
}

export function warningsSoFar(): string[] {
  return [...warned];
}
