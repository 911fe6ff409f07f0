/** A whole file in one parse. That is slow, but it finds the first error and keeps the statements around it. */
import type { TreeCursor } from "web-tree-sitter";
import { firstError, unfinishedLine } from "./first-error.js";
import { withCursor, withTree } from "./grammar.js";
import { makeNode, type SyntaxNode } from "./nodes.js";
import { parseAndPack, unpack } from "./packed-tree.js";
import type { Skeleton } from "./skeleton.js";

function adopt(parent: SyntaxNode, child: SyntaxNode): void {
  parent.children.push(child);
  if (child.height >= parent.height) parent.height = child.height + 1;
}

/** A tree with errors has skipped text and invented tokens, so every offset is asked for. */
function copyDamagedTree(cursor: TreeCursor): SyntaxNode {
  const ancestors: SyntaxNode[] = [];
  let parent = makeNode("module", 0, cursor.endIndex);
  if (!cursor.gotoFirstChild()) return parent;
  for (;;) {
    if (cursor.nodeIsNamed && !cursor.nodeIsMissing) {
      const node = makeNode(cursor.nodeType, cursor.startIndex, cursor.endIndex);
      if (cursor.gotoFirstChild()) {
        ancestors.push(parent);
        parent = node;
        continue;
      }
      if (node.type !== "ERROR") adopt(parent, node);
    }
    while (!cursor.gotoNextSibling()) {
      const above = ancestors.pop();
      if (!above) return parent;
      cursor.gotoParent();
      if (parent.type !== "ERROR") adopt(above, parent);
      else if (above.type === "module" || above.type === "block") {
        for (const child of parent.children) adopt(above, child);
      }
      parent = above;
    }
  }
}

/** Parses a skeleton, and adds the grammar's objections to its problems. */
export function readTree(skeleton: Skeleton): SyntaxNode {
  const { code, problems } = skeleton;
  const joinedLines: number[] = [];
  const packed = problems.length === 0 && parseAndPack(code, joinedLines);
  for (const start of joinedLines) problems.push(unfinishedLine(skeleton, start));
  if (packed) return makeNode("module", 0, code.length, unpack(packed, skeleton));
  return withTree(code, (tree) => {
    if (tree.rootNode.hasError) problems.push(firstError(skeleton, tree));
    return withCursor(tree, copyDamagedTree);
  });
}
