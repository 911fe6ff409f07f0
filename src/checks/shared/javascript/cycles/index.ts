import type { Finding } from "../../../../model/finding.js";
import type { Workspace } from "../../../../project/workspace.js";
import type { CycleCureMessage } from "../../cycle-fixes.js";
import { withScriptCures } from "./fixes.js";
import { scriptLoadGraph } from "./load-graph.js";
import { crashFindings, cycleWarnings, type CycleEvidence, type CycleWarning } from "../../cycle-findings.js";
import { Replays } from "../../../../loading/javascript/replay/crashes.js";
import { loadTimeDependencies, packageFinder } from "../../../../loading/javascript/replay/dependencies.js";
import { ModuleGraph } from "../../../../loading/javascript/replay/module-graph.js";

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

function loadGraph(workspace: Workspace) {
  return scriptLoadGraph(workspace, workspace.get(gatherEvidence));
}

export function circularScriptImports(workspace: Workspace, file: string): Finding<"crash" | CycleCureMessage>[] {
  const findings = workspace.get(findErrors).get(file) ?? [];
  return findings.map((finding) => withScriptCures(workspace, workspace.get(loadGraph), file, finding));
}

export function scriptDependencyCycles(workspace: Workspace, file: string): Finding<CycleWarning | CycleCureMessage>[] {
  const findings = workspace.get(findWarnings).get(file) ?? [];
  return findings.map((finding) => withScriptCures(workspace, workspace.get(loadGraph), file, finding));
}
