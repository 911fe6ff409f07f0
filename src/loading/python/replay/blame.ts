/** Decides whether a missing name is a cycle's fault, and which cycle's. */
import { UNKNOWN_NAMES } from "../../../model/values.js";
import { relabel, type Cycle } from "../../cycles.js";
import type { ModuleEvent } from "./events.js";
import { exceptionFor } from "./exceptions.js";
import type { Node } from "./module-graph.js";
import { isOwnDefinition } from "./own-definitions.js";
import type { Risks } from "./risks.js";
import type { Doubt, Failure, ModuleObject, SysModules } from "./sys-modules.js";

/** One module looking into another. */
export interface Lookup {
  event: ModuleEvent;
  reader: ModuleObject;
  source: ModuleObject;
  doubt?: Doubt;
}

/** The imports from an unfinished module to the reader, closed by the reader's look back. */
export function blamedCycle(
  { graph }: Risks,
  unfinished: ModuleObject,
  { event, reader }: Lookup,
  label: string,
): Cycle {
  const members = [reader.node];
  const steps = [relabel(event.trace, label)];
  for (let object = reader; object !== unfinished && object.origin; object = object.origin.importer) {
    const { importer, event: cause } = object.origin;
    members.push(importer.node);
    steps.push(relabel(cause.trace, `${importer.node.name} imports ${object.node.name}`));
  }
  members.reverse();
  // The read may be in a function of a module that has finished.
  const owner = graph.at(event.trace.at(-1)?.file ?? "");
  const lender = owner && !members.includes(owner) ? owner : undefined;
  return { members: lender ? [...members, lender] : members, lender, trace: steps.reverse().flat() };
}

function wouldGain(risks: Risks, node: Node, name: string): boolean {
  const child = node.children.get(name);
  return risks.provided(node).has(name) || (child !== undefined && risks.graph.mayLoad(node, child));
}

/** Undefined if the name is there, may be there, or would be missing without any cycle. */
export function failureOf(risks: Risks, modules: SysModules, lookup: Lookup, name: string): Failure | undefined {
  const { event, reader, source, doubt } = lookup;
  const isGlobal = event.kind === "read" && event.as === "global";
  if (modules.hasAttribute(source, name) || (!isGlobal && source.names.has("__getattr__"))) return undefined;
  const read = event.trace.at(-1);
  if (!read || (source.names.has(UNKNOWN_NAMES) && !isOwnDefinition(risks.graph, source.node, name))) return undefined;

  const submodule = modules.submoduleOf(source, name);
  const exception = exceptionFor(event, name, source, submodule);
  const label = `${exception.type}: ${exception.message}`;
  const isDue = wouldGain(risks, source.node, name);

  const earlier =
    source.lost?.get(name) ?? submodule?.failure ?? submodule?.holder?.failure ?? (isDue ? source.failure : undefined);
  if (earlier) {
    if (earlier.doubt && earlier.doubt !== doubt) return undefined;
    const cycle = (): Cycle => {
      const { members, trace } = earlier.cycle();
      return { members, trace: [...trace, ...relabel(event.trace, label)] };
    };
    return { exception, read, doubt, cycle };
  }

  const unfinished = [submodule, isDue ? source : undefined].find((object) => object?.status === "loading");
  // A module that reads its own global too early has a bug, but no cycle.
  if (!unfinished || (isGlobal && unfinished === reader)) return undefined;
  return { exception, read, doubt, cycle: () => blamedCycle(risks, unfinished, lookup, label) };
}
