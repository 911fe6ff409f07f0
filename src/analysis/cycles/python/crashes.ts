import type { Crash } from "../rings.js";
import type { EntryPoint } from "./entry-point.js";
import type { Node } from "./module-graph.js";
import type { Plan } from "./plan.js";
import { Replay, type Failure } from "./replay.js";
import { SysModules } from "./sys-modules.js";

/** The search for bad orders stops after about this many simulated module loads. */
const ORDER_SEARCH_WORK = 1_500_000;

function crashOf({ read, exception, ring, doubt }: Failure, start: string): Crash {
  return { read, exception: `${exception.type}: ${exception.message}`, ring, start, condition: doubt?.at };
}

/** The first crash of each entry point. One that follows another must come after it in the list. */
export function crashesFrom(entryPoints: EntryPoint[], plan: Plan): Crash[] {
  const fresh = SysModules.fresh(plan.exposure);
  const bases = new Set(entryPoints.map(({ after }) => after));
  const outcomes = new Map<EntryPoint, SysModules>();
  return entryPoints.flatMap((entryPoint) => {
    const modules = (entryPoint.after ? outcomes.get(entryPoint.after) : fresh)?.fork();
    if (!modules) return [];
    const failure = new Replay(plan, modules).run(entryPoint.program);
    if (failure) return crashOf(failure, entryPoint.label);
    if (bases.has(entryPoint)) outcomes.set(entryPoint, modules);
    return [];
  });
}

/** The modules worth importing first, likeliest first, with the smallest cycles ahead so that none is starved. */
function firstImports({ exposure }: Plan): Node[] {
  const members = exposure.fragileCycles.toSorted((a, b) => a.length - b.length).flat();
  const victims = members.filter((member) => exposure.victims.has(member));
  return [...new Set([...victims, ...members, ...exposure.bystanders])].filter(({ module }) => module?.file);
}

/** What would crash if a fresh interpreter imported one module first. */
export function crashesByOrder(plan: Plan): Crash[] {
  const fresh = SysModules.fresh(plan.exposure);
  const crashes: Crash[] = [];
  let work = 0;
  for (const first of firstImports(plan)) {
    const replay = new Replay(plan, fresh.fork());
    const failure = replay.run(first);
    for (const found of [failure, ...replay.possibleFailures]) if (found) crashes.push(crashOf(found, first.name));
    work += replay.work;
    if (work > ORDER_SEARCH_WORK) break;
  }
  return crashes;
}
