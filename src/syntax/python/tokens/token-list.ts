/** A keyword or an operator is its own kind. These are the others. */
export const NAME = "<name>";
export const NUMBER = "<number>";
/** A whole string that has no fields, with its prefix and quotes. */
export const STRING = "<string>";
/** An f-string or t-string is its prefix and opening quote, any number of texts and fields, and its closing quote. */
export const TEMPLATE = "<template>";
export const TEXT = "<text>";
export const TEMPLATE_END = "<template end>";
/** A field is its `{`, an expression, the end of that, the fields of its format specification, and its `}`. */
export const FIELD = "<field>";
export const FIELD_VALUE_END = "<field value end>";
export const FIELD_END = "<field end>";
export const INVALID = "<invalid>";
/** These four end where the token before them does. */
export const NEWLINE = "<newline>";
export const INDENT = "<indent>";
export const DEDENT = "<dedent>";
export const END = "<end>";

const INITIAL_ROOM = 4096;

/** Tokens as columns, since an object for each would cost more than all the rest of parsing. */
export class TokenList {
  length = 0;
  readonly #kinds: string[] = [];
  /** The start and the end of each. */
  #offsets = new Int32Array(INITIAL_ROOM);

  add(kind: string, start: number, end: number): void {
    const index = this.length++;
    if (2 * index === this.#offsets.length) {
      const larger = new Int32Array(4 * index);
      larger.set(this.#offsets);
      this.#offsets = larger;
    }
    this.#kinds[index] = kind;
    this.#offsets[2 * index] = start;
    this.#offsets[2 * index + 1] = end;
  }

  kindAt(index: number): string {
    return index >= 0 && index < this.length ? (this.#kinds[index] ?? END) : END;
  }

  startAt(index: number): number {
    return this.#offsets[2 * index] ?? 0;
  }

  endAt(index: number): number {
    return index < 0 ? 0 : (this.#offsets[2 * index + 1] ?? 0);
  }
}
