/** An editor's own "disable this rule" action writes `//` into Python, so each finding brings one that writes `#`. */
import type { Edit, Suggestion } from "../model/finding.js";
import { Lines } from "../model/lines.js";
import type { Span } from "../model/location.js";
import { insertAt } from "../syntax/python/edits.js";
import { scan } from "../syntax/python/parser/scan.js";
import { directivesIn } from "./directives.js";
import { PythonSourceCode } from "./source-code.js";

export const DISABLE_MESSAGE_ID = "disableWithComment";
export const DISABLE_MESSAGES = { [DISABLE_MESSAGE_ID]: "Silence {{ruleId}} {{where}} with a # comment." };

/** Comments that must stay right above their line. */
const GOVERNS_NEXT_LINE = /disable-next|pyre-(ignore|fixme)|nosemgrep|noinspection/;
const ENCODING = /^[ \t\f]*#.*coding[:=]/;

interface Line extends Span {
  text: string;
  comment?: Span;
  /** Its line break is inside a string or follows a backslash, so no comment fits before or after that. */
  runsOn: boolean;
}

function readLines(text: string, numbers: Lines): Line[] {
  let start = 0;
  const lines = text.split(/(?<=\n|\r(?!\n))/).map((written): Line => {
    const content = written.replace(/[\r\n]+$/, "");
    const line = { start, end: start + content.length, text: content, runsOn: content.endsWith("\\") };
    start += written.length;
    return line;
  });
  const indexAt = (offset: number): number => numbers.positionOf(offset).line - 1;
  const { comments, strings } = scan(text);
  for (const comment of comments) Object.assign(lines[indexAt(comment.start)] ?? {}, { comment, runsOn: false });
  for (const piece of [...strings.values()].flatMap(({ pieces }) => pieces)) {
    const end = piece.kind === "field" ? piece.close : piece.end;
    for (const line of lines.slice(indexAt(piece.start), indexAt(end))) line.runsOn = true;
  }
  return lines;
}

/** Writes directives into one Python file. */
export class Silencer {
  readonly #numbers: Lines;
  readonly #lines: Line[];
  readonly #newline: string;

  constructor(private readonly text: string) {
    this.#numbers = new Lines(text);
    this.#lines = readLines(text, this.#numbers);
    this.#newline = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
  }

  suggest(ruleId: string, span: Span): Suggestion {
    const index = this.#numbers.positionOf(span.start).line - 1;
    const { runsOn, text, end } = this.#line(index);
    const offer = (where: string, ...edits: Edit[]): Suggestion => ({
      messageId: DISABLE_MESSAGE_ID,
      data: { ruleId, where },
      edits,
    });

    // A finding about a whole file covers its first line, and would stay there if a comment pushed that line down.
    const mayBeAboutFile = span.start === 0 && span.end === end;
    if (mayBeAboutFile && (runsOn || text.startsWith("#!"))) return offer("in this file", this.#turnOff(ruleId));
    const startsFreely = !mayBeAboutFile && !this.#lines[index - 1]?.runsOn;
    if (startsFreely) return offer("on this line", this.#above(index, "eslint-disable-next-line", ruleId));
    if (!runsOn) return offer("on this line", this.#append(this.#line(index), "eslint-disable-line", ruleId));

    let [first, last] = [index, index];
    while (this.#lines[first - 1]?.runsOn) first--;
    while (this.#line(last).runsOn) last++;
    const enable = `${this.#newline}${this.#indentOf(first)}# eslint-enable ${ruleId}`;
    return offer(
      "on these lines",
      this.#above(first, "eslint-disable", ruleId),
      insertAt(this.#line(last).end, enable),
    );
  }

  #line(index: number): Line {
    return this.#lines[index] ?? { start: this.text.length, end: this.text.length, text: "", runsOn: false };
  }

  #indentOf(index: number): string {
    return /^[ \t]*/.exec(this.#line(index).text)?.[0] ?? "";
  }

  #above(index: number, label: string, ruleId: string): Edit {
    const previous = this.#lines[index - 1];
    if (previous?.comment && GOVERNS_NEXT_LINE.test(this.text.slice(previous.comment.start, previous.end))) {
      return this.#append(previous, label, ruleId);
    }
    return insertAt(this.#line(index).start, `${this.#indentOf(index)}# ${label} ${ruleId}${this.#newline}`);
  }

  /** Joins the list of a like directive on the line, or else follows whatever is on it. */
  #append(line: Line, label: string, ruleId: string): Edit {
    const directives = directivesIn(this.text, line.comment ? [line.comment] : []);
    const like = directives.find((directive) => directive.label === label && directive.value !== "");
    if (like) {
      const listEnd = this.text.indexOf(like.value, this.text.indexOf(label, like.start) + label.length);
      return insertAt(listEnd + like.value.length, `, ${ruleId}`);
    }
    const kept = line.text.trimEnd();
    return { start: line.start + kept.length, end: line.end, text: `${kept && "  "}# ${label} ${ruleId}` };
  }

  /** Below the shebang and the encoding, which count only on the first two lines. */
  #turnOff(ruleId: string): Edit {
    const comment = `# eslint ${ruleId}: "off"`;
    if (!this.text.startsWith("#!")) return insertAt(0, comment + this.#newline);
    return insertAt(this.#line(ENCODING.test(this.#line(1).text) ? 1 : 0).end, this.#newline + comment);
  }
}

const silencers = new WeakMap<object, Silencer>();

/** None for JavaScript, where the editor's own action is right. */
export function disableSuggestions(sourceCode: object, ruleId: string, span: Span): Suggestion[] {
  if (!(sourceCode instanceof PythonSourceCode)) return [];
  const silencer = silencers.get(sourceCode) ?? new Silencer(sourceCode.text);
  silencers.set(sourceCode, silencer);
  return [silencer.suggest(ruleId, span)];
}
