import type { SyntaxProblem } from "../../../model/facts.js";
import type { Span } from "../../../model/location.js";

/** Literal text inside quotes, with its escapes not yet decoded. */
export interface TextPiece extends Span {
  kind: "text";
  isRaw: boolean;
  isInterpolated: boolean;
}

/** A replacement field. The span is that of its expression. */
export interface FieldPiece extends Span {
  kind: "field";
  /** Where the field ends, after any fields in its format specification. */
  close: number;
  /** It has a conversion, a format specification or `=`, so its text is not just `str(value)`. */
  isFormatted: boolean;
  endsWithComma: boolean;
}

/** One string, or several adjacent ones. */
export interface StringLiteral extends Span {
  type: "plain" | "bytes" | "formatted" | "template";
  pieces: (TextPiece | FieldPiece)[];
}

/** A logical line. Its span is that of its tokens in the skeleton. */
export interface Line extends Span {
  /** The lines that are indented below it. */
  block: Line[] | undefined;
}

/**
 * A file rewritten, at the same length, to the part of Python that the grammar reads reliably and quickly:
 *
 * - Each logical line is one physical line, and comments are blank.
 * - A string is a pair of braces around the expressions of its fields: `f"a{x}"` becomes `{   x,}`.
 * - The `*` of a starred expression is blank, and so are the `lazy` of an import and the `+` of a number in a pattern.
 * - A `**` that opens a dict becomes the key `0:`, so that a comprehension may follow.
 * - Soft keywords used as names, letters outside ASCII, and the dots of `a.b.c` become underscores.
 * - A subscripted name that may start an annotation becomes zeros, and `&` and `^` trade places.
 *
 * Names and values are read from `text`, at the same offsets.
 */
export interface Skeleton {
  text: string;
  code: string;
  /** Those that are not indented. They mean little if there are problems. */
  lines: Line[];
  comments: Span[];
  /** By their start. Most short ones are left out, so look for one with `stringAt`. */
  strings: Map<number, StringLiteral>;
  /** The offset of each blanked `*`, by the start of its operand. */
  stars: Map<number, number>;
  /** The offset of each blanked `lazy`, by the start of the rest of its statement. */
  lazyImports: Map<number, number>;
  problems: SyntaxProblem[];
}
