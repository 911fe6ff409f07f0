import type { Finding } from "../../../model/finding.js";
import type { Workspace } from "../../../project/workspace.js";
import type { CycleSuggestion } from "../../../checks/shared/cycle-fixes.js";
import { withJavaScriptFixes } from "../../../checks/shared/javascript/cycles/fixes.js";
import { javascriptLoadGraph } from "../../../checks/shared/javascript/cycles/load-graph.js";
import {
  crashFindings,
  cycleWarnings,
  type CycleEvidence,
  type CycleWarning,
} from "../../../checks/no-dependency-cycle/findings.js";
import { Replays } from "./crashes.js";
import { loadTimeDependencies, packageFinder } from "./dependencies.js";
import { ModuleGraph } from "./module-graph.js";

const replayEntryPoints = (workspace: Workspace) => new Replays(new ModuleGraph(workspace));

function findErrors(workspace: Workspace) {
  return crashFindings(workspace.get(replayEntryPoints).crashes);
}

function gatherEvidence(workspace: Workspace): CycleEvidence {
  const replays = workspace.get(replayEntryPoints);
  return {
    crashes: replays.crashes,
    orderCrashes: replays.hazards(),
    dependencies: loadTimeDependencies(replays.graph),
    packageOf: packageFinder(replays.graph),
  };
}

export function javascriptCycleEvidence(workspace: Workspace): CycleEvidence {
  return workspace.get(gatherEvidence);
}

function findWarnings(workspace: Workspace) {
  return cycleWarnings(workspace, javascriptCycleEvidence(workspace));
}

function loadGraph(workspace: Workspace) {
  return javascriptLoadGraph(workspace, workspace.get(gatherEvidence));
}

export function circularJavaScriptImports(workspace: Workspace, file: string): Finding<"crash" | CycleSuggestion>[] {
  const findings = workspace.get(findErrors).get(file) ?? [];
  return findings.map((finding) => withJavaScriptFixes(workspace, workspace.get(loadGraph), file, finding));
}

export function javascriptDependencyCycles(
  workspace: Workspace,
  file: string,
): Finding<CycleWarning | CycleSuggestion>[] {
  const findings = workspace.get(findWarnings).get(file) ?? [];
  return findings.map((finding) => withJavaScriptFixes(workspace, workspace.get(loadGraph), file, finding));
}
