/** Finds files by where they are. */
import { posix } from "node:path";
import { remember } from "../model/cache.js";
import { ancestorsOf, upFrom } from "./paths.js";
import { stored, type Workspace } from "./workspace.js";

/** `isFile`, for work that is costly to redo. It spares that work when other files come and go in the folder. */
export const isPresent = stored("is present", (workspace, path) => workspace.isFile(path));

const ownFiles = (workspace: Workspace) => new Set(workspace.files());

/** The project holds it, as opposed to git ignoring it. */
export const isOwnFile = stored("is own", (workspace, path) => workspace.get(ownFiles).has(path));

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

export const hasPathsBelow = stored("has paths below", (workspace, folder) => pathsBelow(workspace, folder).length > 0);
