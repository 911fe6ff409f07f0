import type { Finding } from "../../model/finding.js";
import { isJavaScript } from "../../project/javascript/extensions.js";
import type { Workspace } from "../../project/workspace.js";
import { caseTwin } from "./javascript/case-twins.js";
import { hiddenPackage } from "./javascript/hidden-package.js";
import { siblingTwin } from "./javascript/twins.js";
import type { Problem, ShadowingMessage } from "./problem.js";
import { hiddenLibrary } from "./python/hidden-library.js";
import { testCollision } from "./python/test-collisions.js";
import { twinFolder } from "./python/twins.js";

type Search = (workspace: Workspace, file: string) => Problem | undefined;

/** At most one finding, on the file's first line, since each is cured by renaming or moving the file. */
function firstProblem(workspace: Workspace, file: string, searches: Search[]): Finding<ShadowingMessage>[] {
  for (const search of searches) {
    const problem = search(workspace, file);
    if (!problem) continue;
    const { isLatent, ...finding } = problem;
    if (isLatent && !workspace.settings.strict) continue;
    return [{ ...finding, span: { start: 0, end: /^.*/.exec(workspace.read(file) ?? "")?.[0].length ?? 0 } }];
  }
  return [];
}

export function findPythonShadowing(workspace: Workspace, file: string): Finding<ShadowingMessage>[] {
  return firstProblem(workspace, file, [hiddenLibrary, twinFolder, testCollision]);
}

export function findJavaScriptShadowing(workspace: Workspace, file: string): Finding<ShadowingMessage>[] {
  return isJavaScript(file) ? firstProblem(workspace, file, [hiddenPackage, siblingTwin, caseTwin]) : [];
}
