/** A file that is found before a dependency of the same name, or that the compiler takes for one of Node's builtins. */
import { isBuiltin } from "node:module";
import type { Step } from "../../../model/finding.js";
import { tableAt } from "../../../project/config-files.js";
import { configOf } from "../../../project/javascript/configs.js";
import { isImportedBySubpath, sitesNaming, type ImportSite } from "../../../project/javascript/importers.js";
import { scriptLayout } from "../../../project/javascript/layout.js";
import { scriptPackages } from "../../../project/javascript/packages.js";
import { splitSpecifier } from "../../../project/javascript/specifiers.js";
import { describeLocation } from "../../../project/positions.js";
import type { Workspace } from "../../../project/workspace.js";
import type { Problem } from "../problem.js";
import { compilerExposures } from "./compiler.js";
import type { Exposure } from "./search-path.js";
import { jestExposures } from "./jest.js";
import { hasSubpath } from "../../../libraries/javascript/known-subpaths.js";
import { asksForMissingName, isErased } from "./syntax.js";

function traceOf({ file, span, specifier }: ImportSite): Step[] {
  return [{ file, span, label: `import ${specifier}` }];
}

/** An alias that names a builtin is a browser's stand-in for it, unless the compiler's own output is what runs. */
function isBuiltForNode(workspace: Workspace, file: string): boolean {
  const options = configOf(workspace, file)?.options;
  return scriptLayout(workspace).formatOf(file) === "commonjs" && !options?.noEmit && !options?.emitDeclarationOnly;
}

function splitBuiltin(workspace: Workspace, exposure: Exposure): Problem | undefined {
  const { specifier, isNamed } = exposure;
  for (const site of sitesNaming(workspace, specifier)) {
    if (isErased(workspace, site) || (isNamed && !isBuiltForNode(workspace, site.file))) continue;
    const setting = exposure.settingFor(site);
    if (setting === undefined) continue;
    const place = describeLocation(workspace, site);
    return { messageId: "splitsBuiltin", data: { specifier, setting, place }, trace: traceOf(site) };
  }
  return undefined;
}

function hiddenDependency(workspace: Workspace, file: string, exposure: Exposure): Problem | undefined {
  const { specifier, isNamed } = exposure;
  const { name, subpath } = splitSpecifier(specifier);
  const packages = scriptPackages(workspace);
  const own = packages.of(file);
  if (own.name === name) return undefined;
  const isReal = subpath === "." || hasSubpath(name, subpath);

  for (const site of sitesNaming(workspace, specifier)) {
    const setting = packages.of(site.file).dependencies.has(name) ? exposure.settingFor(site) : undefined;
    if (setting === undefined) continue;
    // No file means to import itself.
    if (site.file !== file && (isNamed || !(isReal || asksForMissingName(workspace, site, file)))) continue;
    const victim = `the import at ${describeLocation(workspace, site)}`;
    return { messageId: "hidesPackage", data: { specifier, name, setting, victim }, trace: traceOf(site) };
  }

  // With no import to show for it, nobody misses a tool that is only run, or a package that is used by its subpaths.
  if (isNamed || subpath !== "." || !Object.hasOwn(tableAt(own.manifest, "dependencies"), name)) return undefined;
  const setting = exposure.settingFor({ file, how: "import" });
  if (setting === undefined || isImportedBySubpath(workspace, name)) return undefined;
  return { messageId: "hidesPackage", data: { specifier, name, setting, victim: "any import of it" } };
}

function allDependencies(workspace: Workspace): Set<string> {
  return new Set(scriptLayout(workspace).packages.flatMap(({ dependencies }) => [...dependencies]));
}

export function hiddenPackage(workspace: Workspace, file: string): Problem | undefined {
  for (const exposure of [...compilerExposures(workspace, file), ...jestExposures(workspace, file)]) {
    const isDependency = workspace.get(allDependencies).has(splitSpecifier(exposure.specifier).name);
    const problem = isBuiltin(exposure.specifier)
      ? splitBuiltin(workspace, exposure)
      : isDependency && hiddenDependency(workspace, file, exposure);
    if (problem) return problem;
  }
  return undefined;
}
