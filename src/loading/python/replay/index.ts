import type { Finding } from "../../../model/finding.js";
import type { Workspace } from "../../../project/workspace.js";
import type { CycleSuggestion } from "../../../checks/shared/cycle-fixes.js";
import { withPythonFixes } from "../../../checks/shared/python/cycles/fixes.js";
import { pythonLoadGraph } from "../../../checks/shared/python/cycles/load-graph.js";
import {
  crashFindings,
  cycleWarnings,
  isCutIn,
  tanglesIn,
  type CycleEvidence,
  type CycleWarning,
} from "../../../checks/no-dependency-cycle/findings.js";
import { crashesByOrder, crashesFrom } from "./crashes.js";
import { loadTimeDependencies } from "./dependencies.js";
import { findEntryPoints } from "./entry-points.js";
import { Risks } from "./risks.js";
import { ModuleGraph } from "./module-graph.js";
import { packageFinder } from "./packages.js";
import { Plan } from "./plan.js";

function survey(workspace: Workspace) {
  const graph = new ModuleGraph(workspace);
  const entryPoints = findEntryPoints(graph);
  return { graph, entryPoints, plan: new Plan(new Risks(graph)) };
}

function replayEntryPoints(workspace: Workspace) {
  const { entryPoints, plan } = workspace.get(survey);
  return crashesFrom(entryPoints, plan);
}

function findErrors(workspace: Workspace) {
  return crashFindings(workspace.get(replayEntryPoints));
}

function findDependencies(workspace: Workspace) {
  const { graph } = workspace.get(survey);
  return { dependencies: loadTimeDependencies(graph), packageOf: packageFinder(graph) };
}

function findTangles(workspace: Workspace) {
  return tanglesIn(workspace.get(findDependencies));
}

function gatherEvidence(workspace: Workspace): CycleEvidence {
  return {
    crashes: workspace.get(replayEntryPoints),
    orderCrashes: crashesByOrder(workspace.get(survey).plan),
    ...workspace.get(findDependencies),
  };
}

function findWarnings(workspace: Workspace) {
  return cycleWarnings(workspace, workspace.get(gatherEvidence), workspace.get(findTangles));
}

function loadGraph(workspace: Workspace) {
  return pythonLoadGraph(workspace.get(survey).graph, () => workspace.get(gatherEvidence));
}

/** Most files are not, and after an edit to one of them nothing needs to be replayed. */
function isAtRisk(workspace: Workspace, file: string): boolean {
  return workspace.get(survey).plan.risks.filesAtRisk.has(file);
}

export function circularImports(workspace: Workspace, file: string): Finding<"crash" | CycleSuggestion>[] {
  if (!isAtRisk(workspace, file)) return [];
  const findings = workspace.get(findErrors).get(file) ?? [];
  return findings.map((finding) => withPythonFixes(workspace, workspace.get(loadGraph), file, finding));
}

export function dependencyCycles(workspace: Workspace, file: string): Finding<CycleWarning | CycleSuggestion>[] {
  if (!isAtRisk(workspace, file) && !isCutIn(workspace.get(findTangles), file)) return [];
  const findings = workspace.get(findWarnings).get(file) ?? [];
  return findings.map((finding) => withPythonFixes(workspace, workspace.get(loadGraph), file, finding));
}

export function pythonCycleEvidence(workspace: Workspace): CycleEvidence {
  return workspace.get(gatherEvidence);
}
