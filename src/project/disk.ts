import fs from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { attempt } from "../model/attempt.js";
import { remember } from "../model/cache.js";
import { CACHE_FOLDER, hashOf } from "./cache/folder.js";
import { gitPaths } from "./git.js";
import { isSourceFile } from "./paths.js";

export type EntryType = "file" | "directory" | "linkedDirectory";

/** A hash of each thing that was read: `f` and a file's path, `d` and a folder's, or `g` for git's answer. */
export type Inputs = [name: string, hash: string][];

export function stampOf(absolute: string): string {
  const stats = attempt(() => fs.statSync(absolute));
  return stats ? `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size} ${stats.ino}` : "missing";
}

function typeOf(entry: fs.Dirent, directory: string): EntryType | undefined {
  if (entry.isFile()) return "file";
  if (entry.isDirectory()) return "directory";
  // A link may dangle or loop.
  const target = attempt(() => fs.statSync(path.join(directory, entry.name)));
  if (target?.isDirectory()) return "linkedDirectory";
  return target?.isFile() ? "file" : undefined;
}

function listingOf(absolute: string): Map<string, EntryType> {
  const listing = new Map<string, EntryType>();
  // Nothing can be imported from an unreadable folder either.
  const found = attempt(() => fs.readdirSync(absolute, { withFileTypes: true })) ?? [];
  for (const entry of found.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const type = typeOf(entry, absolute);
    if (type && entry.name !== CACHE_FOLDER) listing.set(entry.name, type);
  }
  return listing;
}

/** A source file is read as ESLint reads it, so that it is the same text whether it is linted or imported. */
function decode(file: string, bytes: Buffer): string {
  if (!isSourceFile(file)) {
    if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
    if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  }
  return bytes.toString("utf8").replace(/^\uFEFF/, "");
}

/** Reads each file and folder below a root once, and can tell whether any of them has changed since. */
export class Disk {
  readonly #listings = new Map<string, ReadonlyMap<string, EntryType>>();
  readonly #texts = new Map<string, string | undefined>();
  readonly #stamps = new Map<string, string>();
  #tracked: string[] | undefined;

  constructor(readonly root: string) {}

  /** Sorted by name. Empty if the folder is missing or unreadable. */
  entries(directory: string): ReadonlyMap<string, EntryType> {
    return remember(this.#listings, directory, () => listingOf(this.#watch(directory)));
  }

  /** Without a byte-order mark. Undefined if the file is missing or unreadable. */
  read(file: string): string | undefined {
    return remember(this.#texts, file, () => attempt(() => decode(file, fs.readFileSync(this.#watch(file)))));
  }

  /** The files that git tracks although an ignore pattern matches them. */
  trackedDespitePatterns(): string[] {
    if (this.#tracked) return this.#tracked;
    if (!this.entries(".").has(".git")) return (this.#tracked = []);
    return (this.#tracked = gitPaths(this.root, ["ls-files", "-z", "--cached", "--ignored", "--exclude-standard"]));
  }

  inputs(): Inputs {
    const names = [
      ...[...this.#listings.keys()].map((name) => `d${name}`),
      ...[...this.#texts.keys()].map((name) => `f${name}`),
    ];
    return (this.#tracked ? [...names, "g"] : names).map((name) => [name, this.#hashOfInput(name)]);
  }

  matches(inputs: Inputs): boolean {
    return inputs.every(([name, hash]) => this.#hashOfInput(name) === hash);
  }

  /** The files whose text may have changed since they were read. Undefined if a file or folder came or went. */
  changedFiles(): string[] | undefined {
    const changed: string[] = [];
    for (const [relative, stamp] of this.#stamps) {
      const now = stampOf(`${this.root}/${relative}`);
      if (now === stamp) continue;
      if (this.#texts.has(relative)) changed.push(relative);
      const listing = this.#listings.get(relative);
      if (!listing) continue;
      // An editor that saves by renaming touches the folder, and leaves its names as they were.
      if (!isDeepStrictEqual(listing, listingOf(path.join(this.root, relative)))) return undefined;
      this.#stamps.set(relative, now);
    }
    return changed;
  }

  /** Takes over all that another has read, except for some files. */
  inherit(other: Disk, except: readonly string[]): void {
    for (const [directory, listing] of other.#listings) this.#listings.set(directory, listing);
    for (const [file, text] of other.#texts) this.#texts.set(file, text);
    for (const [relative, stamp] of other.#stamps) this.#stamps.set(relative, stamp);
    for (const file of except) this.#texts.delete(file);
    this.#tracked = other.#tracked;
    // Read at once, so that their next change is seen too.
    for (const file of except) this.read(file);
  }

  #hashOfInput(name: string): string {
    const relative = name.slice(1);
    if (name === "g") return hashOf(...this.trackedDespitePatterns());
    if (name.startsWith("d")) return hashOf(JSON.stringify([...this.entries(relative)]));
    const text = this.read(relative);
    return text === undefined ? "" : hashOf(text);
  }

  #watch(relative: string): string {
    const absolute = path.join(this.root, relative);
    this.#stamps.set(relative, stampOf(absolute));
    return absolute;
  }
}
