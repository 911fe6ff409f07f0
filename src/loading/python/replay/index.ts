/** The replay of Python's imports, as services of a workspace. */
import type { Workspace } from "../../../project/workspace.js";
import { tanglesIn, type CycleEvidence } from "../../cycle-evidence.js";
import { crashesByOrder, crashesFrom } from "./crashes.js";
import { loadTimeDependencies } from "./dependencies.js";
import { findEntryPoints } from "./entry-points.js";
import { ModuleGraph } from "./module-graph.js";
import { packageFinder } from "./packages.js";
import { Plan } from "./plan.js";
import { Risks } from "./risks.js";

/** The modules, the entry points, and the steps that a replay takes from them. */
export function pythonReplayPlan(workspace: Workspace) {
  const graph = new ModuleGraph(workspace);
  const entryPoints = findEntryPoints(graph);
  return { graph, entryPoints, plan: new Plan(new Risks(graph)) };
}

export function pythonCrashes(workspace: Workspace) {
  const { entryPoints, plan } = workspace.get(pythonReplayPlan);
  return crashesFrom(entryPoints, plan);
}

function findDependencies(workspace: Workspace) {
  const { graph } = workspace.get(pythonReplayPlan);
  return { dependencies: loadTimeDependencies(graph), packageOf: packageFinder(graph) };
}

export function pythonTangles(workspace: Workspace) {
  return tanglesIn(workspace.get(findDependencies));
}

export function pythonCycleEvidence(workspace: Workspace): CycleEvidence {
  return {
    crashes: workspace.get(pythonCrashes),
    orderCrashes: crashesByOrder(workspace.get(pythonReplayPlan).plan),
    ...workspace.get(findDependencies),
  };
}

/** The only files in which a replay may crash. Where there is none, nothing needs to be replayed. */
export function filesAtRisk(workspace: Workspace): ReadonlySet<string | undefined> {
  return workspace.get(pythonReplayPlan).plan.risks.filesAtRisk;
}
