/** Finds files by where they are. */
import { posix } from "node:path";
import { remember } from "../model/cache.js";
import { ancestorsOf, upFrom } from "./paths.js";
import type { Workspace } from "./workspace.js";

/** The first of some names that a folder holds. */
export function fileIn(workspace: Workspace, directory: string, names: readonly string[]): string | undefined {
  return names.map((name) => posix.join(directory, name)).find((file) => workspace.isFile(file));
}

export function fileAbove(workspace: Workspace, directory: string, names: readonly string[]): string | undefined {
  return upFrom(directory)
    .map((folder) => fileIn(workspace, folder, names))
    .find(Boolean);
}

/** For each folder: the files and folders below it. */
export function indexPaths(files: readonly string[]): Map<string, string[]> {
  const index = new Map<string, string[]>();
  for (const path of new Set(files.flatMap(upFrom))) {
    for (const folder of ancestorsOf(path)) remember(index, folder, () => []).push(path);
  }
  return index;
}

const ownPaths = (workspace: Workspace) => indexPaths(workspace.files());

/** The project's own files and folders below a folder, at any depth. */
export function pathsBelow(workspace: Workspace, folder: string): readonly string[] {
  return workspace.get(ownPaths).get(folder) ?? [];
}
