/** Edits to Python text that keep its comments, indentation and line ends. */
import type { FileFacts, ImportedName, Statement, StatementOf } from "../../model/facts.js";
import type { Edit } from "../../model/finding.js";
import { contains, type Span } from "../../model/location.js";
import { allStatements, expressionsIn } from "../../model/walk.js";

export type ImportStatement = StatementOf<"import" | "importFrom">;

export function isImport(statement: Statement): statement is ImportStatement {
  return statement.kind === "import" || statement.kind === "importFrom";
}

export function importedNames(statement: ImportStatement): ImportedName[] {
  return statement.kind === "import" ? statement.modules : statement.names;
}

export function boundName({ name, alias }: ImportedName): string {
  return alias ?? name.split(".", 1).join("");
}

export function insertAt(offset: number, text: string): Edit {
  return { start: offset, end: offset, text };
}

export abstract class PythonEditor {
  readonly newline: string;
  abstract readonly facts: FileFacts;

  constructor(readonly text: string) {
    this.newline = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
  }

  get body(): Statement[] {
    return this.facts.body;
  }

  /** At any depth. */
  get statements(): Statement[] {
    return allStatements(this.body);
  }

  /** Outermost first. */
  statementsAround(place: Span): Statement[] {
    return this.statements.filter((statement) => contains(statement, place));
  }

  textOf({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  lineStart(offset: number): number {
    return offset === 0
      ? 0
      : Math.max(this.text.lastIndexOf("\n", offset - 1), this.text.lastIndexOf("\r", offset - 1)) + 1;
  }

  /** Where the line ends, before its line break. */
  lineEnd(offset: number): number {
    const found = this.text.slice(offset).search(/[\r\n]/);
    return found < 0 ? this.text.length : offset + found;
  }

  /** Takes out the whole lines that a span is on. */
  removeLines({ start, end }: Span): Edit {
    const next = Math.min(this.lineEnd(end) + this.newline.length, this.text.length);
    return { start: this.lineStart(start), end: next, text: "" };
  }

  /** Undefined if other code comes first on the line. */
  indentBefore(offset: number): string | undefined {
    const before = this.text.slice(this.lineStart(offset), offset);
    return before.trim() === "" ? before : undefined;
  }

  /** A new line above a statement, and above a directive comment that governs the statement. */
  insertLineAbove(statement: Span, line: string): Edit | undefined {
    const indent = this.indentBefore(statement.start);
    if (indent === undefined) return undefined;
    const start = this.lineStart(statement.start);
    const above = this.lineStart(Math.max(0, start - this.newline.length));
    const isGoverned = /^\s*#.*disable-next/.test(this.text.slice(above, start));
    return insertAt(isGoverned ? above : start, indent + line + this.newline);
  }

  /** A new line below a one-line statement, or below the last line of a longer one. */
  insertLineBelow(statement: Span, line: string): Edit {
    return insertAt(this.lineEnd(statement.end), this.newline + (this.indentBefore(statement.start) ?? "") + line);
  }

  /** Every place where the name is read or assigned. */
  usesOf(name: string): Span[] {
    return expressionsIn(this.statements).filter((part) => part.kind === "name" && part.name === name);
  }

  /** The module-level imports that run before an offset. */
  importsBefore(offset: number): ImportStatement[] {
    return this.facts.body.filter(isImport).filter(({ end }) => end <= offset);
  }

  /** Undefined if it cannot go without taking a comment or another statement with it. */
  removeImport(statement: ImportStatement, imported: ImportedName): Edit | undefined {
    const names = importedNames(statement);
    const position = names.indexOf(imported);
    const [previous, next] = [names[position - 1], names[position + 1]];
    if (next ?? previous) {
      const span = next ? { start: imported.start, end: next.start } : { start: previous?.end ?? 0, end: imported.end };
      return this.textOf(span).includes("#") ? undefined : { ...span, text: "" };
    }
    const line = this.text.slice(this.lineStart(statement.start), this.lineEnd(statement.end));
    return line.includes("#") || line.trim() !== this.textOf(statement) ? undefined : this.removeLines(statement);
  }

  /** Adds a module-level import that runs before `offset`, after the last import that `belongsAfter` accepts. */
  addImport(line: string, offset: number, belongsAfter: (statement: ImportStatement) => boolean): Edit {
    const anchor = this.importsBefore(offset).findLast(
      (statement) => (statement.kind === "importFrom" && statement.module === "__future__") || belongsAfter(statement),
    );
    if (anchor) return insertAt(this.lineEnd(anchor.end) + this.newline.length, line + this.newline);
    const [first] = this.facts.body;
    const gap = first && !isImport(first) ? this.newline.repeat(2) : "";
    return insertAt(this.#topOfCode(first?.start ?? this.text.length), line + this.newline + gap);
  }

  /** The start of a statement's line, or of the comments that are attached above it. */
  #topOfCode(offset: number): number {
    let start = this.lineStart(offset);
    while (start > 0) {
      const above = this.lineStart(start - this.newline.length);
      // What opens the file, such as a shebang or a licence, stays first.
      if (!this.facts.comments.some((comment) => comment.start === above)) return start;
      if (above === 0) return /disable-next/.test(this.text.slice(0, start)) ? 0 : this.lineStart(offset);
      start = above;
    }
    return start;
  }
}
