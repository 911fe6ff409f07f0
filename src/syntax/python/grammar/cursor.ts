import type { SyntaxProblem } from "../../../model/facts.js";
import type { Span } from "../../../model/location.js";
import { DEDENT, END, INDENT, NAME, NEWLINE, STRING, TEMPLATE, type TokenList } from "../tokens/token-list.js";
import type { Tokenized } from "../tokens/tokenize.js";
import { nameAt, SOFT_KEYWORDS } from "../tokens/words.js";

const LAYOUT = new Set([NEWLINE, INDENT, DEDENT, END]);
const BLOCK_KEYWORD = /^(?:async +)?(?:def|class|if|elif|else|for|while|try|except|finally|with)\b/;
const OPERAND_END = /[\p{XID_Continue})\]}"'`]$/u;
const SHOWN_TOKEN =
  /[\p{XID_Start}_]\p{XID_Continue}*(?:\.[\p{XID_Start}_]\p{XID_Continue}*)*|\w+|[-+*/%&|^<>=!:]=|\*\*|->|[^]/uy;

/** Thrown where no statement can continue. Python 2's `print` makes that common, so one error serves every time. */
const STUCK = new Error("The Python parser is stuck.");

/** The state of parsing one text: the current token, and what has gone wrong so far. */
export class Cursor {
  readonly text: string;
  readonly problems: SyntaxProblem[];
  readonly #tokens: TokenList;

  index = 0;
  kind = END;
  start = 0;
  /** Where the previous token ends, and so whatever has just been parsed. */
  end = 0;
  /** The index of the furthest token at which the current statement got stuck. */
  #stuckAt = 0;

  /** Whether the function being parsed has yielded so far. */
  yields = false;
  /** Only the syntax is being checked. The facts will be thrown away, so they need no names or values. */
  isSkimming = false;
  /** How many lambdas and powers are open. */
  nesting = 0;

  /** `defersBodies`: functions' bodies are skimmed now, and parsed when they are read. */
  constructor(
    { text, tokens, problems }: Tokenized,
    readonly defersBodies: boolean,
  ) {
    this.text = text;
    this.#tokens = tokens;
    this.problems = problems;
    this.moveTo(0);
  }

  moveTo(index: number): void {
    const tokens = this.#tokens;
    this.index = index;
    this.kind = tokens.kindAt(index);
    this.start = tokens.startAt(index);
    this.end = tokens.endAt(index - 1);
  }

  /** Passes the current token, and gives its kind. */
  take(): string {
    const { kind } = this;
    this.moveTo(this.index + 1);
    return kind;
  }

  at(kind: string): boolean {
    return this.kind === kind;
  }

  peek(distance = 1): string {
    return this.#tokens.kindAt(this.index + distance);
  }

  startOf(index: number): number {
    return this.#tokens.startAt(index);
  }

  eat(kind: string): boolean {
    if (this.kind !== kind) return false;
    this.moveTo(this.index + 1);
    return true;
  }

  expect(kind: string): void {
    if (this.kind !== kind) this.fail();
    this.moveTo(this.index + 1);
  }

  atName(): boolean {
    return this.kind === NAME || SOFT_KEYWORDS.has(this.kind);
  }

  name(): string {
    if (!this.atName()) this.fail();
    const { start } = this;
    this.moveTo(this.index + 1);
    return this.isSkimming ? "" : nameAt(this.text, start, this.end);
  }

  /** The number of tokens left on the logical line. */
  restOfLine(): number {
    let count = 0;
    while (this.peek(count) !== NEWLINE && this.peek(count) !== END) count++;
    return count;
  }

  /** Gives up on the statement at the current token. */
  fail(): never {
    this.#stuckAt = Math.max(this.#stuckAt, this.index);
    throw STUCK;
  }

  /** Reports a mistake that does not keep the statement from being read. */
  reject(message: string, { start, end }: Span): void {
    this.problems.push({ message, start, end });
  }

  /** Tries one reading of what follows, and goes back if that gets stuck. */
  attempt<T>(parse: (cursor: Cursor) => T): T | undefined {
    const { index, nesting } = this;
    const problemCount = this.problems.length;
    try {
      return parse(this);
    } catch (error) {
      if (error !== STUCK) throw error;
      this.moveTo(index);
      this.nesting = nesting;
      this.problems.length = problemCount;
      return undefined;
    }
  }

  /** Reports where a statement got stuck, and moves past that line. Any other error is thrown on. */
  recover(error: unknown): void {
    if (error !== STUCK) throw error;
    this.moveTo(this.#stuckAt);
    this.problems.push(LAYOUT.has(this.kind) ? this.#unfinishedLine() : this.#unexpectedToken());
    this.nesting = 0;
    if (!LAYOUT.has(this.kind)) this.moveTo(this.index + this.restOfLine());
    this.eat(NEWLINE);
  }

  #unfinishedLine(): SyntaxProblem {
    const { end } = this;
    let first = 0;
    while (!LAYOUT.has(this.peek(first - 1))) first--;
    const line = this.text.slice(this.startOf(this.index + first), end);
    const lacksColon = BLOCK_KEYWORD.test(line) && OPERAND_END.test(line);
    return { message: lacksColon ? "expected ':'" : "invalid syntax: unexpected end of line", start: end, end };
  }

  #unexpectedToken(): SyntaxProblem {
    const { start, text } = this;
    if (this.kind === STRING || this.kind === TEMPLATE) {
      return { message: "invalid syntax: unexpected string", start, end: this.#tokens.endAt(this.index) };
    }
    SHOWN_TOKEN.lastIndex = start;
    const end = SHOWN_TOKEN.test(text) ? SHOWN_TOKEN.lastIndex : start;
    return { message: `invalid syntax: unexpected '${text.slice(start, end)}'`, start, end };
  }
}
