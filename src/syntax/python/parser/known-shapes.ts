/** The trees of the shapes that have no mistake. They hold for any file, in any process with the same grammar. */
import v8 from "node:v8";
import { grammar } from "./grammar.js";
import type { PackedTree } from "./packed-tree.js";

/** Enough for about a million lines. Past it the table starts afresh. */
const MAX_BYTES = 32 * 2 ** 20;

/** The trees lie end to end in `packed`. */
interface Saved {
  shapes: string[];
  lengths: number[];
  packed: Int32Array;
}

const trees = new Map<string, PackedTree>();
let bytes = 0;
let learnt = 0;
let readSaved: (() => Uint8Array | undefined) | undefined;

function add(shape: string, tree: PackedTree): void {
  if (bytes > MAX_BYTES) {
    trees.clear();
    bytes = 0;
  }
  trees.set(shape, tree);
  bytes += tree.byteLength;
}

function takeUpSaved(): void {
  const saved = readSaved?.();
  readSaved = undefined;
  if (!saved) return;
  const { shapes, lengths, packed } = v8.deserialize(saved) as Saved;
  let offset = 0;
  for (const [index, shape] of shapes.entries()) {
    const tree = packed.subarray(offset, (offset += lengths[index] ?? 0));
    if (!trees.has(shape)) add(shape, tree);
  }
}

export function knownTree(shape: string): PackedTree | undefined {
  if (readSaved) takeUpSaved();
  return trees.get(shape);
}

export function learnShape(shape: string, tree: PackedTree): void {
  add(shape, tree);
  learnt++;
}

/** How many this process has had from the grammar. */
export function shapesLearnt(): number {
  return learnt;
}

/** Saved shapes can be read only where this is the same. */
export function formatOfShapes(): string {
  return [process.versions.v8, ...grammar().language.types].join();
}

export function saveShapes(): Buffer {
  const lengths = Array.from(trees.values(), ({ length }) => length);
  const packed = new Int32Array(bytes / Int32Array.BYTES_PER_ELEMENT);
  let offset = 0;
  for (const tree of trees.values()) {
    packed.set(tree, offset);
    offset += tree.length;
  }
  return v8.serialize({ shapes: [...trees.keys()], lengths, packed } satisfies Saved);
}

/** `read` gives what `saveShapes` once gave. It is not called until some Python is parsed. */
export function offerShapes(read: () => Uint8Array | undefined): void {
  readSaved = read;
}
