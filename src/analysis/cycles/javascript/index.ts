import type { Finding } from "../../../model/finding.js";
import type { Workspace } from "../../../project/workspace.js";
import { crashFindings, cycleWarnings, type CycleEvidence, type CycleWarning } from "../findings.js";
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

export function scriptCycleEvidence(workspace: Workspace): CycleEvidence {
  return workspace.get(gatherEvidence);
}

function findWarnings(workspace: Workspace) {
  return cycleWarnings(workspace, scriptCycleEvidence(workspace));
}

export function circularScriptImports(workspace: Workspace, file: string): Finding<"crash">[] {
  return workspace.get(findErrors).get(file) ?? [];
}

export function scriptDependencyCycles(workspace: Workspace, file: string): Finding<CycleWarning>[] {
  return workspace.get(findWarnings).get(file) ?? [];
}
