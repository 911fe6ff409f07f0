import type { Finding } from "../../../model/finding.js";
import { Workspace } from "../../../project/workspace.js";
import { isAtRisk, pythonCrashes } from "../../../loading/python/replay/index.js";
import type { CycleSuggestion } from "../../shared/cycle-fixes.js";
import { withPythonFixes } from "../../shared/python/cycles/fixes.js";
import { crashFindings } from "../findings.js";

const findErrors = (workspace: Workspace) => crashFindings(workspace.get(pythonCrashes));

export function circularImports(workspace: Workspace, file: string): Finding<"crash" | CycleSuggestion>[] {
  if (!isAtRisk(workspace, file)) return [];
  return (workspace.get(findErrors).get(file) ?? []).map((finding) => withPythonFixes(workspace, file, finding));
}
