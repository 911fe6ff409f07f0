import { posix } from "node:path";
import type { Statement } from "../../model/facts.js";
import type { ProjectModule } from "../../model/modules.js";
import { isInside } from "../paths.js";
import { fileIndex } from "../text-search.js";
import { stored, type Workspace } from "../workspace.js";
import { statementsNear } from "./statements.js";
import { pythonLayout } from "./layout.js";

const IMPORT_TEXT =
  /\b(?:from[ \t.]+(?:[\p{L}\d_.]+[ \t\\\r\n]+)?)?import\b[ \t]*(?:\((?:#.*\r?\n|[^)#])*|(?:.*\\\r?\n)*.*)/gu;

/** The words in and around import statements, so that only the files that may import a module need be parsed. */
const importedWords = fileIndex(
  "imported words",
  (workspace) => pythonLayout(workspace).files,
  (workspace, file) => [
    ...new Set(
      workspace
        .read(file)
        ?.match(IMPORT_TEXT)
        ?.join(" ")
        .match(/[\p{L}\d_]+/gu),
    ),
  ],
);

/** The files that may have an import statement with this word in it. */
export function filesImportingWord(workspace: Workspace, word: string): string[] {
  return [...importedWords.filesWith(workspace, word)];
}

export const importedWordsOf = stored("all imported words", (workspace): string[] => {
  return [...importedWords.all(workspace).keys()];
});

/** The project's modules that an import statement loads, parents first. */
export function modulesLoadedBy(workspace: Workspace, file: string, statement: Statement): ProjectModule[] {
  const layout = pythonLayout(workspace);
  if (statement.kind === "import") return statement.modules.flatMap(({ name }) => layout.resolve(file, 0, name).chain);
  if (statement.kind !== "importFrom") return [];
  const { chain, found } = layout.resolve(file, statement.level, statement.module);
  const parent = found ? chain.at(-1) : undefined;
  return [...chain, ...statement.names.flatMap(({ name }) => (parent && layout.submodule(parent, name)) ?? [])];
}

export const pathsLoadedBy = stored("Python paths loaded", (workspace, file): string[] => {
  const statements = statementsNear(workspace, file, "import");
  return [...new Set(statements.flatMap((each) => modulesLoadedBy(workspace, file, each)).map(({ path }) => path))];
});

/** The other files with an import statement, at any depth, that loads this one. */
export function importersOf(workspace: Workspace, file: string): string[] {
  const isPackage = posix.basename(file) === "__init__.py";
  const folder = posix.dirname(file);
  const candidates = new Set([
    ...filesImportingWord(workspace, isPackage ? posix.basename(folder) : posix.basename(file, ".py")),
    // A relative import names a package by its dots alone.
    ...(isPackage ? pythonLayout(workspace).files.filter((other) => isInside(folder, other)) : []),
  ]);
  return [...candidates].filter((other) => other !== file && pathsLoadedBy(workspace, other).includes(file)).sort();
}
