/** Text to tokens. It reports what is wrong with characters, quotes, brackets and indentation, and carries on. */
import type { SyntaxProblem } from "../../../model/facts.js";
import type { Span } from "../../../model/location.js";
import { words } from "../../../model/names.js";
import { Indentation } from "./indentation.js";
import { scanString, STRING_PREFIX, type CodeScanner } from "./strings.js";
import { END, FIELD, FIELD_VALUE_END, INVALID, NAME, NEWLINE, NUMBER, TokenList } from "./token-list.js";
import { endOfWord, isDigit, kindOfWord, operatorAt } from "./words.js";

const NONE = -1;
/** CPython's own limit. */
const MAX_BRACKETS = 200;
const CLOSERS: Partial<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

const REST_OF_LINE = /[^\r\n]*/y;
const DIGITS = /0x[\da-f_]+l?|0[ob][\d_]+l?|(?:\d[\d_]*\.?|\.)[\d_]*(?:e[+-]?\d[\d_]*)?[jl]?/iy;
// U+FFFD stands for a letter in a file whose encoding is not UTF-8.
const LETTERS = /[\p{XID_Continue}\uFFFD]*/uy;

/** A line that starts with one of these is a statement, so a bracket that is still open was never closed. */
const STATEMENT_WORDS = new Set(words("def class import return try while with raise assert del pass elif except"));

export interface Tokenized {
  text: string;
  /** Valid until the next text is tokenized. */
  tokens: TokenList;
  comments: Span[];
  problems: SyntaxProblem[];
}

/** One list serves every text, so that tokenizing allocates next to nothing. */
const sharedTokens = new TokenList();

const isQuote = (unit: number): boolean => unit === 0x22 || unit === 0x27;

class Scanner implements CodeScanner, Tokenized {
  position: number;
  readonly tokens = sharedTokens;
  readonly comments: Span[] = [];
  readonly problems: SyntaxProblem[] = [];

  readonly #indentation: Indentation;
  /** The offsets of the open brackets. */
  readonly #brackets: number[] = [];
  #physicalLine: number;
  /** The index of the first token of the logical line. */
  #firstToken = NONE;
  #followsColon: boolean;
  readonly #end: number;

  constructor(
    readonly text: string,
    block?: Span,
  ) {
    this.tokens.length = 0;
    this.#indentation = new Indentation(text, this.tokens);
    this.position = this.#physicalLine = block?.start ?? 0;
    this.#end = block?.end ?? text.length;
    this.#followsColon = block !== undefined;
  }

