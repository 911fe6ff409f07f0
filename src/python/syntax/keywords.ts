/** Words that are keywords in some places or versions and names in others, which the grammar confuses. */

const GAP = String.raw`(?:[ \t\f]|\\(?:\r\n?|\n))`;
const NOT_AN_OPERATOR = String.raw`(?!(?:in|is|if|else|and|or|not|for|as|import)\b)`;

/** What follows each word where it is a keyword. */
const KEYWORD_CONTEXTS = new Map([
  ["type", new RegExp(String.raw`${GAP}+${NOT_AN_OPERATOR}[\p{XID_Start}_]`, "uy")],
  ["nonlocal", new RegExp(String.raw`${GAP}+${NOT_AN_OPERATOR}[\p{XID_Start}_]`, "uy")],
  ["exec", new RegExp(String.raw`${GAP}*${NOT_AN_OPERATOR}[\w'"\x60]|\s*\(.*\)\s*in\b.*,`, "y")],
  ["async", /(?:\s|\\|#.*)+(?:def|for|with)\b/y],
  ["await", new RegExp(String.raw`${GAP}*(?![ \t\f]|[=,:)\]}]|\.\D)`, "y")],
]);

/** `match` is a keyword only at the start of a line that ends in a colon, which the scanner finds out later. */
const NEVER_KEYWORDS = new Set(["match", "__future__"]);

/** The words after which a `*` cannot multiply. */
export const BEFORE_STARRED = new Set(["return", "yield", "in", "for", "lambda", "except", "as"]);

/** The words whose name may be followed by type parameters. */
export const BEFORE_GENERIC_NAME = /(?:^|[\s;:])(?:def|class|type) +\w+ *$/;

/** A line that starts like this is a statement, so a bracket that is still open was never closed. */
export const STATEMENT_START = /(?:def|class|import|return|try|while|with|raise|assert|del|pass|elif|except)[ :\r\n]/y;

/** The spelling under which the grammar reads a word rightly, if that is not its own. */
export function respell(word: string, text: string, end: number): string | undefined {
  const context = KEYWORD_CONTEXTS.get(word);
  if (!context) return NEVER_KEYWORDS.has(word) ? "_".repeat(word.length) : undefined;
  context.lastIndex = end;
  if (!context.test(text)) return "_".repeat(word.length);
  // The grammar's own `exec` takes only a name or a string.
  return word === "exec" ? "del " : undefined;
}
