import path from "node:path";
import { remember } from "../model/cache.js";
import { noteLinting, scopeOfFile } from "../project/configuration/lookup.js";
import { Disk } from "../project/disk.js";
import { Exclusions } from "../project/exclusions.js";
import { findRoot, toWorkspacePath } from "../project/root.js";
import { staticOrigin } from "../project/static-files.js";
import { Workspace } from "../project/workspace.js";

const MAX_AGE_MS = 2000;

const surveyedRoots = new Set<string>();

/** The workspace roots of the files that ESLint has asked about. */
export function rootsSurveyed(): string[] {
  return [...surveyedRoots].sort();
}

/** What one search for files has learnt about the disk. */
class Survey {
  readonly expires = performance.now() + MAX_AGE_MS;
  readonly #roots = new Map<string, string>();
  readonly #exclusions = new Map<string, Exclusions>();
  readonly #workspaces = new Map<string, Workspace>();

  excludes(absolute: string): boolean {
    const parent = path.dirname(absolute);
    const root = this.#roots.get(parent) ?? findRoot(parent, process.cwd());
    this.#roots.set(parent, root);
    if (!isFolder(absolute)) surveyedRoots.add(root);
    const workspace = remember(this.#workspaces, root, () => new Workspace(new Disk(root), {}));
    const exclusions = remember(this.#exclusions, root, () => new Exclusions(workspace.disk));
    const relative = toWorkspacePath(root, absolute);
    return isFolder(absolute)
      ? exclusions.excludesDirectory(relative)
      : exclusions.excludesFile(relative) || staticOrigin(workspace, relative) !== undefined;
  }
}

let survey = new Survey();
const askedInThisRun = new Set<string>();

/** ESLint ends a folder's path with a separator when it asks whether to ignore it. */
export function isFolder(asked: string): boolean {
  return asked.endsWith("/") || asked.endsWith(path.sep);
}

const included = new Set<string>();

/** For a command that has found its files through a workspace, which spares looking at each one's folders again. */
export function knowIncluded(files: readonly string[]): void {
  for (const file of files) included.add(file);
}

/** Virtualenvs under any name, installed packages, what git ignores, and borrowed static files. */
export function isExcluded(asked: string): boolean {
  if (included.has(asked)) return false;
  const absolute = path.isAbsolute(asked) ? asked : path.join(process.cwd(), asked);
  // ESLint asks about a file once in a run, so a second time marks a new run. Version 9 repeats folders.
  const repeated = askedInThisRun.has(absolute);
  if (repeated) askedInThisRun.clear();
  if (!isFolder(absolute)) askedInThisRun.add(absolute);
  if (repeated || performance.now() > survey.expires) survey = new Survey();
  return survey.excludes(absolute);
}

/** For `ignores`. JavaScript that the project's config excludes is left to the user's other rules, and ours skip it. */
export function isIgnored(asked: string): boolean {
  if (isExcluded(asked)) return true;
  if (isFolder(asked)) return false;
  noteLinting("search", asked);
  return asked.endsWith(".py") && scopeOfFile(asked).excludedBy !== undefined;
}

/** ESLint takes functions in `ignores`, though its types do not say so. */
export function ignoring(test: (absolute: string) => boolean): string[] {
  const patterns = [test as unknown as string];
  // Vue's helper spreads every global ignore into `path.resolve`, which throws on a function. No shape of block gets
  // past it, and ESLint before 9.30 spreads the list too, so only the caller tells the two apart.
  const values = () => (new Error().stack?.includes("eslint-config-typescript") ? [] : patterns).values();
  return Object.defineProperty(patterns, Symbol.iterator, { value: values });
}
