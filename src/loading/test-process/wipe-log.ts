/** Where each client of a process points, and what has been destroyed through it. */
import type { Step } from "../../model/finding.js";
import { fieldOf, setField, type Machine } from "../../model/machine.js";
import { external, isNone, optionsOf, type Value } from "../../model/values.js";
import type { AddressParts, WipeDetails } from "../../libraries/watch.js";
import { variablesIn } from "./names.js";
import type { Ownership } from "./ownership.js";

/** When something happened, and through which calls. */
export interface Moment {
  order: number;
  trace: Step[];
  isInTestCode: boolean;
}

export interface Setting extends Moment {
  name: string;
  text: string | undefined;
}

export interface Wipe {
  trace: Step[];
  /** The parts of the address, outermost first. */
  address: string[];
  /** The calls that made the client. */
  opened: Step[];
  /** What the tests did to point it elsewhere, once that could no longer work. */
  lateSetting?: Setting;
}

interface Opening extends Moment {
  parts: AddressParts;
  source: Value | undefined;
}

interface Address {
  parts: string[];
  openings: Opening[];
}

interface Logged extends WipeDetails {
  trace: Step[];
  /** One for each client that the handle may be. */
  addresses: Address[];
}

const OPENING = "%opening";
const MAX_HOPS = 30;

/** What a library's handle was made from, where no opening says. */
export type SourceOf = (machine: Machine, handle: Value) => Value | undefined;

export class WipeLog {
  readonly #openings = new WeakMap<Value, Opening>();
  readonly #narrowed = new WeakSet<Value>();
  readonly #settings: Setting[] = [];
  #wipes: Logged[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly sourceOf: SourceOf,
  ) {}

  /** It is kept in the handle, so that branches join it as they do any other field. */
  open(handle: Value, opening: Opening): void {
    const token = this.machine.newInstance(external(OPENING));
    this.#openings.set(token, opening);
    for (const option of optionsOf(handle)) {
      if (option.kind === "external") this.machine.setAttribute(option, OPENING, token);
      else setField(this.machine, option, OPENING, token);
    }
  }

  noteSetting(setting: Setting): void {
    this.#settings.push(setting);
  }

  narrow(query: Value): void {
    this.#narrowed.add(query);
  }

  wipe(handle: Value, trace: Step[], details: WipeDetails): void {
    const addresses = this.#addressesOf(handle, 0);
    if (addresses) this.#wipes.push({ ...details, trace, addresses });
  }

  endTransaction(commits: boolean): void {
    if (commits) for (const wipe of this.#wipes) wipe.needsCommit = false;
    else this.#wipes = this.#wipes.filter(({ needsCommit }) => !needsCommit);
  }

  /** Those that destroy the application's own data. */
  realWipes(ownershipOf: () => Ownership): Wipe[] {
    const done = this.#wipes.filter(({ needsCommit, query }) => !needsCommit && !(query && this.#narrowed.has(query)));
    if (done.length === 0) return [];
    const ownership = ownershipOf();
    const verdicts = new Map<string, boolean>();
    return done.flatMap(({ trace, table, addresses }) => {
      const [first] = addresses;
      if (!first || (table !== undefined && !ownership.isApplicationsTable(table))) return [];
      const key = JSON.stringify(addresses.map(({ parts, openings }) => [parts, openings.map(({ order }) => order)]));
      if (!verdicts.has(key))
        verdicts.set(
          key,
          addresses.every((address) => this.#isReal(ownership, address)),
        );
      if (!verdicts.get(key)) return [];
      const [opening] = first.openings;
      return { trace, address: first.parts, opened: opening?.trace ?? [], lateSetting: this.#lateSetting(first) };
    });
  }

  #isReal(ownership: Ownership, { parts, openings }: Address): boolean {
    if (openings.length === 0) return false;
    const isLazy = typeof openings[0]?.parts === "function";
    const made = Math.max(...openings.map(({ order }) => order));
    const chosen = this.#settings.flatMap(({ order, text }) => (isLazy || order < made ? (text ?? []) : []));
    return ownership.isApplications(
      parts,
      chosen,
      openings.some(({ isInTestCode }) => isInTestCode),
    );
  }

  #lateSetting({ parts, openings: [opening] }: Address): Setting | undefined {
    const isRedis = (text: string) => /redis/i.test(text);
    const late = this.#settings.filter(
      ({ order, name, text }) =>
        order > (opening?.order ?? Infinity) && isRedis(name) === parts.some(isRedis) && !parts.includes(text ?? ""),
    );
    const isRead = ({ name }: Setting) => parts.flatMap(variablesIn).includes(name);
    return late.find(isRead) ?? late.find(({ name }) => /UR[LI]$/i.test(name)) ?? late[0];
  }

  #openingOf(handle: Value): Value | undefined {
    const { machine } = this;
    const own = (holder: Value) =>
      holder.kind === "external" ? machine.ownAttribute(holder, OPENING) : fieldOf(machine, holder, OPENING);
    return [handle, ...machine.ancestorsOf(handle)].map(own).find(Boolean);
  }

  /** Undefined if any part is not known. */
  #addressesOf(value: Value, hops: number): Address[] | undefined {
    if (hops > MAX_HOPS || isNone(value)) return undefined;
    if (value.kind === "constant") return [{ parts: [String(value.value)], openings: [] }];
    if (value.kind === "union") {
      const found = value.options
        .filter((option) => !isNone(option))
        .map((option) => this.#addressesOf(option, hops + 1));
      return found.every((addresses) => addresses !== undefined) ? found.flat() : undefined;
    }
    const opening = this.#openings.get(value);
    if (!opening) {
      const next = this.#openingOf(value) ?? this.sourceOf(this.machine, value);
      return next && this.#addressesOf(next, hops + 1);
    }
    const parts = typeof opening.parts === "function" ? opening.parts() : opening.parts;
    let addresses: Address[] = [{ parts: [], openings: [] }];
    for (const part of opening.source ? [opening.source, ...parts] : parts) {
      const found = this.#addressesOf(part, hops + 1);
      if (!found || found.length * addresses.length > MAX_HOPS) return undefined;
      addresses = addresses.flatMap((start) =>
        found.map((end) => ({ parts: [...start.parts, ...end.parts], openings: [...start.openings, ...end.openings] })),
      );
    }
    return addresses.map((address) => ({ ...address, openings: [...address.openings, opening] }));
  }
}
