/** Helpers for workspace paths: relative to the root, with forward slashes, and `.` for the root itself. */
import { posix } from "node:path";

/** A folder counts as inside itself. */
export function isInside(directory: string, path: string): boolean {
  return directory === "." || path === directory || (path[directory.length] === "/" && path.startsWith(directory));
}

/** `posix.dirname`, which is slow enough to show in a profile, without its work for unusual paths. */
export function folderOf(path: string): string {
  const slash = path.lastIndexOf("/");
  return slash > 1 && slash < path.length - 1 ? path.slice(0, slash) : posix.dirname(path);
}

/** No rule reads any other file. */
export function isSourceFile(path: string): boolean {
  return /\.(py|[cm]?[jt]sx?|vue|svelte)$/.test(path);
}

/** A name in a folder whose path is normal already. */
export function pathIn(folder: string, name: string): string {
  return folder === "." ? name : `${folder}/${name}`;
}

/** The folders that hold a path, nearest first, ending with the root. */
export function ancestorsOf(path: string): string[] {
  const ancestors: string[] = [];
  for (let current = path; current !== "." && current !== "/"; ancestors.push(current)) current = folderOf(current);
  return ancestors;
}

/** A path, and then the folders that hold it. */
export function upFrom(path: string): string[] {
  return [path, ...ancestorsOf(path)];
}

/** Resolves a path as written in a config or a command. Undefined if it is absolute or leaves the workspace. */
export function resolvePath(base: string, written: string): string | undefined {
  const slashed = written.replaceAll("\\", "/");
  if (/^([a-z]:)?\//i.test(slashed)) return undefined;
  const resolved = posix.join(base, slashed).replace(/\/$/, "");
  return resolved === ".." || resolved.startsWith("../") ? undefined : resolved;
}

/** A path that is inside a folder, as seen from there. */
export function pathFrom(folder: string, path: string): string {
  return folder === "." ? path : path.slice(folder.length + 1);
}
