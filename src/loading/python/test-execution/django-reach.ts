/** Whether running a file's tests can show a use of Django's database, going by imports alone. */
import { allStatements } from "../../../model/walk.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { modulesLoadedBy } from "../../../project/python/importers.js";
import { pythonLayout, type PythonProject } from "../../../project/python/layout.js";
import { textMatches } from "../../../project/text-search.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import { pythonDatabases } from "../../../libraries/python/databases.js";
import { DATABASE_MODULES } from "./intent.js";
import type { Suite } from "./suite.js";

/** In an import, or in a dotted name such as `import_module` takes. */
const NAMES_DJANGO = /\b(from|import)\b.*django|["'][\w.]*django\w*\.\w/i;
/** Packages such as Wagtail give models and rows to code that never imports Django itself. */
const EXTENSIONS = pythonDatabases
  .flatMap(({ name, classes, functions }) => [name, ...Object.keys({ ...classes, ...functions })])
  .flatMap((name) => /^\w+/.exec(name)?.[0] ?? [])
  .filter((name) => !DATABASE_MODULES.includes(name));
const NAMES_EXTENSION = new RegExp(String.raw`\b(from|import) +(${[...new Set(EXTENSIONS)].join("|")})\b`);

/** The modules from which a file can take values. `from a.b import c` runs `a` too, but takes nothing from it. */
const pathsUsedBy = stored("Python paths used", (workspace, file): string[] => {
  return allStatements(pythonFacts(workspace, file).body).flatMap((statement) => {
    const modules = modulesLoadedBy(workspace, file, statement);
    const { chain = [] } =
      statement.kind === "importFrom" ? pythonLayout(workspace).resolve(file, statement.level, statement.module) : {};
    return modules.slice(Math.max(chain.length - 1, 0)).map(({ path }) => path);
  });
});

function leadsToDjango(workspace: Workspace, starts: readonly string[]): boolean {
  const files = new Set(starts);
  for (const file of files) {
    if (!file.endsWith(".py")) continue;
    if (textMatches(workspace, file, NAMES_DJANGO) || textMatches(workspace, file, NAMES_EXTENSION)) return true;
    for (const next of pathsUsedBy(workspace, file)) files.add(next);
  }
  return false;
}

/** A function that is declared to query counts as one of Django's. */
export function mayHaveDjango(workspace: Workspace): boolean {
  const hasDjango = ({ usesDjango, dependencies }: PythonProject) => usesDjango || dependencies.has("pytest-django");
  return Boolean(workspace.settings.databaseFunctions?.length) || pythonLayout(workspace).projects.some(hasDjango);
}

export function mayUseDjango(suite: Suite): boolean {
  const { workspace } = suite.interpreter;
  // pytest-django's fixtures need no import.
  if (workspace.settings.databaseFunctions?.length || suite.pytest?.blocksDatabase) return true;
  const loaded = new Set(suite.tests.flatMap((test) => suite.loadedFor(test)));
  // The runner calls nothing of its packages.
  for (const parent of pythonLayout(workspace).parentsOf(suite.module)) loaded.delete(parent);
  return leadsToDjango(
    workspace,
    [...loaded].map(({ path }) => path),
  );
}
