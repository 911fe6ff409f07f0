import fs from "node:fs";
import path from "node:path";

export type EntryType = "file" | "directory" | "linkedDirectory";

function stampOf(absolute: string): string {
  try {
    const { mtimeMs, ctimeMs, size, ino } = fs.statSync(absolute);
    return `${mtimeMs} ${ctimeMs} ${size} ${ino}`;
  } catch {
    return "missing";
  }
}

function typeOf(entry: fs.Dirent, directory: string): EntryType | undefined {
  if (entry.isFile()) return "file";
  if (entry.isDirectory()) return "directory";
  try {
    const target = fs.statSync(path.join(directory, entry.name));
    if (target.isDirectory()) return "linkedDirectory";
    return target.isFile() ? "file" : undefined;
  } catch {
    return undefined; // A dangling or looping link.
  }
}

function decode(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  // Like ESLint, so that offsets agree with the text that it lints.
  return bytes.toString("utf8").replace(/^\uFEFF/, "");
}

/** Reads each file and folder below a root once, and can tell whether any of them has changed since. */
export class Disk {
  readonly #listings = new Map<string, ReadonlyMap<string, EntryType>>();
  readonly #texts = new Map<string, string | undefined>();
  readonly #stamps = new Map<string, string>();

  constructor(readonly root: string) {}

  /** Sorted by name. Empty if the folder is missing or unreadable. */
  entries(directory: string): ReadonlyMap<string, EntryType> {
    const known = this.#listings.get(directory);
    if (known) return known;
    const listing = new Map<string, EntryType>();
    const absolute = this.#watch(directory);
    try {
      const found = fs.readdirSync(absolute, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
      for (const entry of found) {
        const type = typeOf(entry, absolute);
        if (type) listing.set(entry.name, type);
      }
    } catch {
      // Nothing can be imported from it either.
    }
    this.#listings.set(directory, listing);
    return listing;
  }

  /** Without a byte-order mark. Undefined if the file is missing or unreadable. */
  read(file: string): string | undefined {
    if (!this.#texts.has(file)) {
      try {
        this.#texts.set(file, decode(fs.readFileSync(this.#watch(file))));
      } catch {
        this.#texts.set(file, undefined);
      }
    }
    return this.#texts.get(file);
  }

  hasChanged(): boolean {
    for (const [absolute, stamp] of this.#stamps) if (stampOf(absolute) !== stamp) return true;
    return false;
  }

  #watch(relative: string): string {
    const absolute = path.join(this.root, relative);
    this.#stamps.set(absolute, stampOf(absolute));
    return absolute;
  }
}
