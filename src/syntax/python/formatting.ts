/** New Python code in the style of the file that gets it. */
import type { Edit } from "../../model/finding.js";
import type { Span } from "../../model/location.js";
import { insertAt, type PythonEditor } from "./edits.js";

const COMMENT_OR_STRING = /#.*|("""|'''|"|')(?:\\[^]|(?!\1)[^\\])*\1/g;

/** One level of the file's indentation. */
export function indentUnit({ text }: PythonEditor): string {
  const code = withoutCommentsAndStrings(text);
  return /^\w.*:[ \t]*(?:[\r\n]+[ \t]*$)*[\r\n]+([ \t]+)\S/m.exec(code)?.[1] ?? "    ";
}

/** The same offsets, with blanks for comments and quotes for all that strings hold. */
export function withoutCommentsAndStrings(text: string): string {
  return text.replace(COMMENT_OR_STRING, (found) => (found.startsWith("#") ? " " : '"').repeat(found.length));
}

export function usualQuote({ text }: PythonEditor): string {
  const quotes = [...text.matchAll(COMMENT_OR_STRING)].map(([, quote]) => quote);
  return quotes.filter((it) => it === "'").length > quotes.filter((it) => it === '"').length ? "'" : '"';
}

/** Changes the indentation of every line but the first, except inside strings. */
export function reindent(code: string, from: string, to: string): string {
  const masked = withoutCommentsAndStrings(code);
  return code.replace(/(\r\n?|\n)([ \t]*)(?=\S)/g, (whole, newline: string, indent: string, offset: number) =>
    masked[offset] !== '"' && indent.startsWith(from) ? newline + to + indent.slice(from.length) : whole,
  );
}

/** A statement's lines, with the comments directly above it and without its last line break. */
export function linesOf(editor: PythonEditor, statement: Span): Span {
  let start = editor.lineStart(statement.start);
  while (start > 0) {
    const above = editor.lineStart(start - editor.newline.length);
    const isComment = editor.facts.comments.some(
      (it) => it.start >= above && it.start < start && editor.indentBefore(it.start) !== undefined,
    );
    if (!isComment || above === 0) break;
    start = above;
  }
  return { start, end: editor.lineEnd(statement.end) };
}

/** Puts a line first in a function or a class, after its docstring. Undefined if the body shares the header's line. */
export function prependToBody(editor: PythonEditor, definition: Span, lines: string[]): Edit | undefined {
  const first = editor.statements.find(({ start }) => start > definition.start && start < definition.end);
  const indent = first && editor.indentBefore(first.start);
  if (!first || indent === undefined) return undefined;
  const text = lines.map((line) => indent + reindent(line, "", indent) + editor.newline).join("");
  return insertAt(linesOf(editor, first).start, text + editor.newline);
}
