import type { FieldPiece, Skeleton, StringLiteral } from "./skeleton.js";

/** What reading a string needs from the scanner of the code around it. */
export interface CodeScanner {
  readonly text: string;
  position: number;
  /** Reads the expression after the `{` at the current position, and stops at the character that ends it. */
  scanField(): FieldPiece;
  report(message: string, start: number, end?: number): void;
}

export const STRING_PREFIX = /^(?:[rubft]|[ubft]r|r[bft])$/i;

/** One with no prefix, escape or line break, and no other string after it. A skeleton keeps no record of these. */
export const SHORT_STRING = /(?:"(?!"")[^"\\\r\n]*"|'(?!'')[^'\\\r\n]*')(?=[,:)\]}])/y;

const PLAIN_STOP = /[\\'"\r\n]/g;
const INTERPOLATED_STOP = /[\\'"\r\n{}]/g;
const NAMED_ESCAPE = /\\N\{[\w -]*\}/y;
const FIELD_SUFFIX = /(?:=(?:\s|#.*)*)?(?:![rsa](?:\s|#.*)*)?/y;
/** CPython allows fewer. */
const MAX_NESTED_SPECIFICATIONS = 10;

function typeOf(prefix: string): StringLiteral["type"] {
  if (prefix.includes("f")) return "formatted";
  if (prefix.includes("t")) return "template";
  return prefix.includes("b") ? "bytes" : "plain";
}

/** The string that starts at an offset, if one does. */
export function stringAt({ text, code, strings }: Skeleton, start: number): StringLiteral | undefined {
  const recorded = strings.get(start);
  const quote = text[start];
  if (recorded || code[start] !== "{" || (quote !== '"' && quote !== "'")) return recorded;
  const close = text.indexOf(quote, start + 1);
  const piece = { kind: "text", isRaw: false, isInterpolated: false, start: start + 1, end: close } as const;
  return { type: "plain", pieces: [piece], start, end: close + 1 };
}

/** Reads one quoted string, whose opening quote is at the scanner's position. */
export class StringReader {
  readonly literal: StringLiteral;
  readonly #quote: string;
  readonly #isRaw: boolean;
  readonly #isInterpolated: boolean;

  constructor(
    private readonly scanner: CodeScanner,
    start: number,
  ) {
    const { text, position } = scanner;
    const prefix = text.slice(start, position).toLowerCase();
    const mark = text.charAt(position);
    this.#quote = text[position + 1] === mark && text[position + 2] === mark ? mark.repeat(3) : mark;
    this.#isRaw = prefix.includes("r");
    this.literal = { type: typeOf(prefix), pieces: [], start, end: start };
    this.#isInterpolated = this.literal.type === "formatted" || this.literal.type === "template";
  }

  read(): StringLiteral {
    const { scanner, literal } = this;
    scanner.position += this.#quote.length;
    const opened = scanner.position;
    this.#readPieces(0);
    if (scanner.text.startsWith(this.#quote, scanner.position)) scanner.position += this.#quote.length;
    else {
      const kind = this.#quote.length === 3 ? "triple-quoted string" : "string";
      scanner.report(`unterminated ${kind} literal`, literal.start, opened);
    }
    literal.end = scanner.position;
    return literal;
  }

  /** Stops at the end of the string or, in a format specification (depth above 0), at its `}`. */
  #readPieces(depth: number): void {
    const { scanner } = this;
    const { text } = scanner;
    const stops = this.#isInterpolated ? INTERPOLATED_STOP : PLAIN_STOP;
    let start = scanner.position;
    for (;;) {
      stops.lastIndex = scanner.position;
      const at = (scanner.position = stops.test(text) ? stops.lastIndex - 1 : text.length);
      const character = text[at];
      if (character === "\\") scanner.position = this.#endOfEscape(at);
      else if (character === "{" || character === "}") {
        if (depth === 0 && text[at + 1] === character) scanner.position += 2;
        else if (character === "{") {
          if (depth === 0) this.#addText(start, at);
          this.#readField(depth);
          start = scanner.position;
        } else if (depth > 0) return;
        else scanner.report("f-string: single '}' is not allowed", scanner.position++);
      } else if (character === undefined || text.startsWith(this.#quote, at)) break;
      else if ((character === "\n" || character === "\r") && this.#quote.length === 1 && depth === 0) break;
      else scanner.position++;
    }
    if (depth === 0) this.#addText(start, scanner.position);
  }

  #endOfEscape(backslash: number): number {
    const { text } = this.scanner;
    const next = text[backslash + 1];
    if (this.#isInterpolated) {
      if (next === "{" || next === "}") return backslash + 1;
      NAMED_ESCAPE.lastIndex = backslash;
      if (!this.#isRaw && NAMED_ESCAPE.test(text)) return NAMED_ESCAPE.lastIndex;
    }
    return Math.min(text.length, backslash + (next === "\r" && text[backslash + 2] === "\n" ? 3 : 2));
  }

  #addText(start: number, end: number): void {
    if (start === end) return;
    this.literal.pieces.push({ kind: "text", isRaw: this.#isRaw, isInterpolated: this.#isInterpolated, start, end });
  }

  #readField(depth: number): void {
    const { scanner } = this;
    const field = scanner.scanField();
    if (depth === 0) this.literal.pieces.push(field);
    FIELD_SUFFIX.lastIndex = scanner.position;
    if (FIELD_SUFFIX.test(scanner.text)) scanner.position = FIELD_SUFFIX.lastIndex;
    if (scanner.text[scanner.position] === ":" && depth < MAX_NESTED_SPECIFICATIONS) {
      scanner.position++;
      this.#readPieces(depth + 1);
    }
    field.isFormatted = scanner.position > field.end;
    if (scanner.text[scanner.position] === "}") scanner.position++;
    else scanner.report("f-string: expecting '}'", scanner.position);
    field.close = scanner.position;
  }
}
