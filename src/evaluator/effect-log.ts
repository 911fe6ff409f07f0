import type { DatabaseUse } from "../model/effects.js";
import type { LoadEvent } from "../model/python/events.js";

/** Something that ran, or may have, and that the evaluator could not follow. */
export interface Gap {
  reason: "unknownCall" | "budget";
  /** The dotted name of what was called, if it is external. */
  name?: string;
}

/** One alternative of an undecided condition, inside the others around it. */
export interface Alternative {
  readonly outer: Alternative | undefined;
}

interface LoggedUse {
  use: DatabaseUse;
  /** How many undecided conditions stand between the start of the run and this use. */
  doubt: number;
  within: Alternative | undefined;
}

function alternativesAround(innermost: Alternative | undefined): Alternative[] {
  return innermost ? [innermost, ...alternativesAround(innermost.outer)] : [];
}

/** The next bit stands for the same event under a condition. */
const EVENT_BITS = { import: 1, importName: 4, read: 16, lazy: 64 } as const;

/** What one run has done so far, and how sure it is that the current path is taken. */
export class EffectLog {
  /** Undecided branches around the running code. */
  branches = 0;
  /** The innermost of them. */
  within: Alternative | undefined;
  /** Exception handlers around the running code. They count among the branches too. */
  handlers = 0;
  /** An exception may have left the running code for a handler further out. */
  mayHaveEscaped = false;
  /** What waits for an exception further out. */
  catcher: "none" | "handler" | "expectation" = "none";
  /** Something happened after which no use is certain. */
  unreliable = false;
  hasCertainUse = false;
  events: LoadEvent[] = [];
  readonly #uses: LoggedUse[] = [];
  /** By module and name, a bit for each way in which the current list of events has it. */
  #seenEvents: Map<string, Map<string, number>> | undefined;

  get uses(): DatabaseUse[] {
    return this.#uses.map(({ use, doubt }) => ({ ...use, conditional: doubt > 0 }));
  }

  /** A position in the log, to ask later about what came after it. */
  get mark(): number {
    return this.#uses.length;
  }

  get doubt(): number {
    return this.branches + Number(this.mayHaveEscaped) + Number(this.unreliable);
  }

  /** Whoever replays the events decides for itself whether a handler runs. */
  get eventsAreConditional(): boolean {
    return this.branches > this.handlers;
  }

  addUse(use: DatabaseUse): void {
    this.#uses.push({ use, doubt: this.doubt, within: this.within });
    this.hasCertainUse ||= this.doubt === 0;
  }

  /** The first use since `mark` that is as certain as the running code itself. */
  certainUseSince(mark: number): number | undefined {
    for (let position = mark; position < this.#uses.length; position++) {
      if ((this.#uses[position]?.doubt ?? 0) <= this.doubt) return position;
    }
    return undefined;
  }

  /** Every alternative uses the database, so one of those uses stands for all. */
  promote(position: number): void {
    const logged = this.#uses[position];
    if (logged) Object.assign(logged, { doubt: this.doubt, within: this.within });
    this.hasCertainUse ||= this.doubt === 0;
  }

  /** Code ran in at least one of these places, so the alternatives that are around all of them were taken. */
  confirmOneOf(places: readonly (Alternative | undefined)[]): void {
    const [first = [], ...others] = places.map(alternativesAround);
    const taken = first.filter((each) => others.every((other) => other.includes(each)));
    for (const logged of this.#uses) {
      if (!logged.within || !taken.includes(logged.within)) continue;
      logged.doubt -= alternativesAround(logged.within).length;
      logged.within = undefined;
    }
  }

  noteRaise(): void {
    if (this.catcher !== "none") this.mayHaveEscaped = true;
  }

  /** Where an exception is demanded, any unknown call may be the one that raises it. */
  noteUnknownCall(): void {
    if (this.catcher === "expectation") this.mayHaveEscaped = true;
  }

  /** True once in the current list of events: repeating a read or an import changes nothing. */
  isNewEvent(kind: keyof typeof EVENT_BITS, module: string, name: string): boolean {
    const bit = EVENT_BITS[kind] << Number(this.eventsAreConditional);
    this.#seenEvents ??= new Map();
    let names = this.#seenEvents.get(module);
    if (!names) this.#seenEvents.set(module, (names = new Map<string, number>()));
    const seen = names.get(name) ?? 0;
    if (seen & bit) return false;
    names.set(name, seen | bit);
    return true;
  }

  /** Runs an action with a list of events of its own. */
  collectEvents(action: () => void): LoadEvent[] {
    const { events } = this;
    const seen = this.#seenEvents;
    const collected: LoadEvent[] = (this.events = []);
    this.#seenEvents = undefined;
    try {
      action();
    } finally {
      this.events = events;
      this.#seenEvents = seen;
    }
    return collected;
  }
}
