/** Whether an application may get past a crash: its bundler may drop the code, or it may enter the cycle elsewhere. */
import { remember } from "../../../model/cache.js";
import type { Manner } from "../../../libraries/javascript/application.js";
import { locationKey } from "../../cycles.js";
import type { EntryPoint } from "./entry-point.js";
import type { ModuleGraph, Node } from "./module-graph.js";
import type { Plan } from "./plan.js";
import { stackOf } from "./process.js";
import { failureOf } from "./refusals.js";
import { Replay } from "./replay.js";
import { mayBeShakenOut } from "./shaking.js";
import { importedUnseen, modulesLeadingTo, platformTwins } from "./unseen-imports.js";
import type { Incident } from "./uses.js";
import { textMatches } from "../../../project/text-search.js";

/** Importing such a module from the other side gives a reference to it, and loads nothing. */
const REACT_BOUNDARY = /^["']use (client|server)["']/m;

export class Avoidance {
  /** By rivals, which routes share, and then by read. */
  readonly #known = new Map<Node[][], Map<string, string[] | undefined>>();

  constructor(private readonly graph: ModuleGraph) {}

  /** The other reads at which the cycle crashes, in other orders. Undefined if it may not crash at all. */
  crashesInOtherOrders(entryPoint: EntryPoint, plan: Plan, replay: Replay, failure: Incident): string[] | undefined {
    const { application } = entryPoint;
    if (!application) return [];
    const { manner, rivals } = application;
    if (this.#mayBeLeftOut(manner, replay, failure)) return undefined;
    const byRead = remember(this.#known, rivals, () => new Map<string, string[] | undefined>());
    const key = locationKey(failure.read);
    if (!byRead.has(key)) byRead.set(key, this.#tryRivals(entryPoint, application, plan, replay, failure));
    return byRead.get(key);
  }

  #cycleOf({ source, blame }: Incident): Node[] {
    return this.graph.cycleOf(source) ?? this.graph.cycleOf(blame.frame.module.node) ?? [source];
  }

  #mayBeLeftOut(manner: Manner, { frames }: Replay, failure: Incident): boolean {
    const { graph } = this;
    const isBoundary = ({ path }: Node) => textMatches(graph.workspace, path, REACT_BOUNDARY);
    const isReplaced = (node: Node) => manner.rewrites?.(node.path) === true || platformTwins(graph, node).length > 0;
    const cycle = new Set(this.#cycleOf(failure));
    const onTheWay = stackOf(failure.blame.frame).map(({ module }) => module.node);
    return (
      graph.cycleOf(failure.source)?.some(isBoundary) === true ||
      onTheWay.some((node) => cycle.has(node) && isReplaced(node)) ||
      mayBeShakenOut(graph, manner, frames, failure)
    );
  }

  #tryRivals(
    entryPoint: EntryPoint,
    { manner, rivals, isLate }: NonNullable<EntryPoint["application"]>,
    plan: Plan,
    replay: Replay,
    failure: Incident,
  ): string[] | undefined {
    const { graph } = this;
    const cycle = this.#cycleOf(failure);
    const leading = modulesLeadingTo(graph, cycle);
    const unseen = new Set([
      ...importedUnseen(graph, replay.frames, leading, isLate === true),
      ...graph.allAt(manner.importsUnseen?.(leading.map(({ path }) => path)) ?? []),
    ]);
    const key = locationKey(failure.read);
    const involved = new Set(modulesLeadingTo(graph, cycle, true));
    const reads = new Set<string>();
    for (const earlier of [...rivals, ...[...unseen].map((node) => [node])]) {
      // One that has nothing to do with this cycle may crash in another.
      if (!earlier.some((node, position) => node !== entryPoint.setup[position] && involved.has(node))) continue;
      const modules = [...earlier, ...entryPoint.setup, entryPoint.node].map((node) => plan.planOf(node));
      const rival = new Replay(plan, { takesConditional: false }).run(modules);
      const other = failureOf(graph, entryPoint, rival);
      if (!other) return undefined;
      if (locationKey(other.read) === key) continue;
      if (this.#cycleOf(other) !== cycle || this.#mayBeLeftOut(manner, rival, other)) return undefined;
      reads.add(locationKey(other.read));
    }
    return [...reads];
  }
}
