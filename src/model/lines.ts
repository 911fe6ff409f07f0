/** Both count from 1, as in ESLint's messages. */
export interface Position {
  line: number;
  column: number;
}

/** Turns offsets into lines and columns. */
export class Lines {
  readonly #starts = [0];

  constructor(text: string) {
    for (const lineEnd of text.matchAll(/\r\n?|\n/g)) this.#starts.push(lineEnd.index + lineEnd[0].length);
  }

  positionOf(offset: number): Position {
    let low = 0;
    let high = this.#starts.length - 1;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((this.#starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (this.#starts[low] ?? 0) + 1 };
  }
}
