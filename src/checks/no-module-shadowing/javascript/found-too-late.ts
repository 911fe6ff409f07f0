/** A file on a search path, which an import means and cannot get, since a builtin or an installed package has its name. */
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { applyAliases } from "../../../project/javascript/bundlers/bundler.js";
import { bundlerLookups } from "../../../project/javascript/bundlers/index.js";
import { importSitesIn, sitesNaming, type ImportSite } from "../../../project/javascript/importers.js";
import { isHoisted } from "../../../project/javascript/lock-files.js";
import { npmPackages } from "../../../project/javascript/packages.js";
import { pathIn } from "../../../project/paths.js";
import { describeLocation } from "../../../project/positions.js";
import type { Workspace } from "../../../project/workspace.js";
import { builtinLacks } from "../../../libraries/javascript/builtin-exports.js";
import type { Problem } from "../problem.js";
import { jestSearchPaths } from "./jest.js";
import { lateSearches, type Search } from "./late-searches.js";
import { exportsName, mayExport, namesTakenAt } from "./syntax.js";
import { importPathOf } from "./twins.js";

/** A package that only other packages ask for lies in `node_modules`, and no tool puts the file before it. */
function isTakenByPackage(workspace: Workspace, file: string, name: string): boolean {
  const own = npmPackages(workspace).of(file);
  if (own.dependencies.has(name) || npmPackages(workspace).all.some((each) => each.name === name)) return false;
  if (!isHoisted(workspace, own.directory, name)) return false;
  const comesFirst = bundlerLookups(workspace, file).some(
    ({ aliases, searchPaths }) =>
      applyAliases(aliases, name) !== undefined ||
      searchPaths.some(({ folder, isBeforePackages }) => isBeforePackages || folder === own.directory),
  );
  // A wrapper of the package has its names too.
  const wraps = importSitesIn(workspace, file).some(({ specifier }) => specifier.split("/")[0] === name);
  return !comesFirst && !wraps && !jestSearchPaths(workspace, file).some(({ specifier }) => specifier === name);
}

export function foundTooLate(workspace: Workspace, file: string): Problem | undefined {
  const path = importPathOf(file);
  const specifier = posix.basename(path);
  const isNodes = isBuiltin(specifier);
  const leadsHere = ({ folders, provides }: Search) =>
    folders.some((folder) => pathIn(folder, specifier) === path) && (!isNodes || (provides?.(specifier) ?? true));
  const searches = lateSearches(workspace, file).filter(leadsHere);
  if (searches.length === 0 || !(isNodes || isTakenByPackage(workspace, file, specifier))) return undefined;

  const isOnlyHere = (name: string) =>
    isNodes ? builtinLacks(specifier, name) && mayExport(workspace, file, name) : exportsName(workspace, file, name);
  const isInPackage = (site: ImportSite) => npmPackages(workspace).of(site.file) === npmPackages(workspace).of(file);
  for (const site of sitesNaming(workspace, specifier)) {
    const name = site.file === file ? undefined : namesTakenAt(workspace, site).find(isOnlyHere);
    if (name === undefined || !(isNodes || isInPackage(site))) continue;
    const search = searches.find(({ loads }) => loads(site));
    if (!search) continue;
    return {
      messageId: isNodes ? "lostToBuiltin" : "lostToPackage",
      data: { specifier, name, tool: search.tool, setting: search.setting, place: describeLocation(workspace, site) },
      trace: [{ file: site.file, span: site.span, label: `import ${specifier}` }],
    };
  }
  return undefined;
}
