/** Names and titles come from the project under check, and must not act on the terminal or viewer that shows them. */

/** Control characters, line separators, and the marks that reorder the text around them. */
const ACTIVE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

const SHORT_FORMS: Partial<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

function escapeOf(character: string): string {
  return SHORT_FORMS[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** One line, with each such character written as in a string literal. */
export function printable(text: string): string {
  return text.replace(ACTIVE, escapeOf);
}

export function printableLines(lines: readonly string[]): string {
  return lines.map((line) => `${printable(line)}\n`).join("");
}

/** For text whose line ends and tabs are its layout. JSON keeps its value, since the escapes are JSON's own. */
export function printableBlock(text: string): string {
  return text.replace(/[^\n\t]+/g, printable);
}
