import { DEDENT, INDENT, type TokenList } from "./token-list.js";

const TAB_STOP = 8;
/** CPython's own limit. */
const MAX_LEVELS = 100;

/** The width of the indentation of the line that starts at an offset. */
function indentationAt(text: string, lineStart: number): number {
  let width = 0;
  for (let offset = lineStart; ; offset++) {
    const character = text[offset];
    if (character === " ") width++;
    else if (character === "\t") width += TAB_STOP - (width % TAB_STOP);
    else if (character === "\f") width = 0;
    // A line that holds only a backslash leaves the indentation to the next one.
    else if (width > 0 || (character !== "\\" && character !== "\r" && character !== "\n")) return width;
  }
}

/** Turns indentation into tokens. Tabs may mix with spaces, as in Python 2. */
export class Indentation {
  /** An indent that follows no colon is a mistake, and opens no block. */
  readonly #outer: { width: number; opensBlock: boolean }[] = [];
  #width = 0;

  constructor(
    private readonly text: string,
    private readonly tokens: TokenList,
  ) {}

  get isTooDeep(): boolean {
    return this.#outer.length >= MAX_LEVELS;
  }

  /** Moves to a logical line, whose first token is at `start`, and says what is wrong with its indentation. */
  advance(lineStart: number, start: number, followsColon: boolean): string | undefined {
    const width = indentationAt(this.text, lineStart);
    if (width > this.#width) {
      this.#outer.push({ width: this.#width, opensBlock: followsColon });
      this.#width = width;
      if (followsColon) this.#add(INDENT, lineStart);
      if (this.isTooDeep) return "too many levels of indentation";
      return followsColon ? undefined : "unexpected indent";
    }
    this.dedentTo(width, start);
    if (width !== this.#width) return "unindent does not match any outer indentation level";
    return followsColon ? "expected an indented block" : undefined;
  }

  dedentTo(width: number, start: number): void {
    while (width < this.#width) {
      const level = this.#outer.pop();
      this.#width = level?.width ?? 0;
      if (level?.opensBlock) this.#add(DEDENT, start);
    }
  }

  #add(kind: string, start: number): void {
    this.tokens.add(kind, start, this.tokens.endAt(this.tokens.length - 1));
  }
}
