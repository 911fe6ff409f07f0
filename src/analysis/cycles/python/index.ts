import type { Finding } from "../../../model/finding.js";
import type { Workspace } from "../../../project/workspace.js";
import type { CycleCureMessage } from "../../fixes/cycles.js";
import { withPythonCures } from "../../fixes/python/cycles.js";
import { pythonLoadGraph } from "../../fixes/python/load-graph.js";
import { crashFindings, cycleWarnings, type CycleEvidence, type CycleWarning } from "../findings.js";
import { crashesByOrder, crashesFrom } from "./crashes.js";
import { loadTimeDependencies } from "./dependencies.js";
import { findEntryPoints } from "./entry-points.js";
import { Exposure } from "./exposure.js";
import { ModuleGraph } from "./module-graph.js";
import { packageFinder } from "./packages.js";
import { Plan } from "./plan.js";

function replayEntryPoints(workspace: Workspace) {
  const graph = new ModuleGraph(workspace);
  const entryPoints = findEntryPoints(graph);
  const plan = new Plan(new Exposure(graph));
  return { graph, plan, crashes: crashesFrom(entryPoints, plan) };
}

function findErrors(workspace: Workspace) {
  return crashFindings(workspace.get(replayEntryPoints).crashes);
}

function gatherEvidence(workspace: Workspace): CycleEvidence {
  const { graph, plan, crashes } = workspace.get(replayEntryPoints);
  return {
    crashes,
    orderCrashes: crashesByOrder(plan),
    dependencies: loadTimeDependencies(graph),
    packageOf: packageFinder(graph),
  };
}

function findWarnings(workspace: Workspace) {
  return cycleWarnings(workspace, workspace.get(gatherEvidence));
}

function loadGraph(workspace: Workspace) {
  return pythonLoadGraph(workspace.get(replayEntryPoints).graph, () => workspace.get(gatherEvidence));
}

export function circularImports(workspace: Workspace, file: string): Finding<"crash" | CycleCureMessage>[] {
  const findings = workspace.get(findErrors).get(file) ?? [];
  return findings.map((finding) => withPythonCures(workspace, workspace.get(loadGraph), file, finding));
}

export function dependencyCycles(workspace: Workspace, file: string): Finding<CycleWarning | CycleCureMessage>[] {
  const findings = workspace.get(findWarnings).get(file) ?? [];
  return findings.map((finding) => withPythonCures(workspace, workspace.get(loadGraph), file, finding));
}

export function pythonCycleEvidence(workspace: Workspace): CycleEvidence {
  return workspace.get(gatherEvidence);
}
