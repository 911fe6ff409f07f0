import type { SyntaxProblem } from "../model/facts.js";

/** Enough to see the pattern of a wide encoding. */
const SAMPLE_LENGTH = 400;

/** Read as UTF-8, such a file has null characters between its letters, after what is left of a byte-order mark. */
const WIDE_ENCODINGS: [name: string, start: RegExp][] = [
  ["UTF-32", /^(\uFFFD\uFFFD\0\0|\0\0\uFFFD\uFFFD|([^\0]\0\0\0){2}|(\0\0\0[^\0]){2})/],
  ["UTF-16", /^(\uFFFD\uFFFD|([^\0]\0){2}|(\0[^\0]){2})/],
];

/** Why a file that was read as UTF-8 is no text. A stray null character is left to the language's parser. */
export function encodingProblem(text: string): SyntaxProblem | undefined {
  const sample = text.slice(0, SAMPLE_LENGTH);
  if (!sample.includes("\0") && sample !== "\uFFFD\uFFFD") return undefined;
  const [name] = WIDE_ENCODINGS.find(([, start]) => start.test(sample)) ?? [];
  if (name === undefined && !sample.includes("\uFFFD") && !sample.includes("\0\0")) return undefined;
  const message = name ? `The file is encoded as ${name}. Save it as UTF-8` : "The file is binary data, and not text";
  return { message, kind: "encoding", start: 0, end: 0 };
}
