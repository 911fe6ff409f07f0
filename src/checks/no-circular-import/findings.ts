import type { Finding } from "../../model/finding.js";
import type { Workspace } from "../../project/workspace.js";
import type { Crash } from "../../loading/cycles.js";
import { isApartFromCycles } from "../../loading/javascript/replay/apart.js";
import { javascriptReplays } from "../../loading/javascript/replay/index.js";
import { filesAtRisk, pythonCrashes } from "../../loading/python/replay/index.js";
import { crashFinding } from "../shared/crashes.js";
import type { CycleSuggestion } from "../shared/cycle-fixes.js";
import { withJavaScriptFixes } from "../shared/javascript/cycles/fixes.js";
import { withPythonFixes } from "../shared/python/cycles/fixes.js";
import { isIdleData } from "../../loading/bystanders.js";
import { findingsByFile } from "../shared/by-file.js";
import { append } from "../../model/graph.js";

function byFile(workspace: Workspace, crashes: Crash[]): Map<string, Finding<"crash">[]> {
  const findings = new Map<string, Finding<"crash">[]>();
  for (const crash of crashes) append(findings, crash.read.file, crashFinding("crash", crash));
  return new Map([...findings].filter(([file]) => !isIdleData(workspace, file)));
}

const pythonFindings = findingsByFile("Python crashes", (workspace) => {
  const atRisk = filesAtRisk(workspace);
  const crashes = atRisk.size > 0 ? workspace.get(pythonCrashes) : [];
  return byFile(
    workspace,
    crashes.filter(({ read }) => atRisk.has(read.file)),
  );
});
const javascriptFindings = findingsByFile("JavaScript crashes", (workspace) =>
  byFile(workspace, workspace.get(javascriptReplays).crashes),
);

export function circularImports(workspace: Workspace, file: string): Finding<"crash" | CycleSuggestion>[] {
  return pythonFindings(workspace, file).map((it) => withPythonFixes(workspace, file, it));
}

export function circularJavaScriptImports(workspace: Workspace, file: string): Finding<"crash" | CycleSuggestion>[] {
  if (isApartFromCycles(workspace, file)) return [];
  return javascriptFindings(workspace, file).map((it) => withJavaScriptFixes(workspace, file, it));
}
