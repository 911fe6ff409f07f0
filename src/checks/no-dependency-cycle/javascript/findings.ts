import type { Finding } from "../../../model/finding.js";
import { Workspace } from "../../../project/workspace.js";
import { javascriptCycleEvidence } from "../../../loading/javascript/replay/index.js";
import type { CycleSuggestion } from "../../shared/cycle-fixes.js";
import { withJavaScriptFixes } from "../../shared/javascript/cycles/fixes.js";
import { cycleWarnings, type CycleWarning } from "../findings.js";

const findWarnings = (workspace: Workspace) => cycleWarnings(workspace, workspace.get(javascriptCycleEvidence));

export function javascriptDependencyCycles(
  workspace: Workspace,
  file: string,
): Finding<CycleWarning | CycleSuggestion>[] {
  return (workspace.get(findWarnings).get(file) ?? []).map((finding) => withJavaScriptFixes(workspace, file, finding));
}
