/** Replays the real entry points, and then each member of a cycle as the first import. */
import { remember } from "../../../model/cache.js";
import { append } from "../../../model/graph.js";
import type { Host } from "../../../model/javascript/hosts.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { compareHazards, compareLocations, compareText, locationKey, type Crash } from "../../cycles.js";
import { applicationStarts } from "../applications.js";
import { Avoidance } from "./avoidance.js";
import { crashOf } from "./blame.js";
import { likelyHost } from "./dialects.js";
import type { EntryPoint } from "./entry-point.js";
import { findEntryPoints } from "./entry-points.js";
import type { ModuleGraph, Node } from "./module-graph.js";
import { Plan, type ModulePlan } from "./plan.js";
import { failureOf } from "./refusals.js";
import { Replay } from "./replay.js";
import type { Incident } from "./uses.js";

/** The search for bad orders stops after about this many replayed imports. */
const ORDER_SEARCH_WORK = 25_000_000;
/** The most warnings that one tangle gets about reads that would crash, and about reads that go wrong today. */
const WARNINGS_PER_TANGLE = 3;

/** Each holds a whole process. Entry points come in the order of their paths, so neighbours share the most. */
const KEPT_ROUTES = 32;

interface Occurrence {
  incident: Incident;
  start: string;
}

function addOnce(occurrences: Map<string, Occurrence>, incident: Incident, start: string): void {
  remember(occurrences, locationKey(incident.read), () => ({ incident, start }));
}

export class Replays {
  readonly #plans = new Map<Host, Plan>();
  readonly #cleanRoutes = new Set<string>();
  /** The finished replays of the latest routes that were not clean, oldest first. */
  readonly #travelled = new Map<string, Replay[]>();
  readonly #avoidance: Avoidance;
  readonly #failures = new Map<string, Occurrence>();
  /** Reads that go wrong from a real entry point, but silently or only under a condition. */
  readonly #today = new Map<string, Occurrence>();

  constructor(readonly graph: ModuleGraph) {
    this.#avoidance = new Avoidance(graph);
    for (const entryPoint of findEntryPoints(graph)) this.#start(entryPoint);
    this.#travelled.clear();
  }

  /** One for each read, from the first entry point that crashes there. */
  get crashes(): Crash[] {
    return [...this.#failures.values()].map(({ incident, start }) => crashOf(incident, start));
  }

  /** For each tangle: the worst that happens today, and the crashes in other orders, or failing both a silent read. */
  hazards(): Crash[] {
    const { crashing, silent } = this.#searchOrders();
    const reported = new Set<Node>();
    const troubled = new Set<unknown>();
    const tangleOf = ({ blame: { frame } }: Incident) => this.graph.cycleOf(frame.module.node) ?? frame.module.node;
    for (const { incident } of this.#failures.values()) {
      reported.add(incident.source);
      troubled.add(tangleOf(incident));
    }

    const choose = (occurrences: Iterable<Occurrence>, limit: number): Crash[] => {
      const byTangle = new Map<unknown, { source: Node; crash: Crash }[]>();
      for (const { incident, start } of occurrences)
        append(byTangle, tangleOf(incident), { source: incident.source, crash: crashOf(incident, start) });
      return [...byTangle].flatMap(([tangle, found]) => {
        const chosen: Crash[] = [];
        // All the reads that one unfinished module spoils have one cure.
        for (const { source, crash } of found.sort((a, b) => compareHazards(a.crash, b.crash))) {
          if (chosen.length === limit || reported.has(source)) continue;
          reported.add(source);
          troubled.add(tangle);
          chosen.push(crash);
        }
        return chosen;
      });
    };
    return [
      ...choose(this.#today.values(), WARNINGS_PER_TANGLE).map((crash) => ({ ...crash, isToday: true })),
      ...choose(crashing, WARNINGS_PER_TANGLE),
      ...choose(
        silent.filter(({ incident }) => !troubled.has(tangleOf(incident))),
        1,
      ),
    ];
  }

  /** A module that a page loads as it is written has a dead zone, whichever module comes first. */
  #hostOf({ path }: Node): Host {
    const { workspace } = this.graph;
    const packageOf = (file: string) => javascriptLayout(workspace).packageOf(file);
    const isServed = applicationStarts(workspace).some(
      ({ host, file }) => host === "browser" && packageOf(file) === packageOf(path),
    );
    const likely = likelyHost(workspace, path);
    return isServed && likely === "bundler" ? "browser" : likely;
  }

  #planFor(host: Host): Plan {
    return remember(this.#plans, host, () => new Plan(this.graph, host));
  }

  /** The same for entry points that enter the same cycles in the same way, as many tests do. */
  #routeOf({ host, setup }: EntryPoint, { node, actions }: ModulePlan): string | undefined {
    const { graph } = this;
    const imports = actions.filter((action) => action.kind === "import");
    if (graph.cycleOf(node) || imports.some(({ conditional, isDynamic }) => conditional || isDynamic)) return undefined;
    const entered = new Map<unknown, number>();
    for (const { target } of imports)
      if (graph.relevant.has(target)) remember(entered, graph.cycleOf(target) ?? target, () => target.index);
    return [host, ...setup.map(({ index }) => index), ...entered.values()].join(" ");
  }

