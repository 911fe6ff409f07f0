/** Facts as bytes. Most functions are never called, so their bodies stay packed until one of them is read. */
import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { FileFacts, FunctionFacts, Statement } from "../../model/facts.js";

/** The first byte, so that a file's soundness is known without unpacking its facts. */
const SOUND = 1;
const HEADER_BYTES = 5;

/** Those outside any other function, in an order that survives JSON. */
function outerFunctions(facts: FileFacts): FunctionFacts[] {
  const found: FunctionFacts[] = [];
  const pending: object[] = [facts.body];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if ("parameters" in node) found.push(node as FunctionFacts);
    else
      for (const part of Array.isArray(node) ? (node as unknown[]) : Object.values(node))
        if (typeof part === "object" && part) pending.push(part as object);
  }
  return found;
}

function squeeze(value: unknown): Buffer {
  return deflateRawSync(JSON.stringify(value), { level: 1 });
}

function expand(bytes: Uint8Array): unknown {
  return JSON.parse(inflateRawSync(bytes).toString());
}

export function pack(facts: FileFacts, isSound: boolean): Buffer {
  const functions: { body?: Statement[] }[] = outerFunctions(facts);
  const bodies = functions.map(({ body }) => body);
  for (const each of functions) each.body = undefined;
  const outline = squeeze(facts);
  for (const [position, each] of functions.entries()) each.body = bodies[position];
  const header = Buffer.alloc(HEADER_BYTES, isSound ? SOUND : 0);
  header.writeUInt32LE(outline.length, 1);
  return Buffer.concat([header, outline, squeeze(bodies)]);
}

export function isSound(packed: Uint8Array): boolean {
  return packed[0] === SOUND;
}

const SOURCE = Symbol("source");

interface Unpacked {
  [SOURCE]: { bodies: () => Statement[][]; position: number };
}

// One getter for all, which lets the engine give every function the same shape.
const BODY: PropertyDescriptor = {
  enumerable: true,
  get(this: Unpacked) {
    const { bodies, position } = this[SOURCE];
    return bodies()[position];
  },
};

export function unpack(packed: Uint8Array): FileFacts {
  const end = HEADER_BYTES + new DataView(packed.buffer, packed.byteOffset).getUint32(1, true);
  const facts = expand(packed.subarray(HEADER_BYTES, end)) as FileFacts;
  let all: Statement[][] | undefined;
  const bodies = (): Statement[][] => (all ??= expand(packed.subarray(end)) as Statement[][]);
  for (const [position, each] of outerFunctions(facts).entries()) {
    Object.defineProperty(each, SOURCE, { value: { bodies, position } });
    Object.defineProperty(each, "body", BODY);
  }
  return facts;
}
