import type { SyntaxProblem } from "../../../model/facts.js";
import type { Span } from "../../../model/location.js";
import { Indentation, indentationAt, writeIndentation } from "./indentation.js";
import type { FieldPiece, Line, Skeleton, StringLiteral } from "./skeleton.js";
import { SHORT_STRING, STRING_PREFIX, StringReader, type CodeScanner } from "./strings.js";
import {
  AFTER_LAZY,
  BEFORE_GENERIC_NAME,
  BEFORE_STARRED,
  IN_WORD,
  isDigit,
  isWordCharacter,
  reservedWord,
  STATEMENT_START,
  UNDERSCORE,
  WordWriter,
} from "./words.js";

const SPACE = 0x20;
const OPENING_BRACE = 0x7b;
const CLOSING_BRACE = 0x7d;
const NONE = -1;
/** Enough to see the word before a token. */
const LOOKBEHIND = 100;
/** CPython's own limit. */
const MAX_BRACKETS = 200;
const CLOSERS: Partial<Record<string, string>> = { "(": ")", "[": "]", "{": "}", "`": "`" };

const REST_OF_LINE = /[^\r\n]*/y;
/** `case +1:` is a pattern, and `case +1` a sum. */
const CASE_CLAUSE = /case\b[^\r\n#]*[:([{]/y;
const NUMBER = /0x[\da-f_]+l?|0[ob][\d_]+l?|\d[\d_]*\.?[\d_]*(?:e[+-]?\d[\d_]*)?[jl]?/iy;
// U+FFFD stands for a letter in a file whose encoding is not UTF-8.
const LETTERS = /[\p{XID_Continue}\uFFFD]*/uy;

class Scanner implements CodeScanner {
  position = 0;
  readonly code: Buffer;
  readonly lines: Line[] = [];
  readonly comments: Span[] = [];
  readonly strings = new Map<number, StringLiteral>();
  readonly stars = new Map<number, number>();
  readonly lazyImports = new Map<number, number>();
  readonly problems: SyntaxProblem[] = [];

  readonly #indentation = new Indentation();
  readonly #words: WordWriter;
  /** The offsets of the open brackets. */
  readonly #brackets: number[] = [];
  /** The latest line at each depth of indentation. */
  readonly #latestLines: Line[] = [];
  #typeParameters = NONE;
  #physicalLine = 0;
  /** The first token of the logical line. */
  #lineStart = NONE;
  #lineWidth = 0;
  #followsColon = false;
  /** The previous token. */
  #start = NONE;
  #end = NONE;
  #string: StringLiteral | undefined;
  #star = NONE;

  constructor(readonly text: string) {
    this.code = Buffer.alloc(text.length, SPACE);
    this.#words = new WordWriter(text, this.code);
  }

  scanFile(): void {
    this.#scanTokens(NONE);
    this.#abandonBrackets();
    this.#endLine();
    if (this.#followsColon) this.report("expected an indented block", this.#end, this.#end);
  }

  scanField(): FieldPiece {
    const opening = this.position++;
    const depth = this.#brackets.length;
    this.#open(opening);
    this.#start = opening;
    this.#end = opening + 1;
    this.#string = undefined;
    this.#scanTokens(depth + 1);
    this.#brackets.length = Math.min(depth, this.#brackets.length);

    const end = this.position;
    if (this.#start === opening) this.report("f-string: a field needs an expression", end);
    const endsWithComma = this.text[this.#start] === ",";
    if (!endsWithComma) this.#write(end, ",");
    return { kind: "field", start: opening + 1, end, close: end, isFormatted: false, endsWithComma };
  }

  report(message: string, start: number, end = start + 1): void {
    this.problems.push({ message, start: Math.min(start, this.text.length), end: Math.min(end, this.text.length) });
  }

  /** In a replacement field, `fieldDepth` is the number of open brackets, its own included. */
  #scanTokens(fieldDepth: number): void {
    const { text } = this;
    while (this.position < text.length) {
      let start = this.position;
      while (start < text.length - 1 && text.charCodeAt(start) === SPACE) start++;
      this.position = start;
      const character = text.charAt(start);
      if (character === " " || character === "\t" || character === "\f") this.position++;
      else if (character === "\n" || character === "\r") this.#scanLineBreak();
      else if (character === "#") this.comments.push({ start, end: this.#skip(REST_OF_LINE) });
      else if (character === "\\") this.#scanContinuation();
      else if (this.#brackets.length === fieldDepth && this.#endsField(character)) return;
      else {
        if (fieldDepth === NONE && this.#physicalLine > this.#end) this.#noticeUnclosedBracket();
        if (this.#lineStart === NONE) this.#beginLine();
        if (this.position === start) this.#scanToken(character, start);
      }
    }
  }

  #endsField(character: string): boolean {
    if (character === "}" || character === ":") return true;
    if (character !== "!" && character !== "=") return false;
    const continuesOperator = character === "=" && "=!<>".includes(this.text.charAt(this.position - 1));
    return !continuesOperator && this.text[this.position + 1] !== "=";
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

  #noticeUnclosedBracket(): void {
    STATEMENT_START.lastIndex = this.position;
    if (this.#brackets.length === 0 || !STATEMENT_START.test(this.text)) return;
    this.#abandonBrackets();
    this.#endLine();
  }

  #abandonBrackets(): void {
    const innermost = this.#brackets.at(-1);
    if (innermost === undefined) return;
    this.report(`'${this.text.charAt(innermost)}' was never closed`, innermost);
    this.#brackets.length = 0;
    // The grammar would take the statements that follow for the rest of this one.
    this.code.fill(SPACE, this.#lineStart, this.position);
    this.#lineStart = NONE;
    this.#followsColon = false;
  }

  #beginLine(): void {
    this.#lineStart = this.position;
    this.#lineWidth = indentationAt(this.text, this.#physicalLine);
    this.#start = this.#star = NONE;
    this.#string = undefined;
    const problem = this.#indentation.advance(this.#lineWidth, this.#followsColon);
    if (problem) this.report(problem, this.position);
    if (this.#indentation.isTooDeep) this.position = this.text.length;
  }

  #endLine(): void {
    let start = this.#lineStart;
    if (start === NONE) return;
    this.#lineStart = NONE;
    this.#followsColon = this.text[this.#start] === ":";
    if (this.#followsColon && this.text.startsWith("match", start)) this.#write(start, "match");
    while (start < this.#end && this.code[start] === SPACE) start++;
    writeIndentation(this.code, start, this.#lineWidth);
    this.#addLine({ start, end: this.#end, block: undefined });
  }

  #addLine(line: Line): void {
    const { depth } = this.#indentation;
    const header = depth > 0 ? this.#latestLines[depth - 1] : undefined;
    if (!header) this.lines.push(line);
    else if (header.block) header.block.push(line);
    else header.block = [line];
    this.#latestLines[depth] = line;
  }

  #scanToken(character: string, start: number): void {
    if (this.#star !== NONE && !",;:)*".includes(character)) {
      this.code[this.#star] = SPACE;
      this.stars.set(start, this.#star);
    }
    this.#star = NONE;

    const before = this.#string;
    this.#string = undefined;
    const unit = this.text.charCodeAt(start);
    if (isDigit(unit)) this.#write(start, this.text.slice(start, this.#skip(NUMBER)));
    else if (isWordCharacter(unit) || unit > 0x7f) this.#scanWord(start, before);
    else if (character === '"' || character === "'") this.#scanString(start, before);
    else this.#scanPunctuation(character, start);
    this.#start = start;
    this.#end = this.position;
  }

  #scanWord(start: number, before: StringLiteral | undefined): void {
    const { text, code } = this;
    let end = start;
    for (let unit; end < text.length && IN_WORD[(unit = text.charCodeAt(end))]; end++) code[end] = unit;
    this.position = end;
    if (text.charCodeAt(end) > 0x7f) {
      code.fill(UNDERSCORE, end, this.#skip(LETTERS));
      end = this.position;
    }
    const word = reservedWord(text, start, end);
    if (end === start) this.#rejectCharacter(start);
    else if ((text[end] === '"' || text[end] === "'") && STRING_PREFIX.test(text.slice(start, end))) {
      code.fill(SPACE, start, end);
      this.#scanString(start, before);
    } else if (word === "lazy" && this.#startsLazyImport()) {
      code.fill(SPACE, start, end);
      this.lazyImports.set(AFTER_LAZY.lastIndex, start);
    } else this.#words.adjust(word, start, end, text.charAt(this.#start));
  }

  #startsLazyImport(): boolean {
    AFTER_LAZY.lastIndex = this.position;
    return (this.#start === NONE || ";:".includes(this.text.charAt(this.#start))) && AFTER_LAZY.test(this.text);
  }

  #signsPattern(): boolean {
    CASE_CLAUSE.lastIndex = this.#lineStart;
    const followsCase = this.#start === this.#lineStart && this.#end - this.#start === "case".length;
    const isSign = followsCase || (this.#start !== NONE && "([{,=:|".includes(this.text.charAt(this.#start)));
    return isSign && isDigit(this.text.charCodeAt(this.position)) && CASE_CLAUSE.test(this.text);
  }

  #rejectCharacter(start: number): void {
    const point = this.text.codePointAt(start) ?? 0;
    const character = String.fromCodePoint(point);
    const shown = /[\p{C}\p{Z}]/u.test(character) ? "" : `'${character}' `;
    this.position = start + character.length;
    const number = point.toString(16).toUpperCase().padStart(4, "0");
    this.report(`invalid character ${shown}(U+${number})`, start, this.position);
  }

  #scanString(start: number, before: StringLiteral | undefined): void {
    if (!before && start === this.position && this.#skip(SHORT_STRING) > start) {
      this.code[start] = OPENING_BRACE;
      this.code[this.position - 1] = CLOSING_BRACE;
      return;
    }
    const literal = new StringReader(this, start).read();
    if (before) {
      this.code[before.end - 1] = SPACE;
      before.end = literal.end;
      if (before.type === "plain") before.type = literal.type;
      for (const piece of literal.pieces) before.pieces.push(piece);
    } else {
      this.strings.set(start, literal);
      this.#write(start, "{");
    }
    this.#write(literal.end - 1, "}");
    this.#string = before ?? literal;
  }

  #scanPunctuation(character: string, start: number): void {
    this.code[this.position++] = this.text.charCodeAt(start);
    switch (character) {
      case "[":
        if (this.#brackets.length === 0 && this.#followsGenericName(start)) this.#typeParameters = start;
        this.#open(start);
        break;
      case "(":
      case "{":
        this.#open(start);
        break;
      case ")":
      case "]":
      case "}":
        this.#close(character, start);
        break;
      case "`": {
        // Python 2's `x` for repr(x).
        const closes = this.text[this.#brackets.at(-1) ?? NONE] === "`";
        this.#write(start, closes ? ")" : "(");
        if (closes) this.#brackets.pop();
        else this.#open(start);
        break;
      }
      case "=":
        // The grammar has no defaults for type parameters, but takes any number of bounds.
        if (this.#brackets.length === 1 && this.#brackets[0] === this.#typeParameters) this.#write(start, ":");
        break;
      case "&":
      case "^":
        // The grammar gives each the other's precedence.
        this.#write(start, character === "&" ? "^" : "&");
        break;
      case "*":
        if (this.text[this.position] === "*") {
          this.position++;
          this.#write(start, this.text[this.#start] === "{" ? "0:" : "**");
        } else if (this.#expectsOperand()) this.#star = start;
        break;
      case "+":
        if (this.#signsPattern()) this.code[start] = SPACE;
        break;
      default:
        if (character < " ") {
          this.code[start] = SPACE;
          this.#rejectCharacter(start);
        }
    }
  }

  #followsGenericName(bracket: number): boolean {
    if (this.code[this.#start - 1] !== SPACE) return false;
    const from = Math.max(this.#lineStart, this.#start - LOOKBEHIND);
    return BEFORE_GENERIC_NAME.test(this.code.toString("latin1", from, bracket));
  }

  #expectsOperand(): boolean {
    if (this.#start === NONE || "([{,=:;".includes(this.text.charAt(this.#start))) return true;
    return BEFORE_STARRED.has(this.text.slice(this.#start, this.#end));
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

  #write(start: number, ascii: string): void {
    for (let index = 0; index < ascii.length; index++) this.code[start + index] = ascii.charCodeAt(index);
  }
}

export function scan(text: string): Skeleton {
  const scanner = new Scanner(text);
  scanner.scanFile();
  const { code, lines, comments, strings, stars, lazyImports, problems } = scanner;
  return { text, code: code.toString("latin1").trimEnd(), lines, comments, strings, stars, lazyImports, problems };
}
