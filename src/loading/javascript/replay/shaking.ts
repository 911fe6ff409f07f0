/** Whether a bundler may leave out the code that crashes, or the modules that lead to it. */
import type { Expression } from "../../../model/facts.js";
import { DEFAULT_LOCAL, INTRINSIC } from "../../../model/javascript/facts.js";
import type { Shaking } from "../../../model/javascript/hosts.js";
import { contains } from "../../../model/location.js";
import { dottedName, expressionsOf, partsOf, statementsInScope } from "../../../model/walk.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import type { ModuleGraph, Node } from "./module-graph.js";
import { stackOf, type Frame } from "./process.js";
import type { Incident } from "./uses.js";

function callsAtLoad({ facts }: Node): boolean {
  const expressions = statementsInScope(facts.body).flatMap(expressionsOf);
  for (const each of expressions) {
    if (each.kind === "call" && !Object.values<unknown>(INTRINSIC).includes(dottedName(each.callee))) return true;
    if (each.kind !== "lambda") for (const part of partsOf(each)) expressions.push(part);
  }
  return false;
}

/** Its importer uses something that it declares itself, so no bundler goes past it. */
function isNeeded({ linker }: ModuleGraph, { via, module: { node, table } }: Frame): boolean {
  if (!via?.statement || !table.isEsm) return true;
  return via.statement.bindings.some(({ usage, imported }) => {
    return usage === "value" && linker.declarationOf(node.module, imported)?.module === node.module;
  });
}

/** The read is in a declaration whose name no module that has loaded mentions again. */
function isUnused(
  { workspace, linker }: ModuleGraph,
  loaded: readonly Frame[],
  reader: Frame,
  { trace }: Incident,
  keepsExports = false,
): boolean {
  const { node, table } = reader.module;
  const at = trace[0]?.span;
  const statement = at && node.facts.body.find((each) => contains(each, at));
  const target = statement?.kind === "assign" ? statement.targets[0] : undefined;
  const name = statement?.kind === "class" ? statement.definition.name : target?.kind === "name" && target.name;
  if (!name || !reader.parent) return false;
  const exported = [...table.exports.values()].filter((each) => "local" in each && each.local === name);
  const entry = keepsExports ? stackOf(reader).at(-1)?.module.node.module : undefined;
  if (entry && exported.some((each) => linker.declarationOf(entry, each.name)?.module === node.module)) return false;
  if (name === DEFAULT_LOCAL || exported.some((each) => each.name === "default"))
    return !loaded.some(({ module }) =>
      module.node.imports.some(({ target: to, statement: { bindings } }) => to === node && bindings.length > 0),
    );
  const word = new RegExp(`(?<![\\w$])${name.replace(/[^\w]/g, "\\$&")}(?![\\w$])`, "g");
  const mentions = ({ path }: Node) => workspace.read(path)?.match(word)?.length ?? 0;
  return loaded.every(({ module }) => mentions(module.node) <= (module.node === node ? 1 : 0));
}

function givesAnyName({ linker }: ModuleGraph, loaded: readonly Frame[], { module: giver }: Node): boolean {
  return loaded.some(({ module }) =>
    module.node.imports.some(({ statement, target }) =>
      statement.bindings.some(
        ({ usage, imported }) =>
          usage === "value" && (linker.declarationOf(target.module, imported) ?? target).module === giver,
      ),
    ),
  );
}

/** What is missing is `export default name`, and that name may have its value already. */
function isAliasOfEarlierValue({ source, name, blame }: Incident): boolean {
  const isDefault = (target: Expression) => target.kind === "name" && target.name === DEFAULT_LOCAL;
  const statement = source.facts.body.find((each) => each.kind === "assign" && each.targets.some(isDefault));
  if (name !== "default" || statement?.kind !== "assign" || statement.value?.kind !== "name") return false;
  const original = statement.value.name;
  const kind = source.facts.declarations.find(([declared]) => declared === original)?.[1];
  return kind === undefined || kind === "function" || blame.frame.module.node === source;
}

export function mayBeShakenOut(
  graph: ModuleGraph,
  { skipsModules, dropsUnused, dropsEffects, mergesDefaults, keepsExports }: Shaking,
  loaded: readonly Frame[],
  incident: Incident,
): boolean {
  const { frame } = incident.blame;
  if (mergesDefaults && isAliasOfEarlierValue(incident)) return true;
  if (dropsUnused && isUnused(graph, loaded, frame, incident, keepsExports)) return true;
  if (dropsEffects && frame.parent && !givesAnyName(graph, loaded, frame.module.node)) return true;
  if (!skipsModules) return false;
  // A module with an effect keeps every module that leads to it.
  const isPure = skipsModules === "pure" && !callsAtLoad(frame.module.node);
  const isFlagged = ({ path }: Node) =>
    (javascriptLayout(graph.workspace).packageOf(path).manifest.sideEffects ?? true) !== true;
  return stackOf(frame).some((each) => (isPure || isFlagged(each.module.node)) && !isNeeded(graph, each));
}
