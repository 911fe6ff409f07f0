import { printableLines } from "../model/printable.js";

const warned = new Set<string>();

/** ESLint has no place for a message that belongs to no rule, so this goes to standard error, once. */
export function warn(warning: string): void {
  if (!warned.has(warning)) process.stderr.write(printableLines([`hermetic: ${warning}`]));
  warned.add(warning);
}

export function warningsSoFar(): string[] {
  return [...warned];
}
