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

/** At most one finding, on the file's first line, since each is cured by renaming or moving the file. */
function onFirstLine(workspace: Workspace, file: string, problem: Problem | undefined): Finding<ShadowingMessage>[] {
  if (!problem) return [];
  return [{ ...problem, span: { start: 0, end: /^.*/.exec(workspace.read(file) ?? "")?.[0].length ?? 0 } }];
}

export function findPythonShadowing(workspace: Workspace, file: string): Finding<ShadowingMessage>[] {
  const problem = hiddenLibrary(workspace, file) ?? twinFolder(workspace, file) ?? testCollision(workspace, file);
  return onFirstLine(workspace, file, problem);
}

export function findJavaScriptShadowing(workspace: Workspace, file: string): Finding<ShadowingMessage>[] {
  if (!isJavaScript(file)) return [];
  const problem = hiddenPackage(workspace, file) ?? siblingTwin(workspace, file) ?? caseTwin(workspace, file);
  return onFirstLine(workspace, file, problem);
}
