/** How running the files in a folder puts it ahead of the standard library on `sys.path`. */
import { posix } from "node:path";
import { hasSign } from "../../../model/loaders.js";
import { isInside } from "../../../project/paths.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { filesImportingWord, importersOf, modulesLoadedBy } from "../../../project/python/importers.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { isBelowPackage, programSigns } from "../../../project/python/programs.js";
import { TEST_FILE } from "../../../project/python/search-path.js";
import { isStandardModule } from "../../../project/python/stdlib.js";
import { textMatches } from "../../../project/text-search.js";
import { perKey, type Workspace } from "../../../project/workspace.js";
import { looksLikeApp } from "../../../libraries/python/django/files.js";
import { pytestRuns } from "../../../runners/python/pytest/runs.js";
import { namesBoundBy } from "../../../evaluator/python/star-names.js";
import { documentRunning } from "../../documented-runs.js";
import { mayActOnLoad } from "../content.js";
import { programLoaders } from "../loaders.js";
import { absoluteNamesIn, importsIn } from "./outside-imports.js";

export interface PathInsertion {
  /** Who puts the folder there: the subject of "… puts this folder first on sys.path". */
  actor: string;
  /** The project's files that run first. */
  starts: string[];
  /** Names that are in `sys.modules` by then, and so are never searched for again. */
  loaded?: ReadonlySet<string>;
  /**
   * `application`: it holds for a whole application, which may import anything. `program`: it holds for a program or for
   * tests. `presumed`: nothing says outright that the code runs, so only an import of the name counts.
   */
  reach: "application" | "program" | "presumed";
  /** Set if the folder is there because the starts are in it, and so comes before the project's other folders too. */
  by?: "program" | "runner";
}

export function pythonFilesIn(workspace: Workspace, folder: string): string[] {
  const own = workspace.get(fileSet);
  return [...workspace.entries(folder).keys()].map((name) => posix.join(folder, name)).filter((file) => own.has(file));
}

const fileSet = (workspace: Workspace) => new Set(pythonLayout(workspace).files);

/** A folder with no `__init__.py` that is imported, or loaded by Django, under its own name. */
function isNamespacePackage(workspace: Workspace, folder: string): boolean {
  const layout = pythonLayout(workspace);
  const project = layout.projectOf(posix.join(folder, "_"));
  if (folder === project.directory || workspace.entries(folder).has("__init__.py")) return false;
  if (project.usesDjango && looksLikeApp(workspace, folder)) return true;
  const name = posix.basename(folder);
  return filesImportingWord(workspace, name).some((file) =>
    importsIn(workspace, file).some((each) =>
      absoluteNamesIn(each).some((dotted) => dotted.split(".").slice(0, -1).includes(name)),
    ),
  );
}

/** A file with no sign of being a program, that makes sense only with its folder on the path. */
function isPresumedStart(workspace: Workspace, file: string): boolean {
  const folder = posix.dirname(file);
  const project = pythonLayout(workspace).projectOf(file);
  if (workspace.entries(folder).has("__init__.py") || TEST_FILE.test(file)) return false;
  if (importsIn(workspace, file).some((each) => each.kind === "importFrom" && each.level > 0)) return false;
  if (folder === project.directory) return true;
  if (project.usesDjango || isBelowPackage(workspace, file) || importersOf(workspace, file).length > 0) return false;
  return mayActOnLoad(workspace, file);
}

