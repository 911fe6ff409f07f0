import { MAX_GROWN_ITEMS } from "../model/collections.js";
import {
  isSame,
  union,
  UNKNOWN,
  type Contents,
  type ModuleReader,
  type Slots,
  type Union,
  type Value,
} from "../model/values.js";

/** Values by place. Undefined stands for a key that is absent. */
export type Writes = Map<Slots, Map<string, Value | undefined>>;

interface Journal {
  /** Slots made from this serial on belong to the branch alone, so they need no undoing. */
  firstSerial: number;
  version: number;
  /** Most branches write nothing. */
  previous: Writes | undefined;
  outer: Journal | undefined;
}

/** One of several alternatives, once it has run. */
export interface Branch {
  writes: Writes | undefined;
  /** Slots about which it has no say. */
  abandons: Slots | undefined;
}

function entriesFor(writes: Writes, slots: Slots): Map<string, Value | undefined> {
  let entries = writes.get(slots);
  if (!entries) writes.set(slots, (entries = new Map<string, Value | undefined>()));
  return entries;
}

function mergeContents(first: Contents, all: readonly Value[]): Contents {
  const items = first.items.slice();
  const keys = first.keys?.slice();
  for (const other of all) {
    if (other === first || other.kind !== "contents") continue;
    for (let position = 0; position < other.items.length && items.length <= MAX_GROWN_ITEMS; position++) {
      const item = other.items[position] ?? UNKNOWN;
      const key = other.keys?.[position];
      // Branches share most items, at the same position or shifted. Adding those again would double the list each time.
      if (item === first.items[position] && key === first.keys?.[position]) continue;
      const shifted = first.items.lastIndexOf(item);
      if (shifted >= 0 && key === first.keys?.[shifted]) continue;
      items.push(item);
      keys?.push(key ?? UNKNOWN);
    }
  }
  return { kind: "contents", items, keys, exact: false };
}

/** `isPartial` says that some path has no value at all. */
function mergeValues(present: readonly Value[], isPartial: boolean): Value | undefined {
  const first = present[0];
  if (!first) return undefined;
  // A flag that only one path sets must not decide a later condition.
  if (isPartial && first.kind === "constant") return union([...present, UNKNOWN]);
  if (present.every((other) => isSame(first, other))) return first;
  return first.kind === "contents" ? mergeContents(first, present) : union(present);
}

function resolveLazy(value: Value, reader: ModuleReader | undefined): Value {
  if (value.kind === "lazy") return value.resolve(reader);
  return value.kind === "union" && value.options.some(isLazy) ? resolveOptions(value, reader) : value;
}

function isLazy({ kind }: Value): boolean {
  return kind === "lazy";
}

function resolveOptions({ options }: Union, reader: ModuleReader | undefined): Value {
  return union(options.map((option) => resolveLazy(option, reader)));
}

/** What the run that made the slots left in them, whatever any other run has written since. */
export function readOriginal(slots: Slots, key: string, reader?: ModuleReader): Value | undefined {
  const value = slots.values.get(key);
  return value && resolveLazy(value, reader);
}

/** One run's memory. Its writes to other runs' objects stay private, so no result depends on what ran before. */
export class Store {
  readonly foreignWrites: Writes = new Map();
  /** Changes whenever something other than a local variable is written. */
  version = 0;
  /** How often something known has been put in place of another run's value, as a patch does. */
  patches = 0;
  reader: ModuleReader | undefined;
  readonly #owner = {};
  /** Of the innermost open branch. */
  #journal: Journal | undefined;
  #serial = 0;

  newSlots(): Slots {
    return { owner: this.#owner, serial: this.#serial++, values: new Map() };
  }

  owns(slots: Slots): boolean {
    return slots.owner === this.#owner;
  }

  read(slots: Slots, key: string): Value | undefined {
    const value = this.peek(slots, key);
    return value && resolveLazy(value, this.reader);
  }

  keysOf(slots: Slots): string[] {
    const keys = new Set([...slots.values.keys(), ...(this.foreignWrites.get(slots)?.keys() ?? [])]);
    return [...keys].filter((key) => this.peek(slots, key));
  }

  /** Reads without resolving an import. */
  peek(slots: Slots, key: string): Value | undefined {
    if (!this.owns(slots)) {
      const written = this.foreignWrites.get(slots);
      if (written?.has(key)) return written.get(key);
    }
    return slots.values.get(key);
  }

  write(slots: Slots, key: string, value: Value | undefined): void {
    this.version++;
    if (!this.owns(slots) && value !== UNKNOWN && value?.kind !== "contents") this.patches++;
    this.writeLocal(slots, key, value);
  }

  writeLocal(slots: Slots, key: string, value: Value | undefined): void {
    const journal = this.#journal;
    if (journal && (!this.owns(slots) || slots.serial < journal.firstSerial)) {
      journal.previous ??= new Map();
      const previous = entriesFor(journal.previous, slots);
      if (!previous.has(key)) previous.set(key, this.peek(slots, key));
    }
    this.#put(slots, key, value);
  }

  /** Takes on what another run wrote to shared objects, such as the patches that a test module starts. */
  adopt(writes: Writes): void {
    for (const [slots, entries] of writes) for (const [key, value] of entries) this.#put(slots, key, value);
  }

  beginBranch(): void {
    this.#journal = { firstSerial: this.#serial, version: this.version, previous: undefined, outer: this.#journal };
  }

  /** Undoes the innermost branch, and returns what it wrote. */
  endBranch(): Writes | undefined {
    const journal = this.#journal;
    if (!journal) throw new Error("No branch is open");
    this.#journal = journal.outer;
    if (journal.version !== this.version) this.version++;
    const writes = journal.previous;
    if (!writes) return undefined;
    for (const [slots, entries] of writes) {
      for (const [key, previous] of entries) {
        entries.set(key, this.peek(slots, key));
        this.#put(slots, key, previous);
      }
    }
    return writes;
  }

  /** Joins alternative branches, and uses up their writes. */
  merge(branches: readonly Branch[]): void {
    for (const { writes } of branches) {
      if (!writes) continue;
      for (const [slots, entries] of writes) for (const key of entries.keys()) this.#join(branches, slots, key);
    }
  }

  #join(branches: readonly Branch[], slots: Slots, key: string): void {
    const before = this.peek(slots, key);
    const present: Value[] = [];
    let voters = 0;
    for (const { writes, abandons } of branches) {
      const entries = writes?.get(slots);
      const written = entries?.get(key);
      const value = entries?.delete(key) ? written : before;
      if (abandons === slots) continue;
      voters++;
      if (value) present.push(value);
    }
    if (voters > 0) this.writeLocal(slots, key, mergeValues(present, present.length < voters));
  }

  #put(slots: Slots, key: string, value: Value | undefined): void {
    if (!this.owns(slots)) entriesFor(this.foreignWrites, slots).set(key, value);
    else if (value) slots.values.set(key, value);
    else slots.values.delete(key);
  }
}
