/** File patterns as Ruff reads them. Paths are from the config's folder. */
import { posix } from "node:path";
import picomatch from "picomatch";

export type Matcher = (path: string) => boolean;

/** With `bash`, a star crosses folders. */
const OPTIONS = { bash: true, dot: true, nonegate: true, noextglob: true };

/** A pattern matches the whole path, or else the last name in it. */
export function patternMatcher(pattern: string): Matcher {
  // Next.js names folders `(shop)`, which picomatch would take for a group.
  const glob = posix
    .normalize(pattern)
    .replace(/(?<=.)\/$/, "")
    .replace(/(?<!\\)[()|+]/g, "[$&]");
  const matches = picomatch(glob, OPTIONS);
  const mayBeName = !pattern.includes("/");
  return (path) => matches(path) || (mayBeName && matches(posix.basename(path)));
}

/** For `per-file-ignores`, where `!` turns a pattern round and a plain folder stands for all that it holds. */
export function filesMatcher(written: string): Matcher {
  const isNegated = written.length > 1 && written.startsWith("!");
  const pattern = isNegated ? written.slice(1) : written;
  const matches = patternMatcher(pattern);
  const folder = posix.join(pattern, "/");
  return (path) => (matches(path) || path.startsWith(folder)) !== isNegated;
}
