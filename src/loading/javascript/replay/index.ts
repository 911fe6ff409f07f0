/** The replay of JavaScript's imports, as services of a workspace. */
import type { Workspace } from "../../../project/workspace.js";
import { tanglesIn, type CycleEvidence, type Tangles } from "../../cycle-evidence.js";
import { Replays } from "./crashes.js";
import { loadTimeDependencies, packageFinder, possiblyTangled } from "./dependencies.js";
import { ModuleGraph } from "./module-graph.js";

export const javascriptReplays = (workspace: Workspace) => new Replays(new ModuleGraph(workspace));

const allDependencies = (workspace: Workspace) => loadTimeDependencies(workspace.get(javascriptReplays).graph);

export function javascriptTangles(workspace: Workspace): Tangles {
  const { graph } = workspace.get(javascriptReplays);
  const packageOf = packageFinder(graph);
  return tanglesIn({ dependencies: loadTimeDependencies(graph, possiblyTangled(graph, packageOf)), packageOf });
}

export function javascriptCycleEvidence(workspace: Workspace): CycleEvidence {
  const replays = workspace.get(javascriptReplays);
  return {
    crashes: replays.crashes,
    orderCrashes: replays.hazards(),
    readsStandApart: true,
    // Only fixes and pictures need them all.
    get dependencies() {
      return workspace.get(allDependencies);
    },
    packageOf: packageFinder(replays.graph),
  };
}
