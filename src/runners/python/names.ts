/** File names, as Python's runners match them. */
import { posix } from "node:path";
import picomatch from "picomatch";
import { attempt } from "../../model/attempt.js";
import { UNKNOWN } from "../../project/commands/command.js";
import { pathsBelow } from "../../project/file-search.js";
import { ancestorsOf, isInside, pathIn, resolvePath, upFrom } from "../../project/paths.js";
import type { Workspace } from "../../project/workspace.js";
import { outside, type Obstacle, COLLECTED, EXCLUDED, reachDespite, type Reach } from "../run.js";

function translate(token: string): string {
  if (token.startsWith("*") || token === UNKNOWN) return ".*";
  if (token === "?") return ".";
  if (token.length === 1) return token.replace(/\W/, "\\$&");
  const negated = token.startsWith("[!");
  return `[${negated ? "^" : ""}${token.slice(negated ? 2 : 1, -1).replace(/[\\\]^]/g, "\\$&")}]`;
}

/** Python's `fnmatch`. Unlike in a glob, `*` crosses slashes and matches a leading dot. */
export function fnmatch(pattern: string): (text: string) => boolean {
  const expression = attempt(() => new RegExp(`^${pattern.replace(/\*+|\[!?\]?[^\]]*\]|[^]/g, translate)}$`, "s"));
  // A reversed range matches nothing in Python either.
  return (text) => expression?.test(text) ?? false;
}

/** The files and folders that a path with wildcards stands for. */
export function expandGlob(workspace: Workspace, base: string, written: string): string[] {
  const glob = resolvePath(base, written);
  if (glob === undefined) return [];
  if (workspace.isFile(glob) || workspace.isDirectory(glob)) return [glob];
  const matches = picomatch(glob);
  return pathsBelow(workspace, ".").filter((path) => matches(path));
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

/** How unittest, nose and nose2 walk from where they start down to a file. */
export interface Walk {
  starts: readonly string[];
  /** For messages: where the search starts, and why there. */
  startSetting: string;
  /** The folders that it enters although they are no packages. */
  enters?: (name: string) => boolean;
  /** `path` is the file, or a folder on the way to it. */
  excludes?: (path: string) => boolean;
  nameObstacle: (file: string, start: string) => Obstacle | undefined;
}

export function reachOfWalk(workspace: Workspace, walk: Walk, file: string): Reach {
  const isBelowStart = walk.starts.some((path) => isInside(path, file));
  const start = isBelowStart ? upFrom(file).find((path) => walk.starts.includes(path)) : undefined;
  if (start === undefined) return outside(walk.startSetting);
  if (start === file) return COLLECTED;
  const folders = foldersBetween(start, file);
  if ([...folders, file].some((path) => walk.excludes?.(path))) return EXCLUDED;
  const closed = folders.filter(
    (folder) => !workspace.isFile(initOf(folder)) && !walk.enters?.(posix.basename(folder)),
  );
  const hidden = closed.map((folder) => `${folder}.py`).filter((module) => workspace.isFile(module));
  const missing: Obstacle[] = closed.length > 0 ? [{ cause: "missingInit", create: closed.map(initOf), hidden }] : [];
  return reachDespite(missing.concat(walk.nameObstacle(file, start) ?? []));
}

interface FileNameRule {
  setting: string;
  patterns: readonly string[];
  accepts: (file: string) => boolean;
}

/** It is made from the first pattern that gives one. */
function freeName(workspace: Workspace, file: string, rule: FileNameRule): string | undefined {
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
  return rule.patterns
    .map((pattern) => posix.basename(pattern).replace(/(?<=[a-z])\*/i, "_*"))
    .map((pattern) => pathIn(folder, pattern.replace(/\*(?=[a-z])/i, "*_").replace("*", subject)))
    .find((path) => isMovable && isModuleName(path) && rule.accepts(path) && !workspace.isFile(path));
}

/** Undefined if the name is accepted. */
export function wrongName(workspace: Workspace, file: string, rule: FileNameRule): Obstacle | undefined {
  if (rule.accepts(file)) return undefined;
  return {
    cause: "fileName",
    setting: rule.setting,
    // Most such files hold no tests, and are never offered a name.
    get rename() {
      return freeName(workspace, file, rule);
    },
  };
}
