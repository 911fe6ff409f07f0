import type { Finding } from "../../../model/finding.js";
import type { Workspace } from "../../../project/workspace.js";
import { crashFindings, cycleWarnings, type CycleWarning } from "../findings.js";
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

function findWarnings(workspace: Workspace) {
  const { graph, plan, crashes } = workspace.get(replayEntryPoints);
  return cycleWarnings(workspace, {
    crashes,
    orderCrashes: crashesByOrder(plan),
    dependencies: loadTimeDependencies(graph),
    packageOf: packageFinder(graph),
  });
}

export function circularImports(workspace: Workspace, file: string): Finding<"crash">[] {
  return workspace.get(findErrors).get(file) ?? [];
}

export function dependencyCycles(workspace: Workspace, file: string): Finding<CycleWarning>[] {
  return workspace.get(findWarnings).get(file) ?? [];
}
