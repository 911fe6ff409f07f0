/** A bundler's alias for a part of the project, which also catches imports of the dependency of that name. */
import { posix } from "node:path";
import { applyAliases } from "../../../project/javascript/bundlers/bundler.js";
import { bundlerLookups, type ConfiguredLookups } from "../../../project/javascript/bundlers/index.js";
import { importedSpecifiers, sitesNaming, type ImportSite } from "../../../project/javascript/importers.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { npmPackages } from "../../../project/javascript/packages.js";
import { splitSpecifier } from "../../../project/javascript/specifiers.js";
import { folderOf, isInside } from "../../../project/paths.js";
import { describeLocation } from "../../../project/positions.js";
import type { Workspace } from "../../../project/workspace.js";
import { hasSubpath } from "../../../libraries/javascript/known-subpaths.js";
import type { Problem } from "../problem.js";
import { STAND_IN } from "./search-path.js";
import { asksForMissingName, isErased } from "./syntax.js";
import { importPathOf } from "./twins.js";

/** With these, an alias may not hold for every import. */
const HAS_EXCEPTIONS = /\b(externals?|issuer|customResolver)\b/;

/** The import gets a file without the name that it asks for, or a path at which there is nothing. */
function isLetDown(workspace: Workspace, { aliases }: ConfiguredLookups, site: ImportSite, file: string): boolean {
  const path = applyAliases(aliases, site.specifier);
  if (typeof path !== "string" || isErased(workspace, site)) return false;
  const found = javascriptLayout(workspace).javascriptAt(path);
  if (found !== undefined) return found === file && (site.file === file || asksForMissingName(workspace, site, file));
  const { name, subpath } = splitSpecifier(site.specifier);
  // Any other path in a folder may be an asset, or not generated yet.
  return hasSubpath(name, subpath) || !workspace.isDirectory(importPathOf(file));
}

export function capturingAlias(workspace: Workspace, file: string): Problem | undefined {
  const path = importPathOf(file);
  const name = posix.basename(path);
  const packages = npmPackages(workspace);
  const own = packages.of(file);
  const isDependency = own.dependencies.has(name) && own.name !== name && !packages.linked(file, name);
  if (!isDependency || STAND_IN.test(file)) return undefined;
  for (const lookups of bundlerLookups(workspace, file)) {
    const target = applyAliases(lookups.aliases, name);
    if ((target !== path && target !== file) || HAS_EXCEPTIONS.test(workspace.read(lookups.config) ?? "")) continue;
    const specifiers = importedSpecifiers(workspace).filter((each) => splitSpecifier(each).name === name);
    const site = specifiers
      .flatMap((specifier) => [...sitesNaming(workspace, specifier)])
      // Code elsewhere may be no part of the bundle.
      .filter((each) => isInside(folderOf(path), each.file))
      .find((each) => packages.of(each.file) === own && isLetDown(workspace, lookups, each, file));
    if (!site) continue;
    const { specifier, span } = site;
    return {
      messageId: "capturedByAlias",
      data: { name, specifier, tool: lookups.tool, config: lookups.config, place: describeLocation(workspace, site) },
      trace: [{ file: site.file, span, label: `import ${specifier}` }],
    };
  }
  return undefined;
}