  scanAll(): this {
    this.#scanTokens(NONE);
    this.#abandonBrackets();
    this.#endLine();
    const end = this.tokens.endAt(this.tokens.length - 1);
    if (this.#followsColon) this.report("expected an indented block", end, end);
    this.#indentation.dedentTo(0, end);
    this.tokens.add(END, end, end);
    return this;
  }

  scanField(): void {
    const opening = this.position++;
    const depth = this.#brackets.length;
    this.tokens.add(FIELD, opening, this.position);
    const count = this.tokens.length;
    this.#open(opening);
    this.#scanTokens(depth + 1);
    if (depth < this.#brackets.length) this.#brackets.length = depth;
    if (this.tokens.length === count) this.report("f-string: a field needs an expression", this.position);
    this.tokens.add(FIELD_VALUE_END, this.position, this.position);
  }

  report(message: string, start: number, end = start + 1): void {
    this.problems.push({ message, start: Math.min(start, this.text.length), end: Math.min(end, this.text.length) });
  }

  /** In a replacement field, `fieldDepth` is the number of open brackets, its own included. */
  #scanTokens(fieldDepth: number): void {
    const { text } = this;
    const end = this.#end;
    while (this.position < end) {
      let start = this.position;
      let unit = text.charCodeAt(start);
      while (unit === 0x20 && start + 1 < end) unit = text.charCodeAt(++start);
      this.position = start;
      if (unit === 0x20 || unit === 0x09 || unit === 0x0c) this.position++;
      else if (unit === 0x0a || unit === 0x0d) this.#scanLineBreak();
      else if (unit === 0x23) this.comments.push({ start, end: this.#skip(REST_OF_LINE) });
      else if (unit === 0x5c) this.#scanContinuation();
      else if (this.#brackets.length === fieldDepth && this.#endsField()) return;
      else if (this.#firstToken === NONE) this.#beginLine();
      else this.#scanToken(unit, start, fieldDepth !== NONE);
    }
  }

  #endsField(): boolean {
    const character = this.text[this.position];
    if (character === "}" || character === ":") return true;
    return (character === "!" || character === "=") && this.text[this.position + 1] !== "=";
  }

  #scanLineBreak(): void {
    if (this.#brackets.length === 0) this.#endLine();
    this.#physicalLine = ++this.position;
  }

  #scanContinuation(): void {
    const next = this.text[++this.position];
    if (next === "\r" || next === "\n") this.position += this.text.startsWith("\r\n", this.position) ? 2 : 1;
    else this.report("unexpected character after line continuation character", this.position);
  }

  /** Drops the logical line, since the statements that follow would be taken for the rest of it. */
  #abandonBrackets(): void {
    const innermost = this.#brackets.at(-1);
    if (innermost === undefined) return;
    this.report(`'${this.text.charAt(innermost)}' was never closed`, innermost);
    this.#brackets.length = 0;
    this.tokens.length = this.#firstToken;
    this.#firstToken = NONE;
    this.#followsColon = false;
  }

  #beginLine(): void {
    const problem = this.#indentation.advance(this.#physicalLine, this.position, this.#followsColon);
    this.#firstToken = this.tokens.length;
    if (problem) this.report(problem, this.position);
    if (!this.#indentation.isTooDeep) return;
    this.position = this.text.length;
    this.tokens.add(INVALID, this.position, this.position);
  }

  #endLine(): void {
    if (this.#firstToken === NONE) return;
    this.#firstToken = NONE;
    const { tokens } = this;
    const end = tokens.endAt(tokens.length - 1);
    this.#followsColon = tokens.kindAt(tokens.length - 1) === ":";
    tokens.add(NEWLINE, end, end);
  }

  #scanToken(unit: number, start: number, isInField: boolean): void {
    const { text } = this;
    if (unit >= 0x41) {
      const end = endOfWord(text, start);
      if (end > start || unit > 0x7f) this.#scanWord(start, end, isInField);
      else this.#scanOperator(start);
    } else if (isQuote(unit)) scanString(this, start);
    else if (isDigit(unit) || (unit === 0x2e && isDigit(text.charCodeAt(start + 1)))) {
      this.tokens.add(NUMBER, start, this.#skip(DIGITS));
    } else this.#scanOperator(start);
  }

  /** `end` is where its ASCII characters end. */
  #scanWord(start: number, end: number, isInField: boolean): void {
    const { text, tokens } = this;
    const next = end < text.length ? text.charCodeAt(end) : 0;
    this.position = end;
    if (next > 0x7f && this.#skip(LETTERS) > end) tokens.add(NAME, start, this.position);
    else if (start === end) this.#rejectCharacter(start);
    else if (isQuote(next) && STRING_PREFIX.test(text.slice(start, end))) scanString(this, start);
    else {
      const kind = kindOfWord(text, start, end);
      if (kind === NAME || isInField || !this.#startsStatementInBrackets(kind)) tokens.add(kind, start, end);
      else {
        this.#abandonBrackets();
        this.position = start;
      }
    }
  }

  #startsStatementInBrackets(keyword: string): boolean {
    if (this.#brackets.length === 0 || this.#physicalLine <= this.tokens.endAt(this.tokens.length - 1)) return false;
    return STATEMENT_WORDS.has(keyword) && /[ :\r\n]/.test(this.text.charAt(this.position));
  }

  #scanOperator(start: number): void {
    const operator = operatorAt(this.text, start);
    if (operator === undefined) {
      if (this.text.charAt(start) < " ") this.#rejectCharacter(start);
      else this.tokens.add(INVALID, start, ++this.position);
      return;
    }
    this.tokens.add(operator, start, (this.position += operator.length));
    if (operator === "(" || operator === "[" || operator === "{") this.#open(start);
    else if (operator === ")" || operator === "]" || operator === "}") this.#close(operator, start);
    else if (operator === "`") {
      // Python 2's `x` for repr(x).
      if (this.text[this.#brackets.at(-1) ?? NONE] === "`") this.#brackets.pop();
      else this.#open(start);
    }
  }

  #rejectCharacter(start: number): void {
    const point = this.text.codePointAt(start) ?? 0;
    const character = String.fromCodePoint(point);
    const shown = /[\p{C}\p{Z}]/u.test(character) ? "" : `'${character}' `;
    this.position = start + character.length;
    const number = point.toString(16).toUpperCase().padStart(4, "0");
    this.report(`invalid character ${shown}(U+${number})`, start, this.position);
    this.tokens.add(INVALID, start, this.position);
  }

  #open(start: number): void {
    if (this.#brackets.push(start) <= MAX_BRACKETS) return;
    this.report("too many nested parentheses", start);
    this.#brackets.length = 0;
    this.position = this.text.length;
  }

  #close(character: string, start: number): void {
    const opening = this.text.charAt(this.#brackets.pop() ?? NONE);
    if (CLOSERS[opening] === character) return;
    this.report(
      opening ? `closing '${character}' does not match opening '${opening}'` : `unmatched '${character}'`,
      start,
    );
  }

  #skip(pattern: RegExp): number {
    pattern.lastIndex = this.position;
    if (pattern.test(this.text)) this.position = pattern.lastIndex;
    return this.position;
  }
}

/** The tokens of a whole text, or of one indented block of it, from the start of its first line. */
export function tokenize(text: string, block?: Span): Tokenized {
  return new Scanner(text, block).scanAll();
}
