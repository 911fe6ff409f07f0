import type { Finding } from "../../model/finding.js";
import type { Workspace } from "../../project/workspace.js";
import type { Crash } from "../../loading/cycles.js";
import { isApartFromCycles } from "../../loading/javascript/replay/apart.js";
import { javascriptReplays } from "../../loading/javascript/replay/index.js";
import { isAtRisk, pythonCrashes } from "../../loading/python/replay/index.js";
import { crashFinding } from "../shared/crashes.js";
import type { CycleSuggestion } from "../shared/cycle-fixes.js";
import { withJavaScriptFixes } from "../shared/javascript/cycles/fixes.js";
import { withPythonFixes } from "../shared/python/cycles/fixes.js";
import { isIdleData } from "../../loading/bystanders.js";

const javascriptCrashes = (workspace: Workspace) => workspace.get(javascriptReplays).crashes;

function findingsIn(workspace: Workspace, file: string, crashes: Crash[]): Finding<"crash">[] {
  const own = crashes.filter(({ read }) => read.file === file);
  if (own.length > 0 && isIdleData(workspace, file)) return [];
  return own.map((crash) => crashFinding("crash", crash));
}

export function circularImports(workspace: Workspace, file: string): Finding<"crash" | CycleSuggestion>[] {
  if (!isAtRisk(workspace, file)) return [];
  return findingsIn(workspace, file, workspace.get(pythonCrashes)).map((it) => withPythonFixes(workspace, file, it));
}

export function circularJavaScriptImports(workspace: Workspace, file: string): Finding<"crash" | CycleSuggestion>[] {
  if (isApartFromCycles(workspace, file)) return [];
  return findingsIn(workspace, file, workspace.get(javascriptCrashes)).map((it) =>
    withJavaScriptFixes(workspace, file, it),
  );
}
