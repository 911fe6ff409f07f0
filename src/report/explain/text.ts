import { printableLines } from "../../model/printable.js";
import type { Section } from "./section.js";

const MAX_LINES = 40;

function linesOf({ heading, lines }: Section): string[] {
  const distinct = [...new Set(lines)];
  const hidden = distinct.length - MAX_LINES;
  const shown = hidden > 1 ? [...distinct.slice(0, MAX_LINES), `… and ${hidden} more`] : distinct;
  return ["", heading, ...(shown.length > 0 ? shown : ["none"]).map((line) => `  ${line}`)];
}

export function formatSections(sections: readonly Section[]): string {
  return printableLines(sections.flatMap(linesOf));
}