  /**
   * The same route leaves the cycles in the same state, with incidents that are known already. So only the entry point's
   * own reads are left to try. Any that goes wrong gets a replay of its own, which has the right chain of imports.
   */
  #addsNothingTo(route: string, module: ModulePlan): boolean {
    const replays = this.#travelled.get(route);
    this.#travelled.delete(route);
    if (!replays?.every((replay) => replay.takesQuietly(module))) return false;
    this.#keep(route, replays);
    return true;
  }

  #keep(route: string, replays: Replay[]): void {
    const [oldest = route] = this.#travelled.keys();
    if (this.#travelled.size >= KEPT_ROUTES) this.#travelled.delete(oldest);
    this.#travelled.set(route, replays);
  }

  #start(entryPoint: EntryPoint): void {
    const { label, host, node, isMain, setup, mocked, stubbed, hasMocks } = entryPoint;
    const mocks = { mocked, hasMocks, stubs: stubbed && { test: node, modules: stubbed } };
    const plan = this.#planFor(host);
    const module = isMain ? plan.mainPlanOf(node) : plan.planOf(node);
    const modules = [...setup.map((each) => plan.planOf(each)), module];
    const route = this.#routeOf(entryPoint, module);
    if (route !== undefined && this.#cleanRoutes.has(route)) return;
    // A framework judges a program's incidents by its entry point, but never a test's.
    const testRoute = route === undefined || !mocked ? undefined : `${route} ${String(hasMocks)}`;
    if (testRoute !== undefined && this.#addsNothingTo(testRoute, module)) return;
    const without = new Replay(plan, { takesConditional: false, ...mocks }).run(modules);
    if (route !== undefined && without.isClean) this.#cleanRoutes.add(route);
    const taking = without.fork ? new Replay(plan, { takesConditional: true, ...mocks }).run(modules) : without;
    if (testRoute !== undefined) this.#keep(testRoute, [...new Set([without, taking])]);
    const failure = failureOf(this.graph, entryPoint, without);
    const otherwise = taking === without ? failure : failureOf(this.graph, entryPoint, taking);
    // The search for bad orders still finds it.
    const elsewhere = failure && this.#avoidance.crashesInOtherOrders(entryPoint, plan, without, failure);
    if (failure && !elsewhere) return;
    // A cycle that crashes in every order is one fault, wherever each order meets it.
    if (elsewhere?.some((read) => this.#failures.has(read))) return;
    // It is certain if it happens whether or not the conditional imports run.
    if (failure && !failure.condition && otherwise && compareLocations(failure.read, otherwise.read) === 0) {
      addOnce(this.#failures, failure, label);
      // A framework refuses only once all the modules have loaded.
      if (without.failure) return;
    }
    const happensEitherWay = new Set(without.incidents.map(({ read }) => locationKey(read)));
    for (const incident of taking.failure ? [taking.failure] : taking.incidents) {
      const isSure = incident.exception === undefined && happensEitherWay.has(locationKey(incident.read));
      if (!isSure) addOnce(this.#today, incident, label);
    }
    if (!without.failure) for (const incident of without.incidents) addOnce(this.#today, incident, label);
  }

  /** The smallest cycles come first, so that none is starved. */
  #searchOrders(): { crashing: Occurrence[]; silent: Occurrence[] } {
    const { cycles } = this.graph;
    const crashing = new Map<string, Occurrence>();
    const silent = new Map<string, Occurrence>();
    const firsts = cycles
      .toSorted((a, b) => a.length - b.length)
      .flatMap((cycle) => cycle.toSorted((a, b) => compareText(a.path, b.path)));
    let work = 0;
    for (const first of firsts) {
      const plan = this.#planFor(this.#hostOf(first));
      const replay = new Replay(plan, { takesConditional: true }).run([plan.planOf(first)]);
      const { failure } = replay;
      // A crash is easiest to follow from the module that is left unfinished.
      if (failure?.source === first) crashing.delete(locationKey(failure.read));
      if (failure) addOnce(crashing, failure, first.name);
      else for (const incident of replay.incidents) addOnce(silent, incident, first.name);
      work += replay.work;
      if (work > ORDER_SEARCH_WORK) break;
    }
    return { crashing: [...crashing.values()], silent: [...silent.values()] };
  }
}
