import { MAX_GROWN_ITEMS } from "../model/collections.js";
import { isSame, union, UNKNOWN, type Contents, type ModuleReader, type Slots, type Value } from "../model/values.js";

/** Values by place. Undefined stands for a key that is absent. */
export type Writes = Map<Slots, Map<string, Value | undefined>>;

interface Journal {
  /** Slots made from this serial on belong to the branch alone, so they need no undoing. */
  firstSerial: number;
  version: number;
  previous: Writes;
}

function entriesFor(writes: Writes, slots: Slots): Map<string, Value | undefined> {
  let entries = writes.get(slots);
  if (!entries) writes.set(slots, (entries = new Map<string, Value | undefined>()));
  return entries;
}

function mergeContents([first, ...others]: [Contents, ...Contents[]]): Contents {
  const items = [...first.items];
  const keys = first.keys && [...first.keys];
  // Branches share most items, at the same position or shifted. Adding those again would double the list each time.
  const known = new Map(items.map((item, position) => [item, keys?.[position]]));
  for (const other of others) {
    other.items.forEach((item, position) => {
      const key = other.keys?.[position];
      if (item === first.items[position] && key === first.keys?.[position]) return;
      if ((known.has(item) && known.get(item) === key) || items.length > MAX_GROWN_ITEMS) return;
      items.push(item);
      keys?.push(key ?? UNKNOWN);
    });
  }
  return { kind: "contents", items, keys, exact: false };
}

function mergeValues(values: (Value | undefined)[]): Value | undefined {
  const present = values.filter((value) => value !== undefined);
  const [first, ...others] = present;
  if (!first) return undefined;
  // A flag that only one path sets must not decide a later condition.
  if (present.length < values.length && first.kind === "constant") return union([...present, UNKNOWN]);
  if (others.every((other) => isSame(first, other))) return first;
  if (first.kind !== "contents") return union(present);
  return mergeContents([first, ...others.filter((other) => other.kind === "contents")]);
}

function resolveLazy(value: Value, reader: ModuleReader | undefined): Value {
  if (value.kind === "lazy") return value.resolve(reader);
  if (value.kind !== "union" || !value.options.some(({ kind }) => kind === "lazy")) return value;
  return union(value.options.map((option) => resolveLazy(option, reader)));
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
  reader: ModuleReader | undefined;
  readonly #owner = {};
  readonly #journals: Journal[] = [];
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
    this.writeLocal(slots, key, value);
  }

  writeLocal(slots: Slots, key: string, value: Value | undefined): void {
    const journal = this.#journals.at(-1);
    if (journal && (!this.owns(slots) || slots.serial < journal.firstSerial)) {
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
    this.#journals.push({ firstSerial: this.#serial, version: this.version, previous: new Map() });
  }

  /** Undoes the innermost branch, and returns what it wrote. */
  endBranch(): Writes {
    const journal = this.#journals.pop();
    if (!journal) throw new Error("No branch is open");
    if (journal.version !== this.version) this.version++;
    const writes = journal.previous;
    for (const [slots, entries] of writes) {
      for (const [key, previous] of entries) {
        entries.set(key, this.peek(slots, key));
        this.#put(slots, key, previous);
      }
    }
    return writes;
  }

  /** Joins alternative branches. A branch has no say about the slots that it `abandons`. */
  merge(branches: readonly { writes: Writes; abandons?: Slots }[]): void {
    const places: Writes = new Map();
    for (const { writes } of branches) {
      for (const [slots, entries] of writes)
        for (const key of entries.keys()) entriesFor(places, slots).set(key, UNKNOWN);
    }
    for (const [slots, keys] of places) {
      const voters = branches.filter(({ abandons }) => abandons !== slots).map(({ writes }) => writes.get(slots));
      if (voters.length === 0) continue;
      for (const key of keys.keys()) {
        const before = this.peek(slots, key);
        this.writeLocal(
          slots,
          key,
          mergeValues(voters.map((entries) => (entries?.has(key) ? entries.get(key) : before))),
        );
      }
    }
  }

  #put(slots: Slots, key: string, value: Value | undefined): void {
    if (!this.owns(slots)) entriesFor(this.foreignWrites, slots).set(key, value);
    else if (value) slots.values.set(key, value);
    else slots.values.delete(key);
  }
}
