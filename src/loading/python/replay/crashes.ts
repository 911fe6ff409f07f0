import { remember } from "../../../model/cache.js";
import { isInside } from "../../../project/paths.js";
import { locationKey, type Crash } from "../../cycles.js";
import type { EntryPoint } from "./entry-point.js";
import { History } from "./history.js";
import type { Node } from "./module-graph.js";
import type { Plan } from "./plan.js";
import { Replay } from "./replay.js";
import { SysModules, type Failure } from "./sys-modules.js";

/** The search for bad orders stops after about this many simulated module loads. */
const ORDER_SEARCH_WORK = 500_000;

function crashOf({ read, exception, cycle, doubt }: Failure, start: string): Crash {
  return { read, exception: `${exception.type}: ${exception.message}`, cycle: cycle(), start, condition: doubt?.at };
}

/**
 * The reads at which the entry points first crash, each with the first entry point that does.
 * One that follows another must come after it in the list.
 */
export function crashesFrom(entryPoints: EntryPoint[], plan: Plan): Crash[] {
  const fresh = new Replay(plan, SysModules.fresh(plan.risks), new History());
  const bases = new Set(entryPoints.map(({ after }) => after));
  const finished = new Map<EntryPoint, Replay>();
  const crashes = new Map<string, Crash>();
  for (const entryPoint of entryPoints) {
    const base = entryPoint.after ? finished.get(entryPoint.after) : fresh;
    if (!base) continue;
    const replay = new Replay(plan, base.modules.fork(), base.history);
    const failure = replay.run(entryPoint.program);
    if (failure && !isInside(entryPoint.within ?? ".", failure.read.file)) continue;
    if (failure) remember(crashes, locationKey(failure.read), () => crashOf(failure, entryPoint.label));
    else if (bases.has(entryPoint) && !replay.gaveUp) finished.set(entryPoint, replay);
  }
  return [...crashes.values()];
}

/** The modules worth importing first, likeliest first, with the smallest cycles ahead so that none is starved. */
function firstImports({ risks }: Plan): Node[] {
  const members = risks.fragileCycles.toSorted((a, b) => a.length - b.length).flat();
  const victims = members.filter((member) => risks.victims.has(member));
  return [...new Set([...victims, ...members, ...risks.bystanders])].filter(({ module }) => module?.file);
}

/** An interpreter that has imported one module, and its packages before it. */
interface Start {
  modules: SysModules;
  hasEnded: boolean;
  found: Crash[];
  work: number;
}

/** A module's packages load before it does, and often load most of a library, so its replay goes on from theirs. */
function importFirst(plan: Plan, node: Node, fresh: Start, packages: Map<Node, Start>): Start {
  const { parent } = node;
  if (fresh.modules.has(node)) return fresh;
  const before = parent ? remember(packages, parent, () => importFirst(plan, parent, fresh, packages)) : fresh;
  if (before.hasEnded || before.modules.has(node)) return before;
  const replay = new Replay(plan, before.modules.fork());
  replay.work = before.work;
  const failure = replay.run(node);
  const crashesOf = (failures: Failure[]) => failures.map((each) => crashOf(each, node.name));
  return {
    modules: replay.modules,
    hasEnded: failure !== undefined || replay.gaveUp,
    found: [...crashesOf(failure ? [failure] : []), ...before.found, ...crashesOf(replay.possibleFailures)],
    work: replay.work,
  };
}

/** What would crash if a fresh interpreter imported one module first. */
export function crashesByOrder(plan: Plan): Crash[] {
  const fresh: Start = { modules: SysModules.fresh(plan.risks), hasEnded: false, found: [], work: 0 };
  const packages = new Map<Node, Start>();
  const crashes: Crash[] = [];
  let work = 0;
  for (const first of firstImports(plan)) {
    const start = importFirst(plan, first, fresh, packages);
    crashes.push(...start.found.map((crash) => ({ ...crash, start: first.name })));
    work += start.found.reduce((sum, { cycle }) => sum + cycle.members.length, start.work);
    if (work > ORDER_SEARCH_WORK) break;
  }
  return crashes;
}
