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

/** Without repeats. Lists take a fraction of the time and memory of sets, so one is a set only once it must be searched. */
type Neighbours = Computation[] | Set<Computation>;

const MAX_SEARCHED_LIST = 32;

export const countOf = (some: Neighbours | undefined): number =>
  Array.isArray(some) ? some.length : (some?.size ?? 0);

/** The newcomer must not be among them yet. */
function joined(some: Neighbours | undefined, newcomer: Computation): Neighbours {
  if (!some) return [newcomer];
  if (!Array.isArray(some)) return some.add(newcomer);
  // A push would make room for sixteen more, and most never get a third.
  if (some.length === 1) return [some[0] as Computation, newcomer];
  some.push(newcomer);
  return some;
}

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
  uses: Neighbours | undefined;
  users: Neighbours | undefined;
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
    if (other === this || this.#isUsing(other)) return;
    this.uses = joined(this.uses, other);
    other.users = joined(other.users, this);
  }

  /** Leaves its table, and forgets what it read. */
  withdraw(): void {
    if (this.isMember) this.table.members.delete(this.key);
    for (const used of this.uses ?? []) {
      if (Array.isArray(used.users)) used.users = new Set(used.users);
      used.users?.delete(this);
    }
    this.uses = this.#latest = undefined;
    this.isDoubted = false;
    this.round++;
  }

  #isUsing(other: Computation): boolean {
    if (!this.uses || !other.users) return false;
    if (!Array.isArray(this.uses)) return this.uses.has(other);
    if (this.uses.length <= MAX_SEARCHED_LIST) return this.uses.includes(other);
    return (this.uses = new Set(this.uses)).has(other);
  }
}

/** As it is saved. JSON has no text for `undefined`, so that is the empty one. */
export function textOfValue(value: unknown): string {
  return value === undefined ? "" : JSON.stringify(value);
}

export function valueOfText(text: string): unknown {
  return text === "" ? undefined : JSON.parse(text);
}
