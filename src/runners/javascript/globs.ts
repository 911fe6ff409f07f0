/** Paths and globs as configs and command lines write them. */
import { posix } from "node:path";
import picomatch from "picomatch";
import { attempt } from "../../model/attempt.js";
import { remember } from "../../model/cache.js";
import { locate, ROOT, UNKNOWN } from "../../project/commands/command.js";
import { anyMatchOf } from "../../project/commands/listings.js";
import { indexPaths, pathsBelow } from "../../project/file-search.js";
import { javascriptLayout } from "../../project/javascript/layout.js";
import { ancestorsOf, isInside, resolvePath, upFrom } from "../../project/paths.js";
import type { Workspace } from "../../project/workspace.js";
import type { Invocation } from "./runner.js";

export type Matcher = (path: string) => boolean;

/** The part of a glob's path that has no wildcards. */
export function startOf(base: string, glob: string): string | undefined {
  return locate(base, picomatch.scan(glob, { unescape: true }).base);
}

const compiled = new Map<string, Matcher>();

/** Any folder, and then a name with nothing in it that could match a slash. */
const IN_ANY_FOLDER = /^\*\*\/(?!.*(\*\*|[/!^]))/;

function matcherOf(glob: string, options: picomatch.PicomatchOptions): Matcher {
  // A search through the folders of every path is what makes a glob slow.
  const isByName = options.dot === true && !options.bash && IN_ANY_FOLDER.test(glob);
  const matches = attempt(() => picomatch(glob, options)) ?? (() => false);
  // The runs of one project mostly have the same globs, and are asked about a file one after another.
  let [last, isMatch] = ["", false];
  return (path) => {
    if (path !== last) [last, isMatch] = [path, matches(isByName ? path.slice(path.lastIndexOf("/") + 1) : path)];
    return isMatch;
  };
}

export function compileGlob(glob: string, options: picomatch.PicomatchOptions): Matcher {
  return remember(compiled, JSON.stringify([glob, options]), () => matcherOf(glob, options));
}

/** The base folder's own name is never read as a glob. */
export function globMatcher(
  base: string,
  written: string,
  options: picomatch.PicomatchOptions = { dot: true },
): Matcher {
  const isAbsolute = written.startsWith(ROOT);
  const normal = posix.normalize(isAbsolute ? `.${written.slice(ROOT.length)}` : written).replace(/\/$/, "");
  const [, up = "", glob = ""] = /^((?:\.\.\/)*)(.*)$/s.exec(normal) ?? [];
  const folder = resolvePath(isAbsolute ? "." : base, up);
  if (folder === undefined) return () => false;
  // Without `posix`, `[!a]` would be a class that holds `!`.
  const matches = compileGlob(glob, { ...options, posix: true });
  return (path) => isInside(folder, path) && matches(folder === "." ? path : path.slice(folder.length + 1));
}

/** Whether the path, or a folder around it, matches. */
export function matchesWithin(matches: Matcher, path: string): boolean {
  return upFrom(path).some(matches);
}

/** What a word that is only partly known may name. */
export function partlyKnown(base: string, word: string): { folder?: string; matches: Matcher } {
  const [head = "", ...rest] = anyMatchOf(word).split(UNKNOWN);
  const folder = locate(base, head.replace(/[^/]*$/, "") || ".");
  const [start, end] = [posix.join(folder ?? ".", head.replace(/.*\//s, "")), (rest.at(-1) ?? "").replace(/\/$/, "")];
  const fits = (path: string) =>
    (start === "." || path.startsWith(start)) && [path, path.replace(/\.\w+$/, "")].some((it) => it.endsWith(end));
  return { folder, matches: (path) => folder !== undefined && isInside(folder, path) && matchesWithin(fits, path) };
}

/** Whether a glob was written to leave a path out: by `!(slow)`, or by `[!slow]` where the path has that word. */
export function leavesOut(base: string, glob: string, path: string): boolean {
  const widened = glob
    .replace(/!\([^()]*\)/g, "*")
    .replace(/\[[!^]([^\]]+)\]/g, (written, word: string) =>
      word.length === 1 || path.includes(word) ? "?" : written,
    );
  return widened !== glob && globMatcher(base, widened)(path);
}

function builtPaths(workspace: Workspace): Map<string, string[]> {
  const layout = javascriptLayout(workspace);
  return indexPaths(layout.files.flatMap((file) => layout.outputOf(file) ?? []));
}

/** The project's own files and folders that a glob stands for. */
export function expandGlob(workspace: Workspace, base: string, glob: string): string[] {
  const start = startOf(base, glob);
  if (start === undefined) return [];
  return picomatch.scan(glob).isGlob ? pathsBelow(workspace, start).filter(globMatcher(base, glob)) : [start];
}

/** Package scripts run under `sh`, unless the package manager brings or is given another shell. */
function hasGlobstar(workspace: Workspace, { source }: Invocation): boolean {
  if (/globstar|\bzsh\b/.test(workspace.read(source) ?? "")) return true;
  const says = (file: string, pattern: RegExp) => workspace.isFile(file) && pattern.test(workspace.read(file) ?? "");
  return ancestorsOf(source).some(
    (folder) =>
      workspace.isFile(posix.join(folder, ".yarnrc.yml")) ||
      says(posix.join(folder, "package.json"), /"packageManager":\s*"yarn@(?!1\.)/) ||
      [".npmrc", "pnpm-workspace.yaml"].some((name) => says(posix.join(folder, name), /shell-?emulator|zsh/i)),
  );
}

/**
 * What the shell puts in a word's place, with `**` as shallow as `*`. Undefined if the runner gets the word as written:
 * it is quoted, or matches nothing. Some shells leave braces alone, and such a word then matches nothing.
 */
export function shellExpansion(workspace: Workspace, invocation: Invocation, word: string): Matcher | undefined {
  const { cwd, shellGlobs } = invocation;
  const start = shellGlobs.includes(word) && !/[{(]/.test(word) ? startOf(cwd, word) : undefined;
  if (start === undefined) return undefined;
  const matches = globMatcher(cwd, hasGlobstar(workspace, invocation) ? word : word.replace(/\*+/g, "*"), {});
  const own = pathsBelow(workspace, start);
  return (own.length > 0 ? own : workspace.get(builtPaths).get(start))?.some(matches) ? matches : undefined;
}
