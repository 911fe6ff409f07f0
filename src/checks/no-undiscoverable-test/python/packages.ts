/** Whether a folder can become a package while every module keeps the name that it is imported by. */
import { posix } from "node:path";
import { allStatements } from "../../../model/walk.js";
import { folderOf, isInside, pathIn } from "../../../project/paths.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { filesImportingWord } from "../../../project/python/importers.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { pathEditsOf } from "../../../project/python/path-edits.js";
import { textMatches } from "../../../project/text-search.js";
import { perWorkspace, type Workspace } from "../../../project/workspace.js";
import { MIGRATIONS, looksLikeApp } from "../../../libraries/python/django/files.js";
import { follows } from "../../../libraries/tool.js";
import { initOf } from "../../../runners/python/names.js";
import { isImport } from "../../../syntax/python/edits.js";
import { loadingsOf, type Loading } from "../../../loading/python/module-names.js";
import { absoluteNamesIn } from "../../../loading/python/sys-path/outside-imports.js";

const MANIFEST = /(^|\/)(setup\.(py|cfg)|pyproject\.toml)$/;

/** Every folder that something puts on `sys.path`. */
export const importRoots = perWorkspace((workspace) => {
  const layout = pythonLayout(workspace);
  const edited = layout.files.flatMap((file) => pathEditsOf(workspace, file, layout.projectOf(file).directory));
  return new Set([...layout.projects.flatMap(({ roots }) => roots), ...edited.map(({ directory }) => directory)]);
});

function isTopLevelName(workspace: Workspace, name: string): boolean {
  return [...importRoots(workspace)].some((root) => {
    const entries = workspace.entries(root);
    return entries.has(name) || entries.has(`${name}.py`);
  });
}

/** A file that imports something of this folder's by its bare name. */
function bareImporter(workspace: Workspace, folder: string): string | undefined {
  const layout = pythonLayout(workspace);
  const imports = (file: string, name: string) =>
    allStatements(pythonFacts(workspace, file).body)
      .filter(isImport)
      .some((statement) => absoluteNamesIn(statement).some((dotted) => dotted.split(".")[0] === name));
  return [...workspace.entries(folder).keys()]
    .flatMap((entry) => {
      const name = entry.replace(/\.py$/, "");
      // In `shop/shop.py`, as in `tests/tests.py`, an import of the name means the folder.
      if (isTopLevelName(workspace, name)) return [];
      const meansEntry = (file: string) => {
        const [found] = layout.resolve(file, 0, name).chain;
        return found !== undefined && isInside(pathIn(folder, entry), found.path);
      };
      return filesImportingWord(workspace, name).filter((file) => meansEntry(file) && imports(file, name));
    })
    .at(0);
}

/** Other distributions may have parts of it, and a package would hide them. */
function isSharedNamespace(workspace: Workspace, folder: string): boolean {
  const layout = pythonLayout(workspace);
  const roots = [...importRoots(workspace)];
  const base = roots.filter((root) => isInside(root, folder)).sort((a, b) => b.length - a.length)[0] ?? ".";
  const dotted = posix.relative(`/${base}`, `/${folder}`);
  const parts = layout.imported(initOf(folder), 0, dotted.replaceAll("/", "."))?.directories ?? [];
  const isEmpty = ![...workspace.entries(folder).keys()].some((name) => name.endsWith(".py"));
  const isDeclared = (file: string) =>
    MANIFEST.test(file) &&
    isInside(folderOf(file), folder) &&
    textMatches(workspace, file, /find_namespace|namespace_packages|namespaces *= *true/);
  const isShipped = isEmpty && !dotted.includes("/") && !/^tests?$/.test(dotted) && workspace.files().some(isDeclared);
  return isShipped || (parts.length > 1 && parts.includes(folder));
}

/** A file that a runner names from this folder only because the folder is no package. */
function moduleNamedFrom(workspace: Workspace, folder: string): string | undefined {
  // unittest names modules from where it is told to start, whatever is there.
  const climbs = ({ as, top, actor }: Loading) => as === "module" && top === folder && actor !== "unittest";
  return pythonLayout(workspace).files.find(
    (file) => isInside(folder, file) && loadingsOf(workspace, file).some(climbs),
  );
}

/** Why an `__init__.py` must not be made, if it must not. */
export function obstacleToPackage(workspace: Workspace, init: string): string | undefined {
  const folder = posix.dirname(init);
  if (importRoots(workspace).has(folder))
    return `${folder} is on sys.path, so ${init} would give its modules a second name`;
  if (follows(MIGRATIONS, init) && looksLikeApp(workspace, posix.dirname(folder)))
    return `${init} would make Django look for migrations there`;
  if (isSharedNamespace(workspace, folder)) return `${init} would hide the other parts of a namespace package`;
  const importer = bareImporter(workspace, folder);
  if (importer !== undefined) return `${importer} imports from ${folder} as if it were on sys.path`;
  const renamed = moduleNamedFrom(workspace, folder);
  return renamed && `${init} would change the module name of ${renamed}`;
}
