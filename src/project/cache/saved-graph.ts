/**
 * Computations as they are saved: numbered so that each follows what it uses, in flat arrays that need no parsing.
 * A value stays bytes until it is asked for.
 */
import { remember } from "../../model/cache.js";
import { KINDS, type Kind } from "../computation.js";

export interface Label {
  kind: Kind;
  name: string;
  detail: string;
  key: string;
}

export interface Columns {
  strings: string[];
  /** For each computation: its kind's index, and the indexes of its name, detail and key among the strings. */
  labels: Uint32Array;
  /** Where each computation's uses start, and lastly where they all end. */
  useStarts: Uint32Array;
  uses: Uint32Array;
  valueStarts: Uint32Array;
  values: Buffer;
}

export const LABEL_LENGTH = 4;
const WORD = Uint32Array.BYTES_PER_ELEMENT;
const HEADER_WORDS = 3;

/** An index that is known to be in range. */
export const at = (array: ArrayLike<number>, index: number): number => array[index] ?? 0;

export function encode({ strings, labels, useStarts, uses, valueStarts, values }: Columns): Buffer {
  const header = Uint32Array.of(useStarts.length - 1, uses.length, values.length);
  const words = [header, labels, useStarts, uses, valueStarts];
  return Buffer.concat([
    ...words.map(({ buffer, byteOffset, byteLength }) => Buffer.from(buffer, byteOffset, byteLength)),
    values,
    Buffer.from(JSON.stringify(strings)),
  ]);
}

function decode(given: Buffer): Columns {
  const bytes = given.byteOffset % WORD === 0 ? given : Buffer.from(new Uint8Array(given).buffer);
  let offset = 0;
  const words = (count: number): Uint32Array => {
    offset += count * WORD;
    return new Uint32Array(bytes.buffer, bytes.byteOffset + offset - count * WORD, count);
  };
  const [size = 0, useCount = 0, valueBytes = 0] = words(HEADER_WORDS);
  return {
    labels: words(size * LABEL_LENGTH),
    useStarts: words(size + 1),
    uses: words(useCount),
    valueStarts: words(size + 1),
    values: bytes.subarray(offset, offset + valueBytes),
    strings: JSON.parse(bytes.toString("utf8", offset + valueBytes)) as string[],
  };
}

function mix(name: number, detail: number, key: number): number {
  const hash = Math.imul(name, 0x9e3779b1) ^ Math.imul(detail, 0x85ebca6b) ^ Math.imul(key, 0xc2b2ae35);
  return hash ^ (hash >>> 15);
}

/** An open-addressed hash table of each computation's number, plus one. A `Map` takes ten times as long to fill. */
function indexLabels(labels: Uint32Array, size: number): Uint32Array {
  const index = new Uint32Array(2 ** Math.ceil(Math.log2(2 * size + 2)));
  const mask = index.length - 1;
  for (let id = 0, start = 0; id < size; id++, start += LABEL_LENGTH) {
    let place = mix(at(labels, start + 1), at(labels, start + 2), at(labels, start + 3)) & mask;
    while (index[place] !== 0) place = (place + 1) & mask;
    index[place] = id + 1;
  }
  return index;
}

function reverse({ useStarts, uses }: Columns, size: number): { starts: Uint32Array; users: Uint32Array } {
  const starts = new Uint32Array(size + 1);
  for (let edge = uses.length - 1; edge >= 0; edge--) starts[at(uses, edge)] = at(starts, at(uses, edge)) + 1;
  for (let id = 1; id <= size; id++) starts[id] = at(starts, id) + at(starts, id - 1);
  const users = new Uint32Array(uses.length);
  for (let edge = uses.length - 1, user = size - 1; edge >= 0; edge--) {
    while (at(useStarts, user) > edge) user--;
    const used = at(uses, edge);
    users[(starts[used] = at(starts, used) - 1)] = user;
  }
  return { starts, users };
}

export class SavedGraph {
  readonly size: number;
  readonly columns: Columns;
  readonly stringIndexes = new Map<string, number>();
  readonly #index: Uint32Array;
  readonly #withdrawn: Uint8Array;
  readonly #byKind = new Map<Kind, number[]>();
  #reversed: ReturnType<typeof reverse> | undefined;

  constructor(bytes: Buffer) {
    this.columns = decode(bytes);
    this.size = this.columns.useStarts.length - 1;
    this.columns.strings.forEach((text, index) => this.stringIndexes.set(text, index));
    this.#index = indexLabels(this.columns.labels, this.size);
    this.#withdrawn = new Uint8Array(this.size);
  }

  /** Undefined if there is none, or it has been withdrawn. */
  find(nameText: string, detailText: string, keyText: string): number | undefined {
    const strings = this.stringIndexes;
    const [name, detail, key] = [strings.get(nameText), strings.get(detailText), strings.get(keyText)];
    if (name === undefined || detail === undefined || key === undefined) return undefined;
    const { labels } = this.columns;
    const mask = this.#index.length - 1;
    for (let place = mix(name, detail, key) & mask; this.#index[place] !== 0; place = (place + 1) & mask) {
      const id = at(this.#index, place) - 1;
      const start = id * LABEL_LENGTH;
      if (labels[start + 3] === key && labels[start + 2] === detail && labels[start + 1] === name)
        return this.holds(id) ? id : undefined;
    }
    return undefined;
  }

  idsOf(kind: Kind): readonly number[] {
    return remember(this.#byKind, kind, () => {
      const [{ labels }, wanted] = [this.columns, KINDS.indexOf(kind)];
      const ids: number[] = [];
      for (let id = 0; id < this.size; id++) if (labels[id * LABEL_LENGTH] === wanted) ids.push(id);
      return ids;
    });
  }

  labelOf(id: number): Label {
    const { labels, strings } = this.columns;
    const start = id * LABEL_LENGTH;
    const text = (part: number) => strings[at(labels, start + part)] ?? "";
    return { kind: KINDS[at(labels, start)] ?? "work", name: text(1), detail: text(2), key: text(3) };
  }

  textOf(id: number): string {
    const { values, valueStarts } = this.columns;
    return values.toString("utf8", valueStarts[id], valueStarts[id + 1]);
  }

  /** Its value and its uses still count. */
  holds(id: number): boolean {
    return this.#withdrawn[id] === 0;
  }

  withdraw(id: number | undefined): void {
    if (id !== undefined) this.#withdrawn[id] = 1;
  }

  usersOf(id: number | undefined): number[] {
    const users: number[] = [];
    if (id !== undefined) for (const user of this.#allUsersOf(id)) if (this.holds(user)) users.push(user);
    return users;
  }

  hasUsers(id: number | undefined): boolean {
    return id !== undefined && this.#allUsersOf(id).some((user) => this.holds(user));
  }

  #allUsersOf(id: number): Uint32Array {
    const { starts, users } = (this.#reversed ??= reverse(this.columns, this.size));
    return users.subarray(starts[id], starts[id + 1]);
  }
}
