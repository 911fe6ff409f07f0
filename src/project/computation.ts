/** What was computed from what, so that a change throws away only what it may have changed. */

/**
 * - `input`: a text, a listing, or git's answer.
 * - `work`: any value. It is lost with its process, and only what it read is saved.
 * - `summary`: plain data, which is saved. After a change it is done again, and spares its users if it is the same.
 * - `answer`: plain data, which is saved. After a change it waits until it is asked for.
 * - `note`: a remark, which holds for as long as what made it does.
 */
export const KINDS = ["input", "work", "summary", "answer", "note"] as const;
export type Kind = (typeof KINDS)[number];

/** Computations of one sort, by key. */
export interface Table {
  readonly kind: Kind;
  /** With `detail` and a key, it names a computation in any process. */
  readonly name: string;
  readonly detail: string;
  /** Present if a member can be done again without being asked for. */
  readonly redo?: (computation: Computation) => unknown;
  readonly members: Map<unknown, Computation>;
}

/** The name of work whose reads are not saved. */
export const UNRECORDED = "~unrecorded";

/** The value of a computation that has none yet, or whose saved value has not been read. */
export const NO_VALUE = Symbol("no value");

export class Computation {
  value: unknown = NO_VALUE;
  isCurrent = true;
  /** Something that it read has changed, and it waits to be done again. */
  isDoubted = false;
  /** Its number in the saved graph, if it comes from there. */
  savedAs: number | undefined;
  /** What it uses mostly ranks lower. */
  rank = 0;
  /** How often it has been done again. */
  round = 0;
  uses: Set<Computation> | undefined;
  users: Set<Computation> | undefined;
  /** The same thing is often read many times in a row. */
  #latest: Computation | undefined;

  constructor(
    readonly table: Table,
    readonly key: unknown,
  ) {}

  /** False while it runs, and for ever if it throws. */
  get isMember(): boolean {
    return this.table.members.get(this.key) === this;
  }

  use(other: Computation): void {
    if (other === this.#latest) return;
    this.#latest = other;
    if (other === this || this.uses?.has(other)) return;
    (this.uses ??= new Set()).add(other);
    (other.users ??= new Set()).add(this);
  }

  /** Leaves its table, and forgets what it read. */
  withdraw(): void {
    if (this.isMember) this.table.members.delete(this.key);
    for (const used of this.uses ?? []) used.users?.delete(this);
    this.uses = this.#latest = undefined;
    this.isDoubted = false;
    this.round++;
  }
}

/** As it is saved. JSON has no text for `undefined`, so that is the empty one. */
export function textOfValue(value: unknown): string {
  return value === undefined ? "" : JSON.stringify(value);
}

export function valueOfText(text: string): unknown {
  return text === "" ? undefined : JSON.parse(text);
}
