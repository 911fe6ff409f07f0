/** What was computed from what, so that an edit throws away only what it may have changed. */

/** A file's text, or something derived from texts. */
export class Computation {
  isCurrent = true;
  #uses: Set<Computation> | undefined;
  #users: Set<Computation> | undefined;

  use(other: Computation): void {
    if (other === this || this.#uses?.has(other)) return;
    (this.#uses ??= new Set()).add(other);
    (other.#users ??= new Set()).add(this);
  }

  /** Drops all that rests on the changed ones. It stops at whatever can be done again with the same result. */
  static invalidate(changed: readonly Computation[]): void {
    const dropped = new Set(changed);
    const doubted = new Set<Computation>();
    while (dropped.size + doubted.size > 0) {
      for (const computation of dropped) {
        dropped.delete(computation);
        doubted.delete(computation);
        computation.#detach();
        computation.drop();
        for (const user of computation.#users ?? []) (user.redo && user.#users?.size ? doubted : dropped).add(user);
      }
      // Only now, so that as little as possible is done again from values that are about to go.
      for (const computation of doubted) {
        doubted.delete(computation);
        computation.#detach();
        if (computation.#users?.size && computation.redo?.()) continue;
        dropped.add(computation);
        break;
      }
    }
  }

  /** Computes it again, and tells whether the result is the same. */
  redo?: () => boolean;

  protected drop(): void {
    this.isCurrent = false;
  }

  #detach(): void {
    for (const used of this.#uses ?? []) used.#users?.delete(this);
    this.#uses = undefined;
  }
}

/** A result that stays in its table until it is dropped. */
export class Memo extends Computation {
  value: unknown;

  constructor(
    private readonly table: Map<unknown, Memo>,
    private readonly key: unknown,
  ) {
    super();
  }

  protected override drop(): void {
    super.drop();
    if (this.table.get(this.key) === this) this.table.delete(this.key);
  }
}
