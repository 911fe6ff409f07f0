/** Names and keywords, and how a skeleton spells them. */

export const UNDERSCORE = 0x5f;
/** Longer dotted names are left to the grammar, so that their depth counts. */
const MAX_JOINED_LENGTH = 100;

const KEYWORDS = new Set(
  `False None True and as assert async await break class continue def del elif else except finally for from global if
  import in is lambda not or pass print raise return try while with yield`.split(/\s+/),
);

const SUBSCRIPT = /(?:[\s\\]|#[^\r\n]*[\r\n])*\[/y;
const GAP = String.raw`(?:[ \t\f]|\\(?:\r\n?|\n))`;
const NOT_AN_OPERATOR = String.raw`(?!(?:in|is|if|else|and|or|not|for|async|as|import)\b)`;

/** Words that are names in some places or versions, with what follows each where it is a keyword. */
const KEYWORD_CONTEXTS = new Map([
  ["type", new RegExp(String.raw`${GAP}+${NOT_AN_OPERATOR}[\p{XID_Start}_]`, "uy")],
  ["nonlocal", new RegExp(String.raw`${GAP}+${NOT_AN_OPERATOR}[\p{XID_Start}_]`, "uy")],
  ["exec", new RegExp(String.raw`${GAP}*${NOT_AN_OPERATOR}[\w'"\x60]|\s*\(.*\)\s*in\b.*,`, "y")],
  ["True", /(?! *(?:, *False *)?=(?![=}]))/y],
  ["False", /(?! *(?:, *True *)?=(?![=}]))/y],
  ["async", /(?:[\s\\]|#[^\r\n]*[\r\n])+(?:def|for|with)\b/y],
  ["await", new RegExp(String.raw`${GAP}*(?![ \t\f]|[=,:)\]}]|\.[^\d.])`, "y")],
]);

/** `match` is a keyword only at the start of a line that ends in a colon, which the scanner finds out later. */
const NEVER_KEYWORDS = new Set(["match", "__future__"]);

/** Keywords that Python 2 allows as attributes. */
const ONCE_NAMES = new Set(["True", "False", "None", "await", "exec"]);

/** The words after which a `*` cannot multiply. */
export const BEFORE_STARRED = new Set(["return", "yield", "in", "for", "lambda", "except", "as"]);

/** The words whose name may be followed by type parameters. */
export const BEFORE_GENERIC_NAME = /(?:^|[\s;:])(?:def|class|type) +\w+ *$/;

/** A line that starts like this is a statement, so a bracket that is still open was never closed. */
export const STATEMENT_START = /(?:def|class|import|return|try|while|with|raise|assert|del|pass|elif|except)[ :\r\n]/y;

/** What follows `lazy` where it is a keyword, up to the next one. */
export const AFTER_LAZY = new RegExp(String.raw`${GAP}+(?=(?:import|from)\b)`, "y");

const LONGEST_RESERVED = "__future__".length;
const slotOf = (first: number, length: number): number => first * (LONGEST_RESERVED + 1) + length;

/** By their first letter and length. */
const RESERVED = Array.from({ length: slotOf(0x80, 0) }, (): string[] => []);
for (const word of new Set([...KEYWORDS, ...KEYWORD_CONTEXTS.keys(), ...NEVER_KEYWORDS, "case", "lazy", "_"])) {
  RESERVED[slotOf(word.charCodeAt(0), word.length)]?.push(word);
}

/** The word between two offsets, if it is anywhere more than a name. Most are not, and need not be sliced or hashed. */
export function reservedWord(text: string, start: number, end: number): string | undefined {
  const candidates = end - start > LONGEST_RESERVED ? undefined : RESERVED[slotOf(text.charCodeAt(start), end - start)];
  if (!candidates?.length) return undefined;
  for (const word of candidates) if (text.startsWith(word, start)) return word;
  return undefined;
}

/** By code unit. The hottest loops look here, since a call for each character would cost more than their work. */
export const IN_WORD = new Uint8Array(0x10000);
for (let unit = 0; unit < 0x80; unit++) IN_WORD[unit] = Number(/\w/.test(String.fromCharCode(unit)));

export function isWordCharacter(unit: number): boolean {
  return IN_WORD[unit | 0] === 1;
}

export function isDigit(unit: number): boolean {
  return unit >= 0x30 && unit <= 0x39;
}

/** The spelling under which the grammar reads a word rightly, if that is not its own. */
function respell(word: string, text: string, end: number): string | undefined {
  const context = KEYWORD_CONTEXTS.get(word);
  if (!context) return NEVER_KEYWORDS.has(word) ? "_".repeat(word.length) : undefined;
  context.lastIndex = end;
  if (!context.test(text)) return "_".repeat(word.length);
  // The grammar's own `exec` takes only a name or a string.
  return word === "exec" ? "del " : undefined;
}

export class WordWriter {
  /** The dotted name that the next word may continue. */
  #start = 0;
  #end = -1;
  #mayStartAnnotation = false;

  constructor(
    private readonly text: string,
    private readonly code: Buffer,
  ) {}

  /** Adjusts a word that has been copied. `previous` is the first character of the token before it. */
  adjust(reserved: string | undefined, start: number, end: number, previous: string): void {
    const { text, code } = this;
    if (reserved) {
      const isOldAttribute = previous === "." && ONCE_NAMES.has(reserved);
      const spelling = isOldAttribute ? "_" : respell(reserved, text, end);
      if (spelling) code.write(spelling, start, "latin1");
      if (KEYWORDS.has(reserved)) return;
    }

    if (previous !== ".") {
      this.#start = start;
      this.#mayStartAnnotation = previous !== "" && ":>|=*".includes(previous);
    } else if (this.#end === start - 1 && end - this.#start <= MAX_JOINED_LENGTH) code[start - 1] = UNDERSCORE;
    else return;
    this.#end = end;
    // In an annotation the grammar lets little follow `name[…]`, but anything follow `000[…]`.
    SUBSCRIPT.lastIndex = end;
    if (this.#mayStartAnnotation && SUBSCRIPT.test(text)) code.fill("0", this.#start, end);
  }
}
