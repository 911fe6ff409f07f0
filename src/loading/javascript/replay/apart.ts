/** Spares a check of a Python package, for the sake of a few scripts in it, the parsing of the whole front end. */
import { reachable, stronglyConnected } from "../../../model/graph.js";
import { isPresent } from "../../../project/file-search.js";
import { fileLoadedBy, importSitesIn, javascriptImportersOf } from "../../../project/javascript/importers.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { ancestorsOf, pathIn } from "../../../project/paths.js";
import { textMatches } from "../../../project/text-search.js";
import { perKey, stored } from "../../../project/workspace.js";

/** What such a module loads, and what loads it, may be computed. */
const COMMON_JS = /\brequire\s*[(.]|\bcreateRequire\b|\bmodule\.exports\b|\bexports[.[]/;

const loadedBy = stored("JavaScript paths run", (workspace, file): string[] => {
  return importSitesIn(workspace, file).flatMap((site) => (site.typeOnly ? [] : (fileLoadedBy(workspace, site) ?? [])));
});

/**
 * True only if no cycle can touch the file: nothing imports it, and it leads to no cycle and to no other package.
 * Outside a Python package, the graph of all modules is needed anyway, and this would be extra work.
 */
export const isApartFromCycles = perKey((workspace, file: string): boolean => {
  if (!ancestorsOf(file).some((folder) => isPresent(workspace, pathIn(folder, "__init__.py")))) return false;
  const layout = javascriptLayout(workspace);
  const next = (each: string) => loadedBy(workspace, each);
  const loaded = [...reachable([file], next)];
  const isPlain = (each: string) =>
    layout.packageOf(each) === layout.packageOf(file) &&
    !textMatches(workspace, each, COMMON_JS) &&
    !next(each).includes(each);
  return (
    loaded.every(isPlain) &&
    stronglyConnected(loaded, next).every((group) => group.length === 1) &&
    javascriptImportersOf(workspace, file).length === 0
  );
});
