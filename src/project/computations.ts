/** One workspace's computations: those of this process, on top of those that an earlier one saved. */
import { isDeepStrictEqual } from "node:util";
import { attempt } from "../model/attempt.js";
import { remember } from "../model/cache.js";
import { RankQueue } from "../model/queue.js";
import type { SavedGraph } from "./cache/saved-graph.js";
import { Computation, countOf, NO_VALUE, textOfValue, valueOfText, type Kind, type Table } from "./computation.js";
import { noteProgress } from "./progress.js";

export class Computations {
  /** Something has been computed or dropped that is not saved. */
  hasChanged = false;
  /** Nothing will change and nothing will be saved, so there is no need to note what is read. */
  isFinal = false;
  #saved: SavedGraph | undefined;
  readonly #recalled = new Map<number, Computation>();
  /** By name, and then by detail. */
  readonly #tables = new Map<string, Map<string, Table>>();
  /** Each read something that has changed, unless it has been done again since that round. */
  readonly #disturbed: [Computation, round: number][] = [];
  readonly #doubted = new RankQueue<Computation>();
  #rank = 0;

  /** `redoerOf` gives the way to compute the summaries of a name, if this process knows it. */
  constructor(private readonly redoerOf: (name: string) => Table["redo"]) {}

  get saved(): SavedGraph | undefined {
    return this.#saved;
  }

  /** It must come before any question. */
  resume(saved: SavedGraph): void {
    this.#saved = saved;
    this.#rank = saved.size;
  }

  tablesNamed(name: string): Map<string, Table> {
    return this.#tables.get(name) ?? remember(this.#tables, name, () => new Map<string, Table>());
  }

  table(kind: Kind, name: string, detail = ""): Table {
    const byDetail = this.tablesNamed(name);
    let table = byDetail.get(detail);
    if (!table) {
      table = { kind, name, detail, redo: kind === "summary" ? this.redoerOf(name) : undefined, members: new Map() };
      byDetail.set(detail, table);
    }
    return table;
  }

