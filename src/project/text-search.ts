/** Searches through many files, made so that an edit disturbs only those whose answer it changes. */
import { remember } from "../model/cache.js";
import type { KeyedService, Service, Workspace } from "./workspace.js";

const searches = new Map<string, KeyedService<string, boolean>>();

export function textMatches(workspace: Workspace, file: string, pattern: RegExp): boolean {
  const search = remember(searches, String(pattern), () => (view, each) => pattern.test(view.read(each) ?? ""));
  return workspace.summary(search, file);
}

export interface FileIndex {
  /** In the order of the files. */
  filesWith(workspace: Workspace, key: string): readonly string[];
  all: Service<ReadonlyMap<string, readonly string[]>>;
}

export function fileIndex(filesOf: Service<readonly string[]>, keysOf: KeyedService<string, string[]>): FileIndex {
  const build = (workspace: Workspace): Map<string, string[]> => {
    const index = new Map<string, string[]>();
    for (const file of filesOf(workspace)) {
      for (const key of new Set(workspace.summary(keysOf, file))) remember(index, key, () => []).push(file);
    }
    return index;
  };
  const lookUp = (workspace: Workspace, key: string): string[] => workspace.get(build).get(key) ?? [];
  return { filesWith: (workspace, key) => workspace.summary(lookUp, key), all: (workspace) => workspace.get(build) };
}
