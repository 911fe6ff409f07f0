/** The replay of JavaScript's imports, as services of a workspace. */
import type { Workspace } from "../../../project/workspace.js";
import type { CycleEvidence } from "../../cycle-evidence.js";
import { Replays } from "./crashes.js";
import { loadTimeDependencies, packageFinder } from "./dependencies.js";
import { ModuleGraph } from "./module-graph.js";

export const javascriptReplays = (workspace: Workspace) => new Replays(new ModuleGraph(workspace));

export function javascriptCycleEvidence(workspace: Workspace): CycleEvidence {
  const replays = workspace.get(javascriptReplays);
  return {
    crashes: replays.crashes,
    orderCrashes: replays.hazards(),
    readsStandApart: true,
    dependencies: loadTimeDependencies(replays.graph),
    packageOf: packageFinder(replays.graph),
  };
}
