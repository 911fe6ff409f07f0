import { posix } from "node:path";
import type { Statement } from "../../model/facts.js";
import type { ProjectModule } from "../../model/modules.js";
import { allStatements } from "../../model/walk.js";
import { isInside } from "../paths.js";
import type { Workspace } from "../workspace.js";
import { pythonFacts } from "./facts.js";
import { pythonLayout } from "./layout.js";

const IMPORT_TEXT =
  /\b(?:from[ \t.]+(?:[\p{L}\d_.]+[ \t\\\r\n]+)?)?import\b[ \t]*(?:\((?:#.*\r?\n|[^)#])*|(?:.*\\\r?\n)*.*)/gu;

/** The words in and around import statements, so that only the files that may import a module need be parsed. */
function filesByImportedWord(workspace: Workspace): Map<string, Set<string>> {
  const index = new Map<string, Set<string>>();
  for (const file of pythonLayout(workspace).files) {
    const imports = workspace.read(file)?.match(IMPORT_TEXT)?.join(" ") ?? "";
    for (const word of imports.match(/[\p{L}\d_]+/gu) ?? []) index.set(word, (index.get(word) ?? new Set()).add(file));
  }
  return index;
}

/** The files that may have an import statement with this word in it. */
export function filesImportingWord(workspace: Workspace, word: string): string[] {
  return [...(workspace.get(filesByImportedWord).get(word) ?? [])];
}

/** The project's modules that an import statement loads, parents first. */
export function modulesLoadedBy(workspace: Workspace, file: string, statement: Statement): ProjectModule[] {
  const layout = pythonLayout(workspace);
  if (statement.kind === "import") return statement.modules.flatMap(({ name }) => layout.resolve(file, 0, name).chain);
  if (statement.kind !== "importFrom") return [];
  const { chain, found } = layout.resolve(file, statement.level, statement.module);
  const parent = found ? chain.at(-1) : undefined;
  return [...chain, ...statement.names.flatMap(({ name }) => (parent && layout.submodule(parent, name)) ?? [])];
}

const loadedByFile = (): Map<string, Set<string>> => new Map();

function pathsLoadedBy(workspace: Workspace, file: string): Set<string> {
  const known = workspace.get(loadedByFile);
  let paths = known.get(file);
  if (!paths) {
    const statements = allStatements(pythonFacts(workspace, file).body);
    paths = new Set(statements.flatMap((each) => modulesLoadedBy(workspace, file, each)).map(({ path }) => path));
    known.set(file, paths);
  }
  return paths;
}

/** The other files with an import statement, at any depth, that loads this one. */
export function importersOf(workspace: Workspace, file: string): string[] {
  const isPackage = posix.basename(file) === "__init__.py";
  const folder = posix.dirname(file);
  const candidates = new Set([
    ...filesImportingWord(workspace, isPackage ? posix.basename(folder) : posix.basename(file, ".py")),
    // A relative import names a package by its dots alone.
    ...(isPackage ? pythonLayout(workspace).files.filter((other) => isInside(folder, other)) : []),
  ]);
  return [...candidates].filter((other) => other !== file && pathsLoadedBy(workspace, other).has(file)).sort();
}
