import type { Tree } from "web-tree-sitter";
import type { SyntaxProblem } from "../../../model/facts.js";
import { grammar, withTree } from "./grammar.js";
import type { Skeleton } from "./skeleton.js";
import { stringAt } from "./strings.js";

const BLOCK_KEYWORD = /^(?:async +)?(?:def|class|if|elif|else|for|while|try|except|finally|with)\b/;
const TOKEN = /\w+|[-+*/%&|^<>=!:]=|\*\*|->|[^]/y;
const CHUNK = 256;

function lineBefore(code: string, next: number): { line: string; end: number } {
  const end = code.slice(0, next).trimEnd().length;
  return { line: code.slice(code.lastIndexOf("\n", end - 1) + 1, end).trim(), end };
}

/** Whether a line is a whole statement, decorator or header of a block. */
function isCompleteLine(line: string): boolean {
  if (line.endsWith(":") || /^(?:except|case)\b.*:/.test(line)) return true;
  const alone = line.replace(/^(?:@|(?:else|try|finally) *:|el(?=if\b))/, "");
  return withTree(alone, (tree) => !tree.rootNode.hasError);
}

/** A statement that stops short at the end of its line, which is the last one before an offset. */
export function unfinishedLine({ code }: Skeleton, next: number): SyntaxProblem {
  const { line, end } = lineBefore(code, next);
  const lacksColon = BLOCK_KEYWORD.test(line) && /[\w)\]}]$/.test(line);
  return { message: lacksColon ? "expected ':'" : "invalid syntax: unexpected end of line", start: end, end };
}

/**
 * Where the parser first had no way forward. The tree does not say: its
 * error nodes cover whatever was cheapest to drop. The parser's log does.
 */
function findDeadEnd(code: string): { row: number; column: number } {
  const { parser } = grammar();
  let at = { row: 0, column: 0 };
  let deadEnd: typeof at | undefined;
  parser.setLogger((message) => {
    const step = /^process .* row:(\d+), col:(\d+)/.exec(message);
    if (step) at = { row: Number(step[1]), column: Number(step[2]) / 2 };
    else if (message.startsWith("resume version")) deadEnd ??= at;
  });
  try {
    withTree(
      (offset) => (deadEnd ? "" : code.slice(offset, offset + CHUNK)),
      () => undefined,
    );
  } finally {
    parser.setLogger(null);
  }
  return deadEnd ?? at;
}

function skipBlanks(code: string, offset: number): number {
  const blanks = code.slice(offset).search(/\S/);
  return blanks < 0 ? code.length : offset + blanks;
}

/** The first token of a tree with errors that cannot continue a program. */
export function firstError(skeleton: Skeleton, tree: Tree): SyntaxProblem {
  const { code, text } = skeleton;
  // Logging is slow, so it starts at the last top-level statement before the damage.
  const { rootNode } = tree;
  const damaged = rootNode.isError ? undefined : rootNode.children.find((child) => child.hasError);
  const from = code.lastIndexOf("\n", damaged?.previousNamedSibling?.startIndex ?? 0) + 1;
  const { row, column } = findDeadEnd(code.slice(from));
  let stop = from;
  for (let skipped = 0; skipped < row; skipped++) stop = code.indexOf("\n", stop) + 1;
  stop += column;

  const start = skipBlanks(code, stop);
  // The grammar skips a line break that it cannot use, and then stumbles over the next line.
  const lineStart = code.lastIndexOf("\n", start) + 1;
  if (!isCompleteLine(lineBefore(code, lineStart).line)) return unfinishedLine(skeleton, lineStart);
  if (start === code.length) return unfinishedLine(skeleton, start);
  const literal = stringAt(skeleton, start);
  if (literal) return { message: "invalid syntax: unexpected string", start, end: literal.end };
  TOKEN.lastIndex = start;
  const end = TOKEN.test(code) ? TOKEN.lastIndex : start;
  return { message: `invalid syntax: unexpected '${text.slice(start, end)}'`, start, end };
}