  /** The members of every table that has a name of its own. */
  *members(): Generator<Computation> {
    for (const byDetail of this.#tables.values()) for (const table of byDetail.values()) yield* table.members.values();
  }

  find(table: Table, key: unknown): Computation | undefined {
    const known = table.members.get(key);
    if (known || table.kind === "work") return known;
    const id = this.#saved?.find(table.name, table.detail, key as string);
    return id === undefined ? undefined : this.#recall(id);
  }

  /** An input or a note, neither of which reads anything. */
  leaf(table: Table, key: string): Computation {
    return this.find(table, key) ?? this.#add(new Computation(table, key));
  }

  ask(table: Table, key: unknown, asker: Computation | undefined, compute: (own: Computation) => unknown): unknown {
    const known = this.find(table, key);
    if (known && !known.isDoubted && known.value !== NO_VALUE) {
      asker?.use(known);
      return known.value;
    }
    const computation = known ?? new Computation(table, key);
    try {
      if (!known) {
        computation.value = compute(computation);
        this.#add(computation);
        noteProgress();
      } else if (known.isDoubted) this.#redo(known);
      else known.value = valueOfText(this.#textOf(known));
    } finally {
      // A caller that catches an exception depends on its causes too.
      asker?.use(computation);
    }
    return computation.value;
  }

  /** The keys of a table's notes that still hold. */
  notes(table: Table): string[] {
    for (const id of this.#saved?.idsOf("note") ?? []) this.#recall(id);
    return [...table.members.values()].flatMap((note) => (this.#isNeeded(note) ? (note.key as string) : []));
  }

  /**
   * Drops all that rests on some inputs, and stops at each summary that comes out the same. One that is done again may
   * read a value that later turns out stale. It is then doubted once more, so the order affects only the cost.
   */
  invalidate(inputs: readonly Computation[]): void {
    for (const input of inputs) this.#drop(input);
    for (;;) {
      for (let next = this.#disturbed.pop(); next; next = this.#disturbed.pop()) {
        const [computation, round] = next;
        if (computation.round !== round || computation.isDoubted) continue;
        if (!computation.table.redo || !computation.isMember) this.#drop(computation);
        else {
          computation.isDoubted = true;
          this.#doubted.add(computation);
        }
      }
      const doubted = this.#doubted.take();
      if (!doubted) return;
      if (!doubted.isDoubted) continue;
      if (!this.#isUsed(doubted)) this.#drop(doubted);
      // Whoever needs it next meets an error, if it is still there then.
      else if (!attempt(() => this.#redo(doubted))) this.#drop(doubted);
    }
  }

  /** Frees what was worked out about some keys, unless something still uses it. */
  release(keys: ReadonlySet<unknown>): void {
    const held = new Set([...this.members()].filter(({ key }) => keys.has(key)));
    for (let before = Infinity; held.size < before;) {
      before = held.size;
      for (const computation of held) {
        if (this.#isUsed(computation)) continue;
        held.delete(computation);
        this.#drop(computation);
      }
    }
    // Work that nothing uses is in no list here, but it goes with its input.
    this.invalidate([...held].filter(({ table }) => table.kind === "input"));
  }

  #isUsed({ users, savedAs }: Computation): boolean {
    return countOf(users) > 0 || this.#saved?.hasUsers(savedAs) === true;
  }

  #add(computation: Computation): Computation {
    computation.table.members.set(computation.key, computation);
    computation.rank = this.#rank++;
    this.hasChanged ||= computation.table.kind !== "work";
    return computation;
  }

  #recall(id: number): Computation {
    return remember(this.#recalled, id, () => {
      const { kind, name, detail, key } = (this.#saved as SavedGraph).labelOf(id);
      const computation = new Computation(kind === "work" ? SAVED_WORK : this.table(kind, name, detail), key);
      computation.savedAs = computation.rank = id;
      if (kind !== "work") computation.table.members.set(key, computation);
      return computation;
    });
  }

  #textOf({ value, savedAs = -1 }: Computation): string {
    return value === NO_VALUE ? (this.#saved?.textOf(savedAs) ?? "") : textOfValue(value);
  }

  #usersOf({ users = [], savedAs }: Computation): Computation[] {
    return [...users, ...(this.#saved?.usersOf(savedAs) ?? []).map((id) => this.#recall(id))];
  }

  /** By this process, or by an answer that still holds. */
  #isNeeded(note: Computation): boolean {
    const above = new Set(this.#usersOf(note).slice(0, countOf(note.users) > 0 ? 1 : Infinity));
    for (const user of above) {
      if (user.savedAs === undefined || user.round > 0 || user.table.kind === "answer") return true;
      for (const next of this.#usersOf(user)) above.add(next);
    }
    return false;
  }

  #withdraw(computation: Computation): void {
    computation.withdraw();
    this.#saved?.withdraw(computation.savedAs);
    this.hasChanged = true;
  }

  #disturbUsersOf(computation: Computation): void {
    for (const user of this.#usersOf(computation)) this.#disturbed.push([user, user.round]);
  }

  #drop(computation: Computation): void {
    this.#withdraw(computation);
    this.#disturbUsersOf(computation);
    computation.isCurrent = false;
    computation.value = NO_VALUE;
    if (computation.savedAs !== undefined) this.#recalled.delete(computation.savedAs);
  }

  #redo(computation: Computation): true {
    const { table, key } = computation;
    this.#withdraw(computation);
    let isSame = false;
    try {
      const value = table.redo?.(computation);
      isSame =
        table.kind === "work"
          ? isDeepStrictEqual(computation.value, value)
          : this.#textOf(computation) === textOfValue(value);
      if (!isSame || computation.value === NO_VALUE) computation.value = value;
      table.members.set(key, computation);
    } finally {
      if (!isSame) this.#disturbUsersOf(computation);
    }
    return true;
  }
}

/** An earlier process's work has no value here, so nothing looks it up. */
const SAVED_WORK: Table = { kind: "work", name: "", detail: "", members: new Map() };
