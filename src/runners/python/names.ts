/** File names, as Python's runners match them. */
import { posix } from "node:path";
import picomatch from "picomatch";
import { UNKNOWN } from "../../project/commands/command.js";
import { ancestorsOf, isInside, pathIn, resolvePath } from "../../project/paths.js";
import type { Workspace } from "../../project/workspace.js";
import type { Obstacle } from "../run.js";

function translate(token: string): string {
  if (token.startsWith("*") || token === UNKNOWN) return ".*";
  if (token === "?") return ".";
  if (token.length === 1) return token.replace(/\W/, "\\$&");
  const negated = token.startsWith("[!");
  return `[${negated ? "^" : ""}${token.slice(negated ? 2 : 1, -1).replace(/[\\\]^]/g, "\\$&")}]`;
}

/** Python's `fnmatch`. Unlike in a glob, `*` crosses slashes and matches a leading dot. */
export function fnmatch(pattern: string): (text: string) => boolean {
  try {
    const expression = new RegExp(`^${pattern.replace(/\*+|\[!?\]?[^\]]*\]|[^]/g, translate)}$`, "s");
    return (text) => expression.test(text);
  } catch {
    return () => false; // A reversed range, which matches nothing in Python either.
  }
}

const findPaths = (workspace: Workspace) => [
  ...new Set(workspace.files().flatMap((file) => [file, ...ancestorsOf(file)])),
];

/** The files and folders that a path with wildcards stands for. */
export function expandGlob(workspace: Workspace, base: string, written: string): string[] {
  const glob = resolvePath(base, written);
  if (glob === undefined) return [];
  if (workspace.isFile(glob) || workspace.isDirectory(glob)) return [glob];
  const matches = picomatch(glob);
  return workspace.get(findPaths).filter((path) => matches(path));
}

/** unittest and nose2 skip any other file, whatever their pattern. */
export function isModuleName(file: string): boolean {
  return /^[_a-z][\p{L}\p{N}_]*\.py$/iu.test(posix.basename(file));
}

export function initOf(directory: string): string {
  return pathIn(directory, "__init__.py");
}

/** The folders that a search from `start` must enter to find a file, outermost first. */
export function foldersBetween(start: string, file: string): string[] {
  return ancestorsOf(file)
    .filter((folder) => folder !== start && isInside(start, folder))
    .reverse();
}

export function missingInit(workspace: Workspace, folders: string[]): Obstacle[] {
  if (folders.length === 0) return [];
  const hidden = folders.map((folder) => `${folder}.py`).filter((file) => workspace.isFile(file));
  return [{ cause: "missingInit", create: folders.map(initOf), hidden }];
}

/** The obstacle of a name that is not accepted, with a free name made from the first pattern that gives one. */
export function wrongName(
  workspace: Workspace,
  file: string,
  rule: { setting: string; patterns: readonly string[]; accepts: (file: string) => boolean },
): Obstacle {
  const folder = posix.dirname(file);
  const words = posix
    .basename(file, ".py")
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter((word) => !/^(tests?|)$/.test(word));
  const subject = words.join("_") || posix.basename(folder).replace(/\W/g, "_");
  // These two have a job under their own names.
  const isMovable = !/^(__init__|conftest)\.py$/.test(posix.basename(file));
  const rename = rule.patterns
    .map((pattern) => posix.basename(pattern).replace(/(?<=[a-z])\*/i, "_*"))
    .map((pattern) => pathIn(folder, pattern.replace(/\*(?=[a-z])/i, "*_").replace("*", subject)))
    .find((path) => isMovable && isModuleName(path) && rule.accepts(path) && !workspace.isFile(path));
  return { cause: "fileName", setting: rule.setting, rename };
}
