import type { Finding } from "../../../model/finding.js";
import { Workspace } from "../../../project/workspace.js";
import { isAtRisk, pythonCycleEvidence, pythonTangles } from "../../../loading/python/replay/index.js";
import type { CycleSuggestion } from "../../shared/cycle-fixes.js";
import { withPythonFixes } from "../../shared/python/cycles/fixes.js";
import { cycleWarnings, isCutIn, type CycleWarning } from "../findings.js";

const findWarnings = (workspace: Workspace) =>
  cycleWarnings(workspace, workspace.get(pythonCycleEvidence), workspace.get(pythonTangles));

export function dependencyCycles(workspace: Workspace, file: string): Finding<CycleWarning | CycleSuggestion>[] {
  if (!isAtRisk(workspace, file) && !isCutIn(workspace.get(pythonTangles), file)) return [];
  return (workspace.get(findWarnings).get(file) ?? []).map((finding) => withPythonFixes(workspace, file, finding));
}
