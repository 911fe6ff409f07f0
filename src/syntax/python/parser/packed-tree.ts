/** A tree with no errors, as numbers, which are cheap to keep and to make nodes from. */
import type { TreeCursor } from "web-tree-sitter";
import { grammar, withCursor, withTree } from "./grammar.js";
import { makeNode, type SyntaxNode } from "./nodes.js";
import type { Skeleton } from "./skeleton.js";
import { isWordCharacter } from "./words.js";

/** For each named node below the module, after its children: its type, start, end and number of children. */
export type PackedTree = Int32Array;

/** Where in a file the character at each offset of a packed tree starts and ends. */
export interface Places {
  starts: Int32Array;
  ends: Int32Array;
}

interface NodeType {
  name: string;
  role: "token" | "two tokens" | "identifier" | "leaf" | "branch";
  startsLine: boolean;
}

const LEAVES = new Set(["integer", "float", "true", "false", "none", "ellipsis"]);
const TWO_TOKENS = new Set(["not in", "is not"]);
const STARTS_LINE = /_(?:statement|definition|clause)$|^(?:block|decorator|module)$/;
const PUNCTUATION: NodeType = { name: ",", role: "token", startsLine: false };

let knownTypes: NodeType[] | undefined;

function roleOf(name: string, isNamed: boolean): NodeType["role"] {
  if (name === "identifier") return "identifier";
  if (!isNamed) return TWO_TOKENS.has(name) ? "two tokens" : "token";
  return LEAVES.has(name) ? "leaf" : "branch";
}

function nodeTypes(): NodeType[] {
  const { language } = grammar();
  return (knownTypes ??= language.types.map((name, id) => ({
    // Using a name as a key interns it, which makes comparing types cheap.
    name: Object.keys({ [name]: true })[0] ?? name,
    role: roleOf(name, language.nodeTypeIsNamed(id)),
    startsLine: STARTS_LINE.test(name),
  })));
}

/**
 * Every call into WebAssembly is slow, so this asks for little more than each node's type. In a sound skeleton only
 * blanks lie between tokens, and offsets follow from their lengths.
 */
function pack(cursor: TreeCursor, code: string, joinedLines: number[]): PackedTree {
  const types = nodeTypes();
  const packed: number[] = [];
  /** The nodes that the cursor is inside. */
  const ancestors: { id: number; start: number; siblings: number }[] = [];
  if (!cursor.gotoFirstChild()) return new Int32Array();

  for (let end = 0, position = 0, count = 0; ;) {
    let startsLine = false;
    let unit = code.charCodeAt(position);
    for (; unit <= 0x20; unit = code.charCodeAt(++position)) startsLine ||= unit === 0x0a;
    const start = position;

    // `,` and closing brackets are always tokens by themselves.
    const id = unit === 0x2c || unit === 0x29 || unit === 0x5d || unit === 0x7d ? undefined : cursor.nodeTypeId;
    const type = (id === undefined ? undefined : types[id]) ?? PUNCTUATION;
    // The grammar skips a line break wherever it cannot use one.
    if (startsLine && !type.startsLine) joinedLines.push(start);

    if (id === undefined || type.role === "token") position += type.name.length;
    else {
      if (type.role === "identifier") while (isWordCharacter(code.charCodeAt(position))) position++;
      else if (type.role === "leaf") position += cursor.endIndex - cursor.startIndex;
      else if (type.name === "dictionary" && code.startsWith("{}", start)) position += 2;
      else if (cursor.gotoFirstChild()) {
        ancestors.push({ id, start, siblings: count });
        count = 0;
        continue;
      }
      packed.push(id, start, position, 0);
      count++;
    }
    if (position > start) end = position;

    while (!cursor.gotoNextSibling()) {
      const parent = ancestors.pop();
      if (!parent) return new Int32Array(packed);
      cursor.gotoParent();
      const isNamed = types[parent.id]?.role === "branch";
      if (isNamed) packed.push(parent.id, parent.start, end, count);
      count = parent.siblings + (isNamed ? 1 : 0);
    }
  }
}

/** The grammar's lexer is slow over blanks, and a tree is packed without asking for its offsets. */
function squeeze(code: string): string {
  return code.replace(/([^\s] ) +/g, "$1");
}

/** Undefined if the grammar refuses the code. `joinedLines` gets each line that it took for more of the one before. */
export function parseAndPack(code: string, joinedLines: number[]): PackedTree | undefined {
  return withTree(squeeze(code), (tree) =>
    tree.rootNode.hasError ? undefined : withCursor(tree, (cursor) => pack(cursor, code, joinedLines)),
  );
}

/** The statements of a tree. Without `places`, its offsets are those of the file. */
export function unpack(packed: PackedTree, { strings }: Skeleton, places?: Places): SyntaxNode[] {
  const types = nodeTypes();
  const nodes: SyntaxNode[] = [];
  for (let at = 0; at < packed.length; at += 4) {
    const type = types[packed[at] ?? 0]?.name ?? "";
    const from = packed[at + 1] ?? 0;
    const to = packed[at + 2] ?? 0;
    const count = packed[at + 3] ?? 0;
    const start = places?.starts[from] ?? from;
    const children = count === 0 ? [] : nodes.splice(-count);
    // No field of a string is a pair.
    const isString = count > 0 && type === "dictionary" && strings.has(start);
    nodes.push(makeNode(type, start, places?.ends[to - 1] ?? to, isString ? [] : children));
  }
  return nodes;
}
