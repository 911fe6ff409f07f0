/** Nested loads, plus the calls between them, that one JavaScript stack can safely hold. */
const MAX_STACK_WEIGHT = 70;
const WEIGHT_OF_A_LOAD = 3;

interface Entry<Loaded> {
  loaded: Loaded;
  /** The modules that were loaded, in a cycle, only for this one's sake. */
  cycle: ReadonlySet<string>;
}

interface Active<Loaded> {
  key: string;
  job: Job<Loaded>;
  /** The outermost unfinished load that this one has looked into. */
  lowest: number;
  /** Finished loads that looked into this one while it was unfinished. */
  provisional: Map<string, Loaded>;
}

export interface Job<Loaded> {
  /** Usable, as far as it is filled, while `execute` runs. */
  loaded: Loaded;
  execute(): void;
  callDepth(): number;
}

class TooDeep extends Error {
  constructor(
    readonly key: string,
    readonly start: () => Job<unknown>,
  ) {
    super(`Too deep to load ${key} from here`);
  }
}

/**
 * Loads each module once, on demand, with a result that does not depend on which module was asked for first.
 * A module that saw another one half-loaded is kept only until that one finishes, and is loaded again for its own sake.
 */
export class Loader<Loaded> {
  readonly #finished = new Map<string, Entry<Loaded>>();
  readonly #active: Active<Loaded>[] = [];
  /** Loads that were given up until a deeper one has finished. */
  readonly #waiting = new Set<string>();

  /** A finished load that is no longer current is done again. */
  constructor(private readonly isCurrent: (loaded: Loaded) => boolean = () => true) {}

  /** Undefined only for a module in a cycle that is too long to hold. */
  load(key: string, start: () => Job<Loaded>): Loaded | undefined {
    const known = this.#find(key);
    if (known !== undefined || this.#waiting.has(key)) return known;
    if (this.#active.length === 0) return this.#loadFromEmptyStack(key, start);
    const weight = this.#active.reduce((sum, { job }) => sum + WEIGHT_OF_A_LOAD + job.callDepth(), 0);
    if (weight > MAX_STACK_WEIGHT && !this.#finished.has(key)) throw new TooDeep(key, start);
    return weight > MAX_STACK_WEIGHT ? this.#finished.get(key)?.loaded : this.#execute(key, start);
  }

  #find(key: string): Loaded | undefined {
    let finished = this.#finished.get(key);
    if (finished && !this.isCurrent(finished.loaded)) {
      this.#finished.delete(key);
      finished = undefined;
    }
    if (finished && (finished.cycle.size === 0 || !this.#active.some((active) => finished.cycle.has(active.key)))) {
      return finished.loaded;
    }
    for (const [position, active] of this.#active.entries()) {
      const loaded = active.key === key ? active.job.loaded : active.provisional.get(key);
      const innermost = this.#active.at(-1);
      if (loaded === undefined || !innermost) continue;
      innermost.lowest = Math.min(innermost.lowest, position);
      return loaded;
    }
    return undefined;
  }

  #loadFromEmptyStack(key: string, start: () => Job<Loaded>): Loaded | undefined {
    const pending = [{ key, start }];
    for (let next = pending.at(-1); next; next = pending.at(-1)) {
      this.#waiting.delete(next.key);
      try {
        this.#execute(next.key, next.start);
        pending.pop();
      } catch (signal) {
        if (!(signal instanceof TooDeep)) {
          this.#waiting.clear();
          throw signal;
        }
        this.#waiting.add(next.key);
        pending.push({ key: signal.key, start: signal.start as () => Job<Loaded> });
      }
    }
    return this.#finished.get(key)?.loaded;
  }

  #execute(key: string, start: () => Job<Loaded>): Loaded {
    const position = this.#active.length;
    const job = start();
    const active: Active<Loaded> = { key, job, lowest: position, provisional: new Map() };
    this.#active.push(active);
    try {
      job.execute();
    } finally {
      this.#active.pop();
    }

    const caller = this.#active.at(-1);
    if (caller && active.lowest < position) {
      caller.lowest = Math.min(caller.lowest, active.lowest);
      const holder = this.#active[active.lowest] ?? caller;
      for (const [other, loaded] of active.provisional.set(key, job.loaded)) holder.provisional.set(other, loaded);
    } else if (!this.#finished.has(key)) {
      this.#finished.set(key, { loaded: job.loaded, cycle: new Set(active.provisional.keys()) });
    }
    return job.loaded;
  }
}
