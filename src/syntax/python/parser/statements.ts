/** A file statement by statement. Most have a shape that was seen before, and the grammar reads each shape once. */
import { knownTree, learnShape } from "./known-shapes.js";
import type { SyntaxNode } from "./nodes.js";
import { parseAndPack, unpack, type PackedTree } from "./packed-tree.js";
import { Shape, startsWithWord } from "./shape.js";
import type { Line, Skeleton } from "./skeleton.js";

const LATER_CLAUSE = /(?:el(?:if|se)|except|finally)\b/y;

const current = new Shape();

function parseShape(shape: string): PackedTree | undefined {
  const joinedLines: number[] = [];
  const tree = parseAndPack(shape, joinedLines);
  return joinedLines.length === 0 ? tree : undefined;
}

/** The index of the first line after a statement's decorators and clauses. */
function nextStatement(code: string, lines: Line[], first: number): number {
  for (let next = first + 1; ; next++) {
    const line = lines[next];
    if (!line) return next;
    const isDecorated = code[lines[next - 1]?.start ?? 0] === "@";
    if (!isDecorated && !startsWithWord(code, line, LATER_CLAUSE)) return next;
  }
}

/** The nodes of the current statement. A line with semicolons has several. */
function nodesOf(skeleton: Skeleton, tree: PackedTree): SyntaxNode[] {
  const nodes = unpack(tree, skeleton, current);
  if (current.blocks.length > 0) attachBlocks(nodes, current.blocks.toReversed());
  return nodes;
}

/** Takes the blocks off the end of `pending`, and puts each in the place of its stand-in. */
function attachBlocks(nodes: SyntaxNode[], pending: Line[][]): void {
  for (const node of nodes) {
    const start = pending.at(-1)?.[0]?.start ?? Infinity;
    if (node.type === "block" && node.start === start) node.lines = pending.pop();
    else if (node.end > start) attachBlocks(node.children, pending);
  }
}

/** Whether the grammar takes every statement at any depth, and `accepts` the first of each shape. */
export function isSoundBlock(skeleton: Skeleton, lines: Line[], accepts: (nodes: SyntaxNode[]) => boolean): boolean {
  for (let first = 0, next; first < lines.length; first = next) {
    next = nextStatement(skeleton.code, lines, first);
    const shape = current.of(skeleton, lines, first, next);
    if (!knownTree(shape)) {
      const tree = parseShape(shape);
      if (!tree || !accepts(nodesOf(skeleton, tree))) return false;
      learnShape(shape, tree);
    }
    for (const block of current.blocks) if (!isSoundBlock(skeleton, block, accepts)) return false;
  }
  return true;
}

/** The statements of a sound block. Those in its indented blocks are left for another call. */
export function readBlock(skeleton: Skeleton, lines: Line[]): SyntaxNode[] {
  const nodes: SyntaxNode[] = [];
  for (let first = 0, next; first < lines.length; first = next) {
    next = nextStatement(skeleton.code, lines, first);
    const shape = current.of(skeleton, lines, first, next);
    const known = knownTree(shape);
    const tree = known ?? parseShape(shape);
    if (!tree) continue;
    if (!known) learnShape(shape, tree);
    for (const node of nodesOf(skeleton, tree)) nodes.push(node);
  }
  return nodes;
}
