/** The entry points of applications: what their tools start, and the parts that those load later. */
import { remember } from "../../../model/cache.js";
import { reachable } from "../../../model/graph.js";
import type { Host } from "../../../model/javascript/hosts.js";
import type { ApplicationStart } from "../../../libraries/javascript/application.js";
import { applicationStarts } from "../applications.js";
import { hostNamedIn } from "./dialects.js";
import type { EntryPoint } from "./entry-point.js";
import type { ModuleGraph, Node } from "./module-graph.js";

const importsOf = ({ imports, hostImports }: Node) => [...imports, ...hostImports].map(({ target }) => target);

function hostOf({ host, command }: ApplicationStart): Host {
  return host ?? (command ? (hostNamedIn(command.argv) ?? "node") : "bundler");
}

/** What the application imports with `import()`, as far as that may lead to a cycle. */
function lazyParts({ relevant }: ModuleGraph, first: Node[]): Node[] {
  const all = reachable(first, (node) =>
    [...importsOf(node), ...node.required, ...node.dynamic].filter((each) => relevant.has(each)),
  );
  return [...new Set([...all].flatMap(({ dynamic }) => dynamic.filter((each) => relevant.has(each))))];
}

export function applicationEntries(graph: ModuleGraph): EntryPoint[] {
  const shared = new Map<string[][], Node[][]>();
  const later: EntryPoint[] = [];
  const first = applicationStarts(graph.workspace).flatMap((manner): EntryPoint[] => {
    const [node, setup] = [graph.at(manner.file), graph.allAt(manner.after)];
    if (!node || ![node, ...setup].some((each) => graph.relevant.has(each))) return [];
    const own = remember(shared, manner.rivals, () => manner.rivals.map((files) => graph.allAt(files)));
    const loaded = [...setup, node];
    const parts = manner.loadsLazily ? lazyParts(graph, loaded) : [];
    const rivals = manner.reordersChunks ? [...own, ...parts.map((part) => [part])] : own;
    const entry = { host: hostOf(manner), isMain: false };

    const atStart = parts.length > 0 ? reachable(loaded, importsOf) : new Set<Node>();
    const afterOthers = { manner, isLate: true, rivals: [...rivals, ...parts.map((part) => [...loaded, part])] };
    for (const part of parts) {
      const fresh = reachable([part], (each) =>
        importsOf(each).filter((it) => graph.relevant.has(it) && !atStart.has(it)),
      );
      if (!atStart.has(part) && [...fresh].some((each) => graph.cycleOf(each)))
        later.push({ ...entry, label: `Loading ${part.path}`, node: part, setup: loaded, application: afterOthers });
    }
    return [{ ...entry, label: `Loading ${node.path}`, node, setup, application: { manner, rivals } }];
  });
  return [...first, ...later];
}
