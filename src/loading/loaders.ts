/** The one answer to "who loads this file?" */
import type { FileLoader } from "../model/loaders.js";
import { stored, type Workspace } from "../project/workspace.js";
import * as javascriptImports from "./javascript/imports.js";
import * as javascript from "./javascript/loaders.js";
import * as pythonImports from "./python/imports.js";
import * as python from "./python/loaders.js";

interface Language {
  loaders: (workspace: Workspace, file: string) => FileLoader[];
  pathLoaders: (workspace: Workspace, file: string) => FileLoader[];
  /** The import is not put off until a function is called. */
  importsAtLoad: (workspace: Workspace, importer: string, file: string) => boolean;
  /** The import picks names, and so is not there just to run the file. */
  takesNames: (workspace: Workspace, importer: string, file: string) => boolean;
  /** It only hands an application on to a host. */
  isShim: (workspace: Workspace, file: string) => boolean;
}

const PYTHON: Language = { loaders: python.pythonLoaders, pathLoaders: python.pathLoaders, ...pythonImports };
const JAVASCRIPT: Language = {
  loaders: javascript.javascriptLoaders,
  pathLoaders: javascript.pathLoaders,
  ...javascriptImports,
};

export const languageOf = (file: string): Language => (file.endsWith(".py") ? PYTHON : JAVASCRIPT);

/** Every loader of a source file. The cheaper parts of the answer are in each language's `loaders.ts`. */
export const loadersOf: (workspace: Workspace, file: string) => FileLoader[] = stored("loaders", (workspace, file) =>
  languageOf(file).loaders(workspace, file),
);

/** The files whose imports of this one run. */
export function importersIn(loaders: readonly FileLoader[]): string[] {
  return loaders.flatMap(({ sign, source }) => (sign === "import" ? (source ?? []) : []));
}
