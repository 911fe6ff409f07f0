/** Tangles: groups of modules or packages that all depend on each other. */
import type { Step } from "../model/finding.js";
import { append, shortestPath, stronglyConnected } from "../model/graph.js";
import type { Location } from "../model/location.js";
import { compareLocations, compareText, type Cycle, type Unit } from "./cycles.js";

/** One import that runs when `from` is loaded. */
export interface Dependency {
  from: Unit;
  to: Unit;
  /** In the file of `from`. */
  at: Location;
  trace: Step[];
  /** The work of doing without it, such as the number of names that it brings. */
  cost: number;
  /** It follows from how packages are laid out, so it is the last choice for a cut. */
  structural: boolean;
  /** A framework prescribes it, as an ORM does for both sides of a relation, so it ties no modules together. */
  isPrescribed?: boolean;
}

/** Every import from one unit to another. */
export interface Link {
  from: Unit;
  to: Unit;
  /** The one to show comes first. */
  imports: [Dependency, ...Dependency[]];
  cost: number;
}

export interface Tangle {
  members: Unit[];
  cut: Link;
  /** The shortest cycle through the cut, starting with it. */
  cycle: Cycle;
  /** The cut alone takes at least one member out of it. */
  isLoosenedByCut: boolean;
}

/** Trying a cut walks the whole tangle. A large one gets as many tries as fit in this many steps. */
const CUT_SEARCH_STEPS = 300_000;

function linksOf(dependencies: Dependency[]): Map<Unit, Link[]> {
  const links = new Map<Unit, Map<Unit, Link>>();
  const ordered = dependencies.toSorted(
    (a, b) =>
      Number(a.structural) - Number(b.structural) || compareLocations(a.at, b.at) || compareText(a.to.path, b.to.path),
  );
  for (const dependency of ordered) {
    const { from, to, cost } = dependency;
    if (from === to) continue;
    const outgoing = links.get(from) ?? new Map<Unit, Link>();
    links.set(from, outgoing);
    const link = outgoing.get(to);
    if (link) {
      link.imports.push(dependency);
      link.cost += cost;
    } else {
      outgoing.set(to, { from, to, imports: [dependency], cost });
    }
  }
  return new Map([...links].map(([from, outgoing]) => [from, [...outgoing.values()]]));
}

function groupsIn(links: Map<Unit, Link[]>, without?: Link): Unit[][] {
  const successors = (unit: Unit) => (links.get(unit) ?? []).filter((link) => link !== without).map(({ to }) => to);
  return stronglyConnected(links.keys(), successors).filter((group) => group.length > 1);
}

/** The link that frees members at the lowest cost each, or simply the cheapest if no single cut frees any. */
function cheapestCut(links: Map<Unit, Link[]>): Link | undefined {
  const all = [...links.values()].flat();
  const removable = all.filter(({ imports }) => !imports[0].structural);
  const candidates = (removable.length > 0 ? removable : all)
    .toSorted((a, b) => a.cost - b.cost || compareText(b.from.path, a.from.path) || compareText(a.to.path, b.to.path))
    .slice(0, Math.ceil(CUT_SEARCH_STEPS / all.length));

  let best = { link: candidates[0], price: Infinity };
  for (const link of candidates) {
    if (link.cost / links.size >= best.price) break;
    const largestLeft = groupsIn(links, link).reduce((largest, group) => Math.max(largest, group.length), 0);
    const price = link.cost / (links.size - largestLeft);
    if (price < best.price) best = { link, price };
  }
  return best.link;
}

/** The result depends on each tangle's own imports alone, not on their order or on the rest of the project. */
export function findTangles(dependencies: Dependency[]): Tangle[] {
  const links = linksOf(dependencies);
  return groupsIn(links).flatMap((members) => {
    const inside = new Set(members);
    const inner = new Map<Unit, Link[]>();
    for (const member of members) {
      for (const link of links.get(member) ?? []) if (inside.has(link.to)) append(inner, member, link);
    }
    const cut = cheapestCut(inner);
    if (!cut) return [];
    const path = [cut, ...shortestPath(cut.to, cut.from, (unit) => inner.get(unit) ?? [])];
    const cycle = { members: path.map(({ from }) => from), trace: path.flatMap(({ imports }) => imports[0].trace) };
    const isLoosenedByCut = groupsIn(inner, cut).every(({ length }) => length < members.length);
    return [{ members, cut, cycle, isLoosenedByCut }];
  });
}

/** The same imports as dependencies between packages. A module without a package ties nothing together. */
export function betweenPackages(
  dependencies: Dependency[],
  packageOf: (module: Unit) => Unit | undefined,
): Dependency[] {
  return dependencies.flatMap((dependency) => {
    const from = packageOf(dependency.from);
    const to = packageOf(dependency.to);
    return from && to && from !== to ? [{ ...dependency, from, to }] : [];
  });
}
