/** Numbers and strings. */
import type { Expression } from "../../../model/facts.js";
import type { Span } from "../../../model/location.js";
import { quoteLengthAt } from "../tokens/strings.js";
import { FIELD, FIELD_END, FIELD_VALUE_END, STRING, TEMPLATE, TEMPLATE_END, TEXT } from "../tokens/token-list.js";
import { endOfWord } from "../tokens/words.js";
import { opaque } from "./build.js";
import type { Cursor } from "./cursor.js";

/** Parses the expression in a field. `start` is just after its brace. */
type FieldParser = (cursor: Cursor, start: number) => Expression;

const ESCAPE = /\\(?:[0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|[^])/g;
const NEEDS_DECODING = /[\\\r{}]/;
const SIMPLE_ESCAPES: Partial<Record<string, string>> = {
  "\n": "",
  "\\": "\\",
  "'": "'",
  '"': '"',
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

function decodeEscape(escape: string): string {
  const letter = escape.charAt(1);
  if (letter >= "0" && letter <= "7") return String.fromCodePoint(parseInt(escape.slice(1), 8));
  if (escape.length > 2) return String.fromCodePoint(parseInt(escape.slice(2), 16));
  return SIMPLE_ESCAPES[letter] ?? escape;
}

/** Undefined if it names a character, as in `\N{BULLET}`: only Unicode's tables know which. */
function decode(written: string, prefix: string): string | undefined {
  if (!NEEDS_DECODING.test(written)) return written;
  let text = written.replace(/\r\n?/g, "\n");
  if (/[ft]/.test(prefix)) text = text.replace(/([{}])\1/g, "$1");
  if (prefix.includes("r")) return text;
  return text.match(ESCAPE)?.includes("\\N") ? undefined : text.replace(ESCAPE, decodeEscape);
}

/** One string, or several adjacent ones. */
class StringParts {
  /** The first letter of any prefix that makes it more than a plain string. */
  #type = "";
  readonly #parts: Expression[] = [];
  /** The expressions of all its fields. */
  readonly #values: Expression[] = [];
  /** The text that the next one joins. */
  #lastText: (Span & { value: string }) | undefined;

  constructor(
    private readonly cursor: Cursor,
    private readonly parseField: FieldParser,
  ) {}

  addString(): void {
    const { cursor } = this;
    const { text, start } = cursor;
    const quoteAt = endOfWord(text, start);
    const prefix = text.slice(start, quoteAt).toLowerCase();
    this.#type ||= /[bft]/.exec(prefix)?.[0] ?? "";
    if (cursor.take() === STRING) {
      const quoteLength = quoteLengthAt(text, quoteAt);
      this.#addText(quoteAt + quoteLength, cursor.end - quoteLength, prefix);
      return;
    }
    while (!cursor.eat(TEMPLATE_END)) {
      const from = cursor.start;
      if (cursor.eat(TEXT)) this.#addText(from, cursor.end, prefix);
      else this.#addField();
    }
  }

  toExpression(start: number, end: number): Expression {
    // A t-string formats nothing, and is no `str`.
    if (this.#type === "b" || this.#type === "t") return opaque({ start, end }, this.#values);
    const isKnown = this.#type === "" && this.#parts.every(({ kind }) => kind === "constant");
    if (isKnown) return { kind: "constant", start, end, value: this.#lastText?.value ?? "" };
    return { kind: "template", start, end, parts: this.#parts.slice() };
  }

  #addText(start: number, end: number, prefix: string): void {
    if (start >= end || this.cursor.isSkimming) return;
    const value = decode(this.cursor.text.slice(start, end), prefix);
    if (value === undefined) {
      this.#parts.push(opaque({ start, end }));
      this.#lastText = undefined;
    } else if (this.#lastText) {
      this.#lastText.value += value;
      this.#lastText.end = end;
    } else {
      const text = { kind: "constant" as const, start, end, value };
      this.#parts.push((this.#lastText = text));
    }
  }

  #addField(): void {
    const { cursor } = this;
    const first = this.#values.length;
    const valueEnd = this.#readField();
    this.#parts.push(...this.#values.slice(first, first + 1));
    this.#lastText = undefined;
    // What a conversion or a format specification does to the text is not modelled.
    const isFormatted = cursor.end > valueEnd + "}".length;
    if (isFormatted) this.#parts.push(opaque({ start: valueEnd, end: cursor.end }, this.#values.slice(first + 1)));
  }

  /** Gives the offset at which its own expression ends. */
  #readField(): number {
    const { cursor } = this;
    cursor.expect(FIELD);
    this.#values.push(this.parseField(cursor, cursor.end));
    cursor.expect(FIELD_VALUE_END);
    const valueEnd = cursor.end;
    while (!cursor.eat(FIELD_END)) this.#readField();
    return valueEnd;
  }
}

const isString = (kind: string): boolean => kind === STRING || kind === TEMPLATE;

export function parseStrings(cursor: Cursor, parseField: FieldParser): Expression {
  const { text, start } = cursor;
  // Most strings stand alone, with no prefix and nothing to decode.
  if (cursor.at(STRING) && !isString(cursor.peek()) && endOfWord(text, start) === start) {
    const quoteLength = quoteLengthAt(text, start);
    cursor.take();
    const value = cursor.isSkimming ? "" : decode(text.slice(start + quoteLength, cursor.end - quoteLength), "");
    if (value !== undefined) return { kind: "constant", start, end: cursor.end, value };
    cursor.moveTo(cursor.index - 1);
  }
  const parts = new StringParts(cursor, parseField);
  while (isString(cursor.kind)) parts.addString();
  return parts.toExpression(start, cursor.end);
}

/** Complex numbers, and those that a double cannot hold, are opaque. */
export function parseNumber(cursor: Cursor): Expression {
  const { start } = cursor;
  cursor.take();
  const { end } = cursor;
  if (cursor.isSkimming) return { kind: "constant", start, end, value: null };
  const digits = cursor.text.slice(start, end).replace(/_|l$/gi, "");
  // Python 2 writes octal with a bare leading zero.
  const value = /^0\d+$/.test(digits) ? parseInt(digits, 8) : Number(digits);
  const isExact = Number.isSafeInteger(value) || (/^[\d.]+e|\./i.test(digits) && Number.isFinite(value));
  return isExact ? { kind: "constant", start, end, value } : opaque({ start, end });
}
