/** The one answer to "who loads this file?" */
import type { FileLoader } from "../model/loaders.js";
import { Workspace } from "../project/workspace.js";
import { javascriptLoaders } from "./javascript/loaders.js";
import { pythonLoaders } from "./python/loaders.js";

/** Every loader of a source file. The cheaper parts of the answer are in each language's `loaders.ts`. */
export function loadersOf(workspace: Workspace, file: string): FileLoader[] {
  return workspace.summary(file.endsWith(".py") ? pythonLoaders : javascriptLoaders, file);
}

/** The files whose imports of this one run. */
export function importersIn(loaders: readonly FileLoader[]): string[] {
  return loaders.flatMap(({ sign, source }) => (sign === "import" ? (source ?? []) : []));
}
