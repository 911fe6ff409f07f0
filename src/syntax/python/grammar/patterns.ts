/** The header of a `case`. It binds its captures, and its opaque test holds the names that it reads and the guard. */
import type { Expression, Statement } from "../../../model/facts.js";
import { NUMBER, STRING, TEMPLATE } from "../tokens/token-list.js";
import type { Branch } from "./branches.js";
import { flattened, opaque } from "./build.js";
import type { Cursor } from "./cursor.js";
import { parseExpression, parseOperand } from "./expressions.js";

const LITERAL_STARTS = new Set([NUMBER, STRING, TEMPLATE, "None", "True", "False", "-", "+"]);
const CLOSERS: Partial<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

class PatternReader {
  readonly reads: Expression[] = [];
  readonly captures: Expression[] = [];
  /** Where the latest pattern ends, before any comma. */
  end = 0;

  constructor(private readonly cursor: Cursor) {}

  /** Stops at the first token that is none of the patterns or their commas. */
  readList(closers: string[]): void {
    const { cursor } = this;
    while (!closers.includes(cursor.kind)) {
      if (closers.includes(")") && cursor.peek() === "=") {
        cursor.name();
        cursor.take();
      }
      const isRest = cursor.at("**");
      this.#readPattern();
      if (closers.includes("}") && !isRest) {
        cursor.expect(":");
        this.#readPattern();
      }
      this.end = cursor.end;
      if (!cursor.eat(",")) return;
    }
  }

  #readPattern(): void {
    do this.#readAlternative();
    while (this.cursor.eat("|"));
    if (this.cursor.eat("as")) this.#capture();
  }

  #readAlternative(): void {
    const { cursor } = this;
    if (cursor.eat("*") || cursor.eat("**")) this.#capture();
    else if (LITERAL_STARTS.has(cursor.kind)) parseOperand(cursor);
    else if (CLOSERS[cursor.kind]) this.#readBrackets();
    else if (cursor.peek() === "." || cursor.peek() === "(") {
      this.reads.push(flattened(this.#dottedName()));
      if (cursor.at("(")) this.#readBrackets();
    } else this.#capture();
  }

  #readBrackets(): void {
    const closer = CLOSERS[this.cursor.take()] ?? "";
    this.readList([closer]);
    this.cursor.expect(closer);
  }

  #name(): Expression & { name: string } {
    const { start } = this.cursor;
    const name = this.cursor.name();
    return { kind: "name", start, end: this.cursor.end, name };
  }

  #dottedName(): Expression {
    const { cursor } = this;
    let object: Expression = this.#name();
    while (cursor.eat(".")) {
      const name = cursor.name();
      object = { kind: "attribute", start: object.start, end: cursor.end, object, name };
    }
    return object;
  }

  #capture(): void {
    const target = this.#name();
    if (target.name !== "_") this.captures.push(target);
  }
}

/** From `case` up to its colon. */
export function parseCaseHeader(cursor: Cursor): Omit<Branch, "body"> {
  const { start } = cursor;
  cursor.expect("case");
  if (cursor.at(":")) cursor.fail();
  const header = { start: cursor.start, end: cursor.start };
  const reader = new PatternReader(cursor);
  reader.readList([":", "if"]);
  header.end = reader.end;
  if (cursor.eat("if")) {
    reader.reads.push(parseExpression(cursor));
    header.end = cursor.end;
  }
  const { captures: targets } = reader;
  const prelude: Statement[] =
    targets.length > 0 ? [{ kind: "assign", ...header, targets, value: opaque(header) }] : [];
  return { start, prelude, test: opaque(header, reader.reads) };
}
