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

/** What would crash if a fresh interpreter imported one module first. */
export function crashesByOrder(plan: Plan): Crash[] {
  const fresh = SysModules.fresh(plan.risks);
  const crashes: Crash[] = [];
  let work = 0;
  for (const first of firstImports(plan)) {
    const replay = new Replay(plan, fresh.fork());
    const failure = replay.run(first);
    const found = [...(failure ? [failure] : []), ...replay.possibleFailures].map((each) => crashOf(each, first.name));
    crashes.push(...found);
    work += found.reduce((sum, { cycle }) => sum + cycle.members.length, replay.work);
    if (work > ORDER_SEARCH_WORK) break;
  }
  return crashes;
}
