import type { Tree, TreeCursor } from "web-tree-sitter";
import type { Span } from "../../../model/location.js";
import { firstError, unfinishedLine } from "./first-error.js";
import { language, withTree } from "./grammar.js";
import type { Skeleton } from "./skeleton.js";
import { isWordCharacter } from "./words.js";

/** A named node of the grammar, copied out of WebAssembly. Keywords and punctuation are left out. */
export interface SyntaxNode extends Span {
  type: string;
  children: SyntaxNode[];
  /** The length of the longest path down to a leaf. */
  height: number;
}

type Shape = "token" | "identifier" | "leaf" | "branch";

const LEAVES = new Set(["integer", "float", "true", "false", "none", "ellipsis"]);
/** Unnamed, but made of two tokens. */
const TWO_WORDS = new Set(["not in", "is not"]);
const STARTS_LINE = /_(?:statement|definition|clause)$|^(?:block|decorator|module)$/;

// Using a name as a key interns it, which makes comparing types cheap.
const types = language.types.map((type) => Object.keys({ [type]: true })[0] ?? type);
const shapes = types.map((type, id): Shape => {
  if (type === "identifier") return "identifier";
  if (!language.nodeTypeIsNamed(id)) return TWO_WORDS.has(type) ? "branch" : "token";
  return LEAVES.has(type) ? "leaf" : "branch";
});

function makeNode(type: string, start: number, end: number): SyntaxNode {
  return { type, start, end, children: [], height: 0 };
}

function adopt(parent: SyntaxNode, child: SyntaxNode): void {
  if (TWO_WORDS.has(child.type)) return;
  parent.children.push(child);
  if (child.height >= parent.height) parent.height = child.height + 1;
}

/**
 * Every call into WebAssembly is slow, so this asks for little more than each node's type. In a sound skeleton only
 * blanks lie between tokens, and offsets follow from their lengths.
 */
function copySoundTree(cursor: TreeCursor, skeleton: Skeleton): SyntaxNode {
  const { code, strings } = skeleton;
  const ancestors: SyntaxNode[] = [];
  let parent = makeNode("module", 0, code.length);
  if (!cursor.gotoFirstChild()) return parent;

  for (let end = 0, position = 0; ;) {
    let startsLine = false;
    let unit = code.charCodeAt(position);
    for (; unit <= 0x20; unit = code.charCodeAt(++position)) startsLine ||= unit === 0x0a;
    const start = position;

    // `,` and closing brackets are always tokens by themselves.
    const id = unit === 0x2c || unit === 0x29 || unit === 0x5d || unit === 0x7d ? undefined : cursor.nodeTypeId;
    const type = id === undefined ? "," : (types[id] ?? "");
    const shape = id === undefined ? "token" : shapes[id];
    // The grammar skips a line break wherever it cannot use one.
    if (startsLine && !STARTS_LINE.test(type)) skeleton.problems.push(unfinishedLine(skeleton, start));

    if (shape === "token") position += type.length;
    else {
      const node = makeNode(type, start, start);
      if (shape === "identifier") while (isWordCharacter(code.charCodeAt(position))) position++;
      else if (shape === "leaf") position += cursor.endIndex - cursor.startIndex;
      else if (type === "dictionary" && strings.has(start)) position = strings.get(start)?.end ?? start;
      else if (cursor.gotoFirstChild()) {
        ancestors.push(parent);
        parent = node;
        continue;
      }
      node.end = position;
      adopt(parent, node);
    }
    if (position > start) end = position;

    while (!cursor.gotoNextSibling()) {
      const above = ancestors.pop();
      if (!above) return parent;
      cursor.gotoParent();
      parent.end = end;
      adopt(above, parent);
      parent = above;
    }
  }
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

function withCursor<T>(tree: Tree, walk: (cursor: TreeCursor) => T): T {
  const cursor = tree.walk();
  try {
    return walk(cursor);
  } finally {
    cursor.delete();
  }
}

/** The grammar's lexer is slow over blanks, and a sound tree is copied without its offsets. */
function squeeze(code: string): string {
  return code.replace(/([^\s] ) +/g, "$1");
}

/** Parses a skeleton, and adds the grammar's objections to its problems. */
export function readTree(skeleton: Skeleton): SyntaxNode {
  const sound =
    skeleton.problems.length === 0 &&
    withTree(
      squeeze(skeleton.code),
      (tree) => !tree.rootNode.hasError && withCursor(tree, (cursor) => copySoundTree(cursor, skeleton)),
    );
  if (sound) return sound;
  return withTree(skeleton.code, (tree) => {
    if (tree.rootNode.hasError) skeleton.problems.push(firstError(skeleton, tree));
    return withCursor(tree, copyDamagedTree);
  });
}
