/** The names of the test runners and database libraries that a workspace uses. */
import { append } from "../model/graph.js";
import { isJavaScriptModule } from "../project/javascript/extensions.js";
import { javascriptFacts } from "../project/javascript/facts.js";
import { javascriptLayout } from "../project/javascript/layout.js";
import { folderOf, upFrom } from "../project/paths.js";
import { pythonLayout, type PythonProject } from "../project/python/layout.js";
import { stored, type Service, type Workspace } from "../project/workspace.js";
import { javascriptDatabases } from "../libraries/javascript/databases.js";
import { DJANGO } from "../libraries/python/django/names.js";
import { allPlans } from "./javascript/test-runs/plans.js";
import { DATABASE_MODULES } from "./python/test-execution/intent.js";
import { pythonRuns } from "./python/test-runs/runs.js";

type LanguageName = "python" | "javascript";
type Kind = "runners" | "databases";

/** Going by the text spares parsing the body of every function. */
const PYTHON_IMPORT = /^[ \t]*(?:from[ \t]+(\w+)[\w.]*[ \t]+import\b|import[ \t]+([\w., \t]+))/gm;

function databasesInPython(text: string): string[] {
  return [...text.matchAll(PYTHON_IMPORT)]
    .flatMap(([, from, list = ""]) => from ?? list.split(",").map((name) => /\w+/.exec(name)?.[0] ?? ""))
    .flatMap((name) => (name === DJANGO ? "Django" : DATABASE_MODULES.includes(name) ? name : []));
}

function databasesInJavaScript(workspace: Workspace, file: string): string[] {
  const specifiers = javascriptFacts(workspace, file).specifiers.map(({ specifier }) => specifier);
  const isImported = (name: string) => specifiers.some((each) => each === name || each.startsWith(`${name}/`));
  return javascriptDatabases.flatMap(({ name, packages = [] }) => (packages.some(isImported) ? name : []));
}

const distinct = (names: string[]): string[] => [...new Set(names)].sort();

const databasesIn = stored("databases imported", (workspace, file): string[] =>
  distinct(
    isJavaScriptModule(file) ? databasesInJavaScript(workspace, file) : databasesInPython(workspace.read(file) ?? ""),
  ),
);

/** Names, under the folder of each Python project or JavaScript package. */
type ByFolder = [folder: string, names: string[]][];

function byPythonProject(workspace: Workspace, namesOf: (project: PythonProject) => string[]): ByFolder {
  return pythonLayout(workspace).projects.map((project) => [project.directory, distinct(namesOf(project))]);
}

function grouped(pairs: (readonly [folder: string, name: string])[]): ByFolder {
  const groups = new Map<string, string[]>();
  for (const [folder, name] of pairs) append(groups, folder, name);
  return [...groups].map(([folder, names]) => [folder, distinct(names)]);
}

const SEARCHES: Record<LanguageName, Record<Kind, Service<ByFolder>>> = {
  python: {
    runners: (workspace) =>
      byPythonProject(workspace, (project) =>
        pythonRuns(workspace).flatMap(({ runner, title, projects }) =>
          runner && projects.includes(project) ? title : [],
        ),
      ),
    databases: (workspace) =>
      byPythonProject(workspace, ({ files }) => files.flatMap((file) => databasesIn(workspace, file))),
  },
  javascript: {
    runners: (workspace) => grouped(allPlans(workspace).map(({ home, runner }) => [home, runner.title])),
    databases(workspace) {
      const layout = javascriptLayout(workspace);
      const pairsOf = (file: string) =>
        databasesIn(workspace, file).map((name) => [layout.packageOf(file).directory, name] as const);
      return grouped(layout.files.flatMap(pairsOf));
    },
  },
};

/** In the projects that hold some files. A Python project stands alone, and a package shares the tools of those above it. */
export function recognisedFor(workspace: Workspace, language: LanguageName, kind: Kind, files: string[]): string[] {
  const names = new Map(workspace.answer(`${language} ${kind}`, ".", SEARCHES[language][kind]));
  const homes = [...new Set(files.map(folderOf))].flatMap((folder) =>
    upFrom(folder)
      .filter((each) => names.has(each))
      .slice(0, language === "python" ? 1 : undefined),
  );
  return distinct([...new Set(homes)].flatMap((home) => names.get(home) ?? []));
}
