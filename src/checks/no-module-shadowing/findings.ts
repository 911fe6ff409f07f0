import type { Finding } from "../../model/finding.js";
import { isJavaScript } from "../../project/javascript/extensions.js";
import { pythonLayout } from "../../project/python/layout.js";
import type { Workspace } from "../../project/workspace.js";
import { isIdleData } from "../../loading/bystanders.js";
import { isShelved } from "../../loading/python/shelved.js";
import { capturingAlias } from "./javascript/aliases.js";
import { caseFolder, caseTwin, componentTwin } from "./javascript/case-twins.js";
import { configTwin } from "./javascript/config-twins.js";
import { hiddenDeclarations } from "./javascript/declaration-twins.js";
import { foundTooLate } from "./javascript/found-too-late.js";
import { hiddenPackage } from "./javascript/hidden-package.js";
import { looseMapping } from "./javascript/mapper.js";
import { routeTwin } from "./javascript/route-twins.js";
import { hiddenIndex, siblingTwin } from "./javascript/twins.js";
import type { Problem, ShadowingMessage } from "./problem.js";
import { lostFolder } from "./python/lost-folder.js";
import { lostToStandard } from "./python/lost-to-standard.js";
import { hiddenLibrary } from "./python/hidden-library.js";
import { hiddenOwnModule } from "./python/hidden-own-module.js";
import { selfImport } from "./python/self-import.js";
import { testCollision } from "./python/test-collisions.js";
import { sharedHelperName } from "./python/test-helpers.js";
import { pythonCaseFolder, pythonCaseTwin, twinFolder } from "./python/twins.js";

type Search = (workspace: Workspace, file: string) => Problem | undefined;

/** At most one finding, as a rule on the file's first line, since most are cured by renaming or moving the file. */
function firstProblem(workspace: Workspace, file: string, searches: Search[]): Finding<ShadowingMessage>[] {
  for (const search of searches) {
    const problem = search(workspace, file);
    if (!problem) continue;
    const { isLatent, ...finding } = problem;
    if (isLatent && !workspace.settings.strict) continue;
    if (finding.span) return [{ ...finding, span: finding.span }];
    const firstLine = { start: 0, end: /^.*/.exec(workspace.read(file) ?? "")?.[0].length ?? 0 };
    return [{ ...finding, span: firstLine, isAboutFile: true }];
  }
  return [];
}

export function findPythonShadowing(workspace: Workspace, file: string): Finding<ShadowingMessage>[] {
  const findings = firstProblem(workspace, file, [
    hiddenLibrary,
    twinFolder,
    testCollision,
    hiddenOwnModule,
    selfImport,
    lostToStandard,
    lostFolder,
    sharedHelperName,
    pythonCaseTwin,
    pythonCaseFolder,
  ]);
  // Any other data may be on the path of code that is in use.
  const isPutAside = () =>
    isShelved(workspace, pythonLayout(workspace).projectOf(file).directory, file) && isIdleData(workspace, file);
  return findings.length > 0 && isPutAside() ? [] : findings;
}

export function findJavaScriptShadowing(workspace: Workspace, file: string): Finding<ShadowingMessage>[] {
  if (!isJavaScript(file)) return firstProblem(workspace, file, [routeTwin]);
  return firstProblem(workspace, file, [
    hiddenPackage,
    routeTwin,
    siblingTwin,
    hiddenIndex,
    caseTwin,
    componentTwin,
    caseFolder,
    hiddenDeclarations,
    configTwin,
    foundTooLate,
    capturingAlias,
    looseMapping,
  ]);
}
