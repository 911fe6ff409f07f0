import { posix } from "node:path";
import ignore, { type Ignore } from "ignore";
import { remember } from "../model/cache.js";
import { CACHE_FOLDER } from "./cache/folder.js";
import type { Reader } from "./disk.js";
import { upFrom } from "./paths.js";

const NEVER_SOURCE = new Set([
  ".git",
  ".hg",
  "node_modules",
  "__pycache__",
  "site-packages",
  ".tox",
  ".nox",
  ".eggs",
  ".yarn",
  CACHE_FOLDER,
]);

export function isVirtualenv(disk: Reader, directory: string): boolean {
  const entries = disk.entries(directory);
  if (entries.has("pyvenv.cfg") || entries.has("conda-meta")) return true;
  // virtualenv before version 20 wrote no pyvenv.cfg.
  return ["bin", "Scripts"].some(
    (name) => entries.has(name) && disk.entries(posix.join(directory, name)).has("activate_this.py"),
  );
}

/** Decides what is not the project's own source: virtualenvs, installed packages and what git ignores. */
export class Exclusions {
  readonly #patterns = new Map<string, Ignore | undefined>();
  readonly #directories = new Map<string, boolean>();
  #tracked: Set<string> | undefined;

  constructor(private readonly disk: Reader) {}

  excludesFile(file: string): boolean {
    return this.excludesDirectory(posix.dirname(file)) || this.#gitIgnores(file, "");
  }

  excludesDirectory(directory: string): boolean {
    if (directory === ".") return false;
    const excludes = () =>
      this.excludesDirectory(posix.dirname(directory)) ||
      NEVER_SOURCE.has(posix.basename(directory)) ||
      this.#gitIgnores(directory, "/") ||
      isVirtualenv(this.disk, directory);
    return remember(this.#directories, directory, excludes);
  }

  #gitIgnores(path: string, suffix: "" | "/"): boolean {
    // The nearest .gitignore that has an opinion decides.
    for (let base = posix.dirname(path); ; base = posix.dirname(base)) {
      const relative = (base === "." ? path : path.slice(base.length + 1)) + suffix;
      const verdict = ignore.isPathValid(relative) ? this.#patternsIn(base)?.test(relative) : undefined;
      if (verdict?.ignored) return !this.#isTracked(path);
      if (verdict?.unignored || base === ".") return false;
    }
  }

  #patternsIn(directory: string): Ignore | undefined {
    return remember(this.#patterns, directory, () => {
      const entries = this.disk.entries(directory);
      const texts = [
        entries.get(".git") === "directory" && this.disk.read(posix.join(directory, ".git/info/exclude")),
        entries.has(".gitignore") && this.disk.read(posix.join(directory, ".gitignore")),
      ].filter((text) => typeof text === "string");
      return texts.length > 0 ? ignore({ ignorecase: false }).add(texts.join("\n")) : undefined;
    });
  }

  /** Git does not ignore a file that it tracks, whatever the patterns say. */
  #isTracked(path: string): boolean {
    this.#tracked ??= new Set(this.disk.trackedDespitePatterns().flatMap(upFrom));
    return this.#tracked.has(path);
  }
}
