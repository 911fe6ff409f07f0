import type { Expression } from "../../../model/facts.js";
import type { Span } from "../../../model/location.js";
import type { FieldPiece, StringLiteral, TextPiece } from "../parser/skeleton.js";
import { opaque, type Context } from "./context.js";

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
function decode(text: string, { start, end, isRaw, isInterpolated }: TextPiece): string | undefined {
  let written = text.slice(start, end);
  if (!NEEDS_DECODING.test(written)) return written;
  written = written.replace(/\r\n?/g, "\n");
  if (isInterpolated) written = written.replace(/([{}])\1/g, "$1");
  if (isRaw) return written;
  return written.match(ESCAPE)?.includes("\\N") ? undefined : written.replace(ESCAPE, decodeEscape);
}

function addText(parts: Expression[], value: string | undefined, { start, end }: Span): void {
  const last = parts.at(-1);
  if (value === undefined) parts.push(opaque({ start, end }));
  else if (last?.kind === "constant" && typeof last.value === "string") {
    last.value += value;
    last.end = end;
  } else parts.push({ kind: "constant", start, end, value });
}

function fieldParts(field: FieldPiece, values: Expression[]): Expression[] {
  const items = values.filter(({ start }) => start < field.end);
  const isTuple = items.length > 1 || field.endsWithComma;
  const parts: Expression[] = isTuple
    ? [{ kind: "sequence", start: field.start, end: field.end, type: "tuple", items }]
    : items;
  // What a conversion or a format specification does to the text is not modelled.
  if (field.isFormatted)
    parts.push(
      opaque(
        { start: field.end, end: field.close },
        values.filter(({ start }) => start >= field.end),
      ),
    );
  return parts;
}

/** `values` are the expressions of all its fields, in order. */
export function lowerString(context: Context, literal: StringLiteral, values: Expression[]): Expression {
  const { start, end } = literal;
  // A t-string formats nothing, and is no `str`.
  if (literal.type === "bytes" || literal.type === "template") return opaque(literal, values);

  const parts: Expression[] = [];
  let texts: Expression[] = [];
  let next = 0;
  for (const piece of literal.pieces) {
    if (piece.kind === "text") addText(texts, decode(context.text, piece), piece);
    else {
      const first = next;
      while ((values[next]?.start ?? Infinity) < piece.close) next++;
      parts.push(...texts, ...fieldParts(piece, values.slice(first, next)));
      texts = [];
    }
  }
  if (literal.type === "plain" && texts.length <= 1) {
    const [only] = texts;
    if (only?.kind !== "opaque")
      return { kind: "constant", start, end, value: only?.kind === "constant" ? only.value : "" };
  }
  return { kind: "template", start, end, parts: parts.concat(texts) };
}

/** Complex numbers, and those that a double cannot hold, are opaque. */
export function lowerNumber({ code }: Context, { start, end }: Span, isInteger: boolean): Expression {
  const digits = code.slice(start, end).replace(/_|l$/gi, "");
  // Python 2 writes octal with a bare leading zero.
  const value = isInteger && /^0\d+$/.test(digits) ? parseInt(digits, 8) : Number(digits);
  const isExact = isInteger ? Number.isSafeInteger(value) : Number.isFinite(value);
  return isExact ? { kind: "constant", start, end, value } : opaque({ start, end });
}
