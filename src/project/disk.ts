import fs from "node:fs";
import path from "node:path";
import { attempt } from "../model/attempt.js";
import { remember } from "../model/cache.js";
import { CACHE_FOLDER, hashOf } from "./cache/folder.js";
import { gitPaths } from "./git.js";
import { isSourceFile } from "./paths.js";
import { MISSING, settledStampOf, UNSURE } from "./stamps.js";

export type EntryType = "file" | "directory" | "linkedDirectory";
export type Listing = ReadonlyMap<string, EntryType>;

/** A disk, or a workspace, which notes what is read. */
export interface Reader {
  entries(directory: string): Listing;
  read(file: string): string | undefined;
  trackedDespitePatterns(): readonly string[];
}

/** An input's name is one of these, and then a path. The last is git's answer, and has no path. */
export const INPUT = { text: "f", listing: "d", tracked: "g" } as const;

/** What another process needs in order to tell whether something that was read has changed. */
export type Input = [name: string, stamp: string, hash: string];

/** It equals no hash. */
export const UNKNOWN_CONTENT = "?";

const FEW_STAMPS = 100;

function typeOf(entry: fs.Dirent, directory: string): EntryType | undefined {
  if (entry.isFile()) return "file";
  if (entry.isDirectory()) return "directory";
  // A link may dangle or loop.
  const target = attempt(() => fs.statSync(path.join(directory, entry.name)));
  if (target?.isDirectory()) return "linkedDirectory";
  return target?.isFile() ? "file" : undefined;
}

/** A source file is read as ESLint reads it, so that it is the same text whether it is linted or imported. */
function decode(file: string, bytes: Buffer): string {
  if (!isSourceFile(file)) {
    if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
    if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  }
  return bytes.toString("utf8").replace(/^\uFEFF/, "");
}

let opened: Disk[] | undefined;

/** From now on every new disk is added to the list. */
export function collectDisks(): readonly Disk[] {
  return (opened = []);
}

/** For a file that is about to be read without a disk, so that it is among the collected inputs all the same. */
export function noteReading(absolute: string): void {
  if (opened) new Disk(path.dirname(absolute)).read(path.basename(absolute));
}

/** Reads each file and folder below a root once, and can tell whether any of them has changed since. */
export class Disk implements Reader {
  readonly #listings = new Map<string, Listing>();
  readonly #texts = new Map<string, string | undefined>();
  #tracked: string[] | undefined;
  /** By input. Each was taken before its input was read, whether by this process or by an earlier one. */
  readonly #stamps = new Map<string, string>();
  readonly #hashes = new Map<string, string>();
  /** The adopted inputs that turned out different when they came to be read. */
  readonly #overtaken = new Set<string>();
  #newStamps = 0;
  #hasSeenChange = false;

  constructor(readonly root: string) {
    opened?.push(this);
  }

  /** So many adopted inputs had to be read, that their new stamps are worth saving. */
  get hasManyNewStamps(): boolean {
    return this.#newStamps > FEW_STAMPS;
  }

  /** `refresh` has found one. */
  get hasSeenChange(): boolean {
    return this.#hasSeenChange;
  }

  /** Sorted by name. Empty if the folder is missing or unreadable. */
  entries(directory: string): Listing {
    return this.#listings.get(directory) ?? this.#fetch(this.#listings, INPUT.listing, directory, this.#list);
  }

  /** Without a byte-order mark. Undefined if the file is missing or unreadable. */
  read(file: string): string | undefined {
    return this.#texts.has(file) ? this.#texts.get(file) : this.#fetch(this.#texts, INPUT.text, file, this.#read);
  }

