/** Searches through many files, made so that a change disturbs only those whose answer it changes. */
import { remember } from "../model/cache.js";
import { stored, type Service, type Workspace } from "./workspace.js";

const spellings = new WeakMap<RegExp, string>();

function spell(pattern: RegExp): string {
  const spelling = spellings.get(pattern) ?? `${pattern.flags}/${pattern.source}`;
  spellings.set(pattern, spelling);
  return spelling;
}

/** A search goes through many files with one pattern. */
let latest = { spelling: "", pattern: /^/ };

function patternOf(spelling: string): RegExp {
  const slash = spelling.indexOf("/");
  if (latest.spelling !== spelling)
    latest = { spelling, pattern: new RegExp(spelling.slice(slash + 1), spelling.slice(0, slash).replace("g", "")) };
  return latest.pattern;
}

const matches = stored("text matches", (workspace, file, spelling) =>
  patternOf(spelling).test(workspace.read(file) ?? ""),
);

export function textMatches(workspace: Workspace, file: string, pattern: RegExp): boolean {
  return matches(workspace, file, spell(pattern));
}

const pathsMatching = stored("paths matching", (workspace, spelling) => {
  const files = workspace.files();
  const pattern = patternOf(spelling);
  return files.filter((file) => pattern.test(file));
});

/** The project's files whose paths match. Unlike a filter on `files()`, it spares its users when others come or go. */
export function filesMatching(workspace: Workspace, pattern: RegExp): readonly string[] {
  return pathsMatching(workspace, spell(pattern));
}

/** One index may come in variants, which `keysOf` tells apart. */
export interface FileIndex {
  /** In the order of the files. */
  filesWith(workspace: Workspace, key: string, variant?: string): readonly string[];
  /** It changes with any file's keys, so use it within a summary. */
  all: Service<ReadonlyMap<string, readonly string[]>>;
}

/** Call this as its module loads, as with `stored`. */
export function fileIndex(
  name: string,
  filesOf: Service<readonly string[]>,
  keysOf: (workspace: Workspace, file: string, variant: string) => string[],
): FileIndex {
  const files = stored(`${name}: files`, filesOf);
  const keysIn = stored(`${name}: keys`, (workspace, file, variant) => [...new Set(keysOf(workspace, file, variant))]);
  const build = (workspace: Workspace, label: string): Map<string, string[]> => {
    const [index, variant] = [new Map<string, string[]>(), label.slice(name.length)];
    for (const file of files(workspace)) {
      for (const key of keysIn(workspace, file, variant)) remember(index, key, () => []).push(file);
    }
    return index;
  };
  // Every index has the same code, so the name in the key is what keeps their records apart in the store.
  const whole = (workspace: Workspace, variant = "") => workspace.getFor(build, name + variant);
  const filesWith = stored(name, (workspace, key, variant) => whole(workspace, variant).get(key) ?? []);
  return { filesWith, all: (workspace) => whole(workspace) };
}
