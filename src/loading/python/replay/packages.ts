import { remember } from "../../../model/cache.js";
import { pythonLayout } from "../../../project/python/layout.js";
import type { Unit } from "../../cycles.js";
import { installedApps } from "../django/apps.js";
import { isSupportModule } from "../names.js";
import { lineageOf } from "./dependencies.js";
import { rootUrlconf } from "./django-start-up.js";
import type { ModuleGraph, Node } from "./module-graph.js";

/**
 * Gives a module's Django app, or else its top-level package.
 * A package that only groups apps is none itself: its subpackages are.
 */
export function packageFinder(graph: ModuleGraph): (module: Unit) => Unit | undefined {
  const { workspace } = graph;
  const { projects } = pythonLayout(workspace);
  // A root URLconf exists to import the apps, whichever package holds it.
  const urlconfs = new Set(projects.map((project) => rootUrlconf(workspace, project)?.path));
  const installed = projects.flatMap((project) => installedApps(workspace, project));
  const apps = new Set(installed.map(({ module }) => graph.nodeOf(module)));
  const aboveApps = new Set([...apps].flatMap((app) => [...lineageOf(app)]));

  const find = (node: Node | undefined): Node | undefined => {
    if (!node || isSupportModule(node) || urlconfs.has(node.path)) return undefined;
    const lineage = [...lineageOf(node)];
    const app = lineage.find((outer) => apps.has(outer));
    return app ?? lineage.findLast((outer) => outer.module?.directories && !aboveApps.has(outer));
  };
  const known = new Map<Unit, Node | undefined>();
  return (module) => remember(known, module, () => find(graph.at(module.path)));
}