  /** The files that git tracks although an ignore pattern matches them. */
  trackedDespitePatterns(): string[] {
    if (this.#tracked) return this.#tracked;
    this.#stamps.set(INPUT.tracked, UNSURE);
    if (!this.entries(".").has(".git")) return (this.#tracked = []);
    return (this.#tracked = gitPaths(this.root, ["ls-files", "-z", "--cached", "--ignored", "--exclude-standard"]));
  }

  /** It has been looked for, and was not there. */
  knowsMissing(file: string): boolean {
    return this.#stamps.get(INPUT.text + file) === MISSING;
  }

  /** All that has been read or adopted. */
  inputs(): Input[] {
    return [...this.#stamps.keys()].map((name) => this.inputOf(name));
  }

  inputOf(name: string): Input {
    if (this.#overtaken.has(name)) return [name, UNSURE, UNKNOWN_CONTENT];
    const hash = this.#hashOf(name);
    return [name, this.#stamps.get(name) ?? UNSURE, hash];
  }

  /** Takes an earlier process's word for an input, unless it has changed. It is read only if its stamp cannot tell. */
  adopt([name, stamp, hash]: Input): boolean {
    if (stamp !== UNSURE && !this.#stamps.has(name) && stamp === this.stampOf(name)) {
      this.#stamps.set(name, stamp);
      this.#hashes.set(name, hash);
      return true;
    }
    const isSame = hash === this.#hashOf(name);
    if (stamp !== this.#stamps.get(name)) this.#newStamps++;
    return isSame;
  }

  /** Forgets the inputs that have changed since they were read, and names them. */
  refresh(): string[] {
    const changed = [...this.#overtaken];
    this.#overtaken.clear();
    for (const [name, stamp] of [...this.#stamps]) {
      if (name === INPUT.tracked || (stamp !== UNSURE && stamp === this.stampOf(name))) continue;
      if (!this.#isSameWhenReread(name)) changed.push(name);
    }
    // Asking git is slow, and an edit to a source file does not change its answer.
    const mayChangeAnswer = changed.some((name) => !(name.startsWith(INPUT.text) && isSourceFile(name)));
    if (mayChangeAnswer && this.#stamps.has(INPUT.tracked) && !this.#isSameWhenReread(INPUT.tracked))
      changed.push(INPUT.tracked);
    this.#hasSeenChange ||= changed.length > 0;
    return changed;
  }

  protected stampOf(name: string): string {
    return settledStampOf(`${this.root}/${name.slice(1)}`);
  }

  #isSameWhenReread(name: string): boolean {
    const before = this.#hashOf(name);
    this.#forget(name);
    const isSame = before === this.#hashOf(name);
    // Whoever still needs it reads it again. Otherwise a long-lived process would watch every path that it ever saw.
    if (!isSame && this.#stamps.get(name) === MISSING) this.#forget(name);
    return isSame;
  }

  #forget(name: string): void {
    this.#stamps.delete(name);
    this.#hashes.delete(name);
    if (name === INPUT.tracked) this.#tracked = undefined;
    else (name.startsWith(INPUT.text) ? this.#texts : this.#listings).delete(name.slice(1));
  }

  #fetch<T>(known: Map<string, T>, kind: string, relative: string, read: (path: string, name: string) => T): T {
    const name = kind + relative;
    const [adoptedStamp, adoptedHash] = [this.#stamps.get(name), this.#hashes.get(name)];
    this.#stamps.set(name, this.stampOf(name));
    const content = read.call(this, relative, name);
    known.set(relative, content);
    if (adoptedHash !== undefined && adoptedStamp !== this.#stamps.get(name)) {
      this.#hashes.delete(name);
      if (this.#hashOf(name) !== adoptedHash) this.#overtaken.add(name);
    }
    return content;
  }

  #read(file: string, name: string): string | undefined {
    if (this.#stamps.get(name) === MISSING) return undefined;
    return attempt(() => decode(file, fs.readFileSync(path.join(this.root, file))));
  }

  #list(directory: string, name: string): Listing {
    const listing = new Map<string, EntryType>();
    if (this.#stamps.get(name) === MISSING) return listing;
    const absolute = path.join(this.root, directory);
    // Nothing can be imported from an unreadable folder either.
    const found = attempt(() => fs.readdirSync(absolute, { withFileTypes: true })) ?? [];
    for (const entry of found.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const type = typeOf(entry, absolute);
      if (type && entry.name !== CACHE_FOLDER) listing.set(entry.name, type);
      // What a link leads to can change without touching its folder.
      if (entry.isSymbolicLink()) this.#stamps.set(name, UNSURE);
    }
    return listing;
  }

  #hashOf(name: string): string {
    return remember(this.#hashes, name, () => {
      if (name === INPUT.tracked) return hashOf(this.trackedDespitePatterns().join("\0"));
      if (name.startsWith(INPUT.listing)) return hashOf([...this.entries(name.slice(1))].join("\0"));
      const text = this.read(name.slice(1));
      return text === undefined ? "" : hashOf(text);
    });
  }
}
