/** A file that is found before a dependency of the same name, or that the compiler takes for one of Node's builtins. */
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import type { Step } from "../../../model/finding.js";
import { tableAt } from "../../../project/config-files.js";
import { configOf } from "../../../project/javascript/configs.js";
import { isTypeScript } from "../../../project/javascript/extensions.js";
import { isImportedBySubpath, sitesNaming, type ImportSite } from "../../../project/javascript/importers.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { npmPackages } from "../../../project/javascript/packages.js";
import { splitSpecifier } from "../../../project/javascript/specifiers.js";
import { describeLocation } from "../../../project/positions.js";
import type { Workspace } from "../../../project/workspace.js";
import { hasSubpath } from "../../../libraries/javascript/known-subpaths.js";
import type { Problem } from "../problem.js";
import { bundlerSearchPaths } from "./bundlers.js";
import { compilerSearchPaths } from "./compiler.js";
import { jestSearchPaths } from "./jest.js";
import { STAND_IN, type SearchPath } from "./search-path.js";
import { asksForMissingName, isErased } from "./syntax.js";
import { importPathOf } from "./twins.js";

function traceOf({ file, span, specifier }: ImportSite): Step[] {
  return [{ file, span, label: `import ${specifier}` }];
}

/** An alias that names a builtin is a browser's polyfill for it, unless the compiler's own output is what runs. */
function isBuiltForNode(workspace: Workspace, file: string): boolean {
  const options = configOf(workspace, file)?.options;
  return javascriptLayout(workspace).formatOf(file) === "commonjs" && !options?.noEmit && !options?.emitDeclarationOnly;
}

function splitBuiltin(workspace: Workspace, searchPath: SearchPath): Problem | undefined {
  const { specifier, isNamed } = searchPath;
  for (const site of sitesNaming(workspace, specifier)) {
    if (isErased(workspace, site) || (isNamed && !isBuiltForNode(workspace, site.file))) continue;
    const setting = searchPath.settingFor(site);
    if (setting === undefined) continue;
    const place = describeLocation(workspace, site);
    return { messageId: "splitsBuiltin", data: { specifier, setting, place }, trace: traceOf(site) };
  }
  return undefined;
}

function hiddenDependency(workspace: Workspace, file: string, searchPath: SearchPath): Problem | undefined {
  const { specifier, isNamed, isForOneBundle } = searchPath;
  const { name, subpath } = splitSpecifier(specifier);
  const packages = npmPackages(workspace);
  const own = packages.of(file);
  if (own.name === name) return undefined;
  const isReal = !isForOneBundle && (subpath === "." || hasSubpath(name, subpath));
  const wantsPackage = (site: ImportSite) => {
    if (!isNamed) return isReal || asksForMissingName(workspace, site, file);
    // The alias may be meant to replace the package, but then the compiler would not refuse the import.
    const isOwnCode = subpath === "." && !STAND_IN.test(file) && packages.of(site.file) === own;
    const isChecked = isTypeScript(site.file) && isTypeScript(file);
    return (
      isOwnCode && isChecked && posix.basename(importPathOf(file)) === name && asksForMissingName(workspace, site, file)
    );
  };

  for (const site of sitesNaming(workspace, specifier)) {
    const setting = packages.of(site.file).dependencies.has(name) ? searchPath.settingFor(site) : undefined;
    if (setting === undefined || (isForOneBundle && isErased(workspace, site))) continue;
    // No file means to import itself.
    if (site.file !== file && !wantsPackage(site)) continue;
    const victim = `the import at ${describeLocation(workspace, site)}`;
    return { messageId: "hidesPackage", data: { specifier, name, setting, victim }, trace: traceOf(site) };
  }

  // With no import to show for it, nobody misses a tool that is only run, or a package that is used by its subpaths.
  if (isNamed || !isReal || subpath !== "." || !Object.hasOwn(tableAt(own.manifest, "dependencies"), name))
    return undefined;
  const setting = searchPath.settingFor({ file, how: "import" });
  if (setting === undefined || isImportedBySubpath(workspace, name)) return undefined;
  return { messageId: "hidesPackage", data: { specifier, name, setting, victim: "any import of it" } };
}

function allDependencies(workspace: Workspace): Set<string> {
  return new Set(javascriptLayout(workspace).packages.flatMap(({ dependencies }) => [...dependencies]));
}

export function hiddenPackage(workspace: Workspace, file: string): Problem | undefined {
  const searches = [compilerSearchPaths, jestSearchPaths, bundlerSearchPaths];
  for (const searchPath of searches.flatMap((search) => search(workspace, file))) {
    const isDependency = workspace.get(allDependencies).has(splitSpecifier(searchPath.specifier).name);
    const problem = isBuiltin(searchPath.specifier)
      ? splitBuiltin(workspace, searchPath)
      : isDependency && hiddenDependency(workspace, file, searchPath);
    if (problem) return problem;
  }
  return undefined;
}
