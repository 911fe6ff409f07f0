/** The part of a source line that is shown, as a terminal lays it out. */
import stringWidth from "string-width";
import { printable } from "../../model/printable.js";

export interface Excerpt {
  before: string;
  marked: string;
  after: string;
}

const TAB = "    ";
const CUT = "…";

function shown(text: string): string {
  return printable(text.replaceAll("\t", TAB));
}

/** As much of a text's start or end as fits, with a mark where it was cut. */
function keep(side: "start" | "end", text: string, columns: number): string {
  // A minified file may be one line of megabytes. Few characters take more than four code units a column.
  const near = side === "start" ? text.slice(0, columns * 4) : text.slice(-columns * 4);
  if (near === text && stringWidth(shown(text)) <= columns) return shown(text);
  const characters = Array.from(new Intl.Segmenter().segment(near), ({ segment }) => shown(segment));
  let [kept, used] = ["", CUT.length];
  for (const character of side === "start" ? characters : characters.reverse()) {
    used += stringWidth(character);
    if (used > columns) break;
    kept = side === "start" ? kept + character : character + kept;
  }
  return side === "start" ? kept + CUT : CUT + kept;
}

/** `start` and `end` are offsets into the line. The marked text has first call on the columns. */
export function excerptOf(line: string, start: number, end: number, columns: number): Excerpt {
  const [head, span, tail] = [line.slice(0, start), line.slice(start, end), line.slice(end).trimEnd()];
  const widthUpTo = (limit: number, text: string): number => stringWidth(keep("start", text, limit));
  const leastContext = Math.floor(columns / 5);
  const [leastBefore, leastAfter] = [widthUpTo(leastContext, head), widthUpTo(leastContext, tail)];
  const marked = keep("start", span, columns - leastBefore - leastAfter);
  const room = columns - stringWidth(marked);
  const before = keep("end", head, Math.max(room - leastAfter, 1));
  const after = keep("start", tail, Math.max(room - stringWidth(before), 1));
  // What follows a span that was cut would only mislead.
  return { before, marked, after: marked.endsWith(CUT) && !span.endsWith(CUT) ? "" : after };
}
