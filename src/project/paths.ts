/** Helpers for workspace paths: relative to the root, with forward slashes, and `.` for the root itself. */
import { posix } from "node:path";

/** A folder counts as inside itself. */
export function isInside(directory: string, path: string): boolean {
  return directory === "." || path === directory || path.startsWith(`${directory}/`);
}

/** The folders that hold a path, nearest first, ending with the root. */
export function ancestorsOf(path: string): string[] {
  const ancestors: string[] = [];
  for (let current = path; current !== "." && current !== "/"; ancestors.push(current))
    current = posix.dirname(current);
  return ancestors;
}

/** Resolves a path as written in a config or a command. Undefined if it is absolute or leaves the workspace. */
export function resolvePath(base: string, written: string): string | undefined {
  const slashed = written.replaceAll("\\", "/");
  if (/^([a-z]:)?\//i.test(slashed)) return undefined;
  const resolved = posix.join(base, slashed).replace(/\/$/, "");
  return resolved === ".." || resolved.startsWith("../") ? undefined : resolved;
}
