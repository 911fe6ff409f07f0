const TAB_STOP = 8;
/** CPython's own limit. */
const MAX_LEVELS = 100;

/** The width of the indentation of the line that starts at an offset. */
export function indentationAt(text: string, lineStart: number): number {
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

/** Writes a line break and the shortest indentation of a width, so that they end at an offset. */
export function writeIndentation(code: Buffer, end: number, width: number): void {
  const spaces = end - (width % TAB_STOP);
  const tabs = spaces - Math.floor(width / TAB_STOP);
  for (let offset = tabs; offset < spaces; offset++) code[offset] = 0x09;
  if (tabs > 0) code[tabs - 1] = 0x0a;
}

/** Python's rules for indentation, which the grammar does not enforce. Tabs may mix with spaces, as in Python 2. */
export class Indentation {
  readonly #outer: number[] = [];
  #width = 0;

  get depth(): number {
    return this.#outer.length;
  }

  get isTooDeep(): boolean {
    return this.#outer.length >= MAX_LEVELS;
  }

  /** Moves to the next logical line, and says what is wrong with its indentation. */
  advance(width: number, followsColon: boolean): string | undefined {
    if (width > this.#width) {
      this.#outer.push(this.#width);
      this.#width = width;
      if (this.isTooDeep) return "too many levels of indentation";
      return followsColon ? undefined : "unexpected indent";
    }
    while (width < this.#width) this.#width = this.#outer.pop() ?? 0;
    if (width !== this.#width) return "unindent does not match any outer indentation level";
    return followsColon ? "expected an indented block" : undefined;
  }
}
