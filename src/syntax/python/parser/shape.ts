/**
 * A statement without its names, numbers, layout and indented blocks: `if user.age > 17:` and the block below it become
 * `if b > 0:\n pass`. Statements of one shape have the same tree, and the same mistakes.
 */
import type { Places } from "./packed-tree.js";
import type { Line, Skeleton } from "./skeleton.js";
import { IN_WORD, isDigit, isWordCharacter, reservedWord, UNDERSCORE } from "./words.js";

const [TAB, LINE_BREAK, SPACE, DOT, ZERO] = [0x09, 0x0a, 0x20, 0x2e, 0x30];
const NAME = "a".charCodeAt(0);
/** The lowering refuses a dotted name in some places. */
const DOTTED_NAME = "b".charCodeAt(0);
const STAND_IN = "pass";
const MATCH = /match\b/y;

/** Blanks mean nothing next to these. */
const IS_DELIMITER = new Uint8Array(0x80);
for (const character of "()[]{},") IS_DELIMITER[character.charCodeAt(0)] = 1;

export function startsWithWord(code: string, line: Line, word: RegExp): boolean {
  word.lastIndex = line.start;
  return word.test(code);
}

/** Where a block ends, with all the blocks inside it. */
function endOfBlock(lines: Line[]): number {
  const last = lines.at(-1);
  return last?.block ? endOfBlock(last.block) : (last?.end ?? 0);
}

/** Holds one statement at a time, since most are only looked up and dropped. */
export class Shape implements Places {
  starts = new Int32Array(0x400);
  ends = new Int32Array(0x400);
  /** The blocks that were left out, in order. */
  blocks: Line[][] = [];
  #bytes = Buffer.alloc(0x400);
  #length = 0;

  /** Moves to the statement whose clauses start on the lines from `first` to before `next`, and gives its shape. */
  of(skeleton: Skeleton, lines: Line[], first: number, next: number): string {
    this.#length = 0;
    this.blocks = [];
    for (let index = first; index < next; index++) this.#addClause(skeleton, lines[index] as Line, 0);
    return this.#bytes.toString("latin1", 0, this.#length);
  }

  #addClause(skeleton: Skeleton, line: Line, depth: number): void {
    this.#startLine(depth);
    this.#addTokens(skeleton, line);
    const { block } = line;
    if (!block) return;
    // Cases are no statements, so the grammar must see them with their `match`.
    if (startsWithWord(skeleton.code, line, MATCH)) {
      for (const clause of block) this.#addClause(skeleton, clause, depth + 1);
      return;
    }
    this.#startLine(depth + 1);
    const [start, end] = [block[0]?.start ?? 0, endOfBlock(block)];
    for (let index = 0; index < STAND_IN.length; index++) this.#add(STAND_IN.charCodeAt(index), start, end);
    this.blocks.push(block);
  }

  #startLine(depth: number): void {
    if (this.#length > 0) this.#add(LINE_BREAK, 0, 0);
    for (let level = 0; level < depth; level++) this.#add(SPACE, 0, 0);
  }

  #addTokens(skeleton: Skeleton, { start: first, end: last }: Line): void {
    const { code, stars } = skeleton;
    for (let start = first, previous = 0; start < last;) {
      let unit = code.charCodeAt(start);
      if (unit === SPACE) {
        while (unit === SPACE) unit = code.charCodeAt(++start);
        // A tab marks a blanked `*`, which the lowering counts and the grammar must not see.
        if (stars.size > 0 && stars.has(start)) this.#add(TAB, 0, 0);
        else if (!IS_DELIMITER[previous] && !IS_DELIMITER[unit]) this.#add(SPACE, 0, 0);
      }
      previous = unit;
      if (!IN_WORD[unit]) this.#add(unit, start, ++start);
      else start = isDigit(unit) ? this.#addNumber(code, start) : this.#addWord(skeleton, start);
    }
  }

  /** Only the grammar can tell whether the likes of `1.e5` and `1if` are well formed, so those stay. */
  #addNumber(code: string, start: number): number {
    let end = start;
    let isPlain = true;
    for (let unit; isWordCharacter((unit = code.charCodeAt(end))) || unit === DOT; end++) isPlain &&= isDigit(unit);
    if (isPlain) this.#add(ZERO, start, end);
    else this.#copy(code, start, end);
    return end;
  }

  #addWord({ code, text }: Skeleton, start: number): number {
    let end = start;
    let name = NAME;
    for (let unit; end < code.length && IN_WORD[(unit = code.charCodeAt(end))]; end++) {
      if (unit === UNDERSCORE && text.charCodeAt(end) === DOT) name = DOTTED_NAME;
    }
    if (reservedWord(code, start, end)) this.#copy(code, start, end);
    else this.#add(name, start, end);
    return end;
  }

  #copy(code: string, start: number, end: number): void {
    for (let offset = start; offset < end; offset++) this.#add(code.charCodeAt(offset), offset, offset + 1);
  }

  #add(unit: number, start: number, end: number): void {
    if (this.#length === this.starts.length) this.#grow();
    const at = this.#length++;
    this.#bytes[at] = unit;
    this.starts[at] = start;
    this.ends[at] = end;
  }

  #grow(): void {
    const [starts, ends] = [new Int32Array(this.#length * 2), new Int32Array(this.#length * 2)];
    starts.set(this.starts);
    ends.set(this.ends);
    this.starts = starts;
    this.ends = ends;
    this.#bytes = Buffer.concat([this.#bytes], this.#length * 2);
  }
}