/** It has a command line of its own, and needs nothing of the package around it. */
function standsAlone(workspace: Workspace, file: string): boolean {
  return (
    hasSign(programSigns(workspace, file), "mainGuard") &&
    textMatches(workspace, file, /\b(ArgumentParser|OptionParser|getopt)\(|\bsys\.argv\b/) &&
    importsIn(workspace, file).every((each) => modulesLoadedBy(workspace, file, each).length === 0)
  );
}

/** In a package, a shebang says that the file is run by path only if there is no other way in, or it stands alone. */
function hasOnlyItsShebang(workspace: Workspace, file: string): boolean {
  const loaders = programLoaders(workspace, file);
  return (
    loaders.every(({ sign, runAs }) => sign !== "command" && runAs === "unknown") &&
    (importersOf(workspace, file).length === 0 || standsAlone(workspace, file))
  );
}

/** It takes names from a module beside it by a bare name, which works only if it is run by its path. */
function importsSibling(workspace: Workspace, file: string): boolean {
  const project = pythonLayout(workspace).projectOf(file);
  if ((project.pythonVersion?.[0] ?? 3) < 3 || textMatches(workspace, file, /\bsys\.path\b/)) return false;
  return pythonFacts(workspace, file).body.some((each) => {
    if (each.kind !== "importFrom" || each.level > 0) return false;
    const { module, names } = each;
    const sibling = posix.join(posix.dirname(file), `${module}.py`);
    const isElsewhere =
      isStandardModule(module, project.pythonVersion) ||
      project.dependencyModules.has(module) ||
      project.roots.some((root) => [module, `${module}.py`].some((name) => workspace.entries(root).has(name)));
    // One that imports its own name wraps a library.
    if (isElsewhere || !workspace.isFile(sibling) || filesImportingWord(workspace, module).includes(sibling))
      return false;
    const defined = new Set(pythonFacts(workspace, sibling).body.flatMap(namesBoundBy));
    return names.every(({ name }) => defined.has(name));
  });
}

function insertionBy(workspace: Workspace, file: string, isNamespace: boolean): PathInsertion[] {
  const evidence = programSigns(workspace, file);
  // Ansible packs such a program into a package of its own before it runs it.
  if (!hasSign(evidence, "command") && textMatches(workspace, file, /\bAnsibleModule\(/)) return [];
  // A main guard says little in a module that is known to be used in another way.
  const hasOtherUse = isNamespace || pytestRuns(workspace).some(({ files }) => files.has(file));
  const byPath = evidence.find(({ runAs, sign }) => runAs === "path" && (sign !== "mainGuard" || !hasOtherUse));
  const actor = byPath?.source ? `running ${file} from ${byPath.source}` : `running ${file}`;
  if (byPath) return [{ actor, starts: [file], reach: "program", by: "program" }];
  const isPresumed = hasSign(evidence, "shebang")
    ? hasOnlyItsShebang(workspace, file)
    : evidence.length === 0 && !isNamespace && isPresumedStart(workspace, file);
  const isShown = () =>
    !hasOtherUse &&
    evidence.some(({ sign, runAs }) => sign === "mainGuard" && runAs === "unknown") &&
    !hasSign(evidence, "command") &&
    importsSibling(workspace, file);
  if (isPresumed || isShown()) return [{ actor, starts: [file], reach: "presumed", by: "program" }];
  const mayRunByPath = evidence.some(({ sign, runAs }) => sign === "mainGuard" && runAs !== "module");
  const document = mayRunByPath && !hasSign(evidence, "command") ? documentRunning(workspace, file) : undefined;
  if (document === undefined) return [];
  return [{ actor: `${actor} as ${document} says to`, starts: [file], reach: "presumed", by: "program" }];
}

/** An application is not installed, so a package of it that imports itself by name needs the folder above on the path. */
function packageInsertions(workspace: Workspace, folder: string): PathInsertion[] {
  const project = pythonLayout(workspace).projectOf(posix.join(folder, "_"));
  const entries = workspace.entries(folder);
  if (folder !== project.directory || project.topPackages.length > 0 || entries.has("__init__.py")) return [];
  return [...entries.keys()].flatMap((name): PathInsertion[] => {
    const own = posix.join(folder, name);
    if (!workspace.isFile(`${own}/__init__.py`)) return [];
    const importsOwn = (file: string) =>
      importsIn(workspace, file)
        .flatMap(absoluteNamesIn)
        .some((dotted) => dotted.split(".")[0] === name);
    const starts = filesImportingWord(workspace, name).filter((file) => isInside(own, file) && importsOwn(file));
    return [{ actor: `whatever imports the package ${own}/`, starts, reach: "presumed" }];
  });
}

export const programInsertions = perKey((workspace, folder: string): readonly PathInsertion[] => {
  const isNamespace = isNamespacePackage(workspace, folder);
  return [
    ...pythonFilesIn(workspace, folder).flatMap((file) => insertionBy(workspace, file, isNamespace)),
    ...packageInsertions(workspace, folder),
  ];
});
