/** The reads that JavaScript lets pass as `undefined`, and that a framework then throws on. */
import { WHOLE_MODULE } from "../../../model/javascript/facts.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import type { Origin, Program } from "../../../libraries/javascript/application.js";
import { javascriptTools } from "../../../libraries/javascript/tools.js";
import type { EntryPoint } from "./entry-point.js";
import type { ModuleGraph, Node } from "./module-graph.js";
import type { Replay } from "./replay.js";
import type { Incident } from "./uses.js";

function originOf(graph: ModuleGraph, file: string, dotted: string): Origin | undefined {
  const { linker } = graph;
  const [name = "", ...members] = dotted.split(".");
  const module = graph.at(file)?.module;
  const table = module && linker.tableOf(module);
  const imported = table?.imports.get(name);
  if (!module || !imported) return members.length === 0 && table?.declarations.has(name) ? { file, name } : undefined;
  const [exported, ...rest] = [imported.binding.imported, ...members].filter((each) => each !== WHOLE_MODULE);
  const target = linker.targetOf(module, imported.statement.specifier);
  const found = target && exported !== undefined && rest.length === 0 && linker.declarationOf(target, exported);
  return found ? { file: found.module.path, name: found.local } : undefined;
}

/** The first of a program's silent reads that its framework refuses, with what that throws. */
function firstRefused(graph: ModuleGraph, entry: Node, incidents: readonly Incident[]): Incident | undefined {
  const silent = incidents.filter((each) => each.exception === undefined && !each.condition && each.sees !== "stale");
  if (silent.length === 0) return undefined;
  const { workspace } = graph;
  const { dependencies } = javascriptLayout(workspace).packageOf(entry.path);
  const program: Program = {
    workspace,
    entryFiles: [entry.path, ...entry.imports.map(({ target }) => target.path)],
    originOf: (file, name) => originOf(graph, file, name),
  };
  const judges = javascriptTools
    .filter(({ packages }) => packages.some((name) => dependencies.has(name)))
    .flatMap(({ refusals }) => refusals?.(program) ?? []);
  for (const incident of silent) {
    const exception = judges.map((judge) => judge(incident.read)).find(Boolean);
    if (exception !== undefined) return { ...incident, exception };
  }
  return undefined;
}

/** The read that ends a replay, or else the one that the framework refuses. A test may replace any part of those. */
export function failureOf(graph: ModuleGraph, { node, mocked }: EntryPoint, replay: Replay): Incident | undefined {
  return replay.failure ?? (mocked ? undefined : firstRefused(graph, node, replay.incidents));
}
