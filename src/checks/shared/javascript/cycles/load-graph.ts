/** The imports of JavaScript and TypeScript, and which modules do more than define names. */
import { remember } from "../../../../model/cache.js";
import type { Expression, Statement } from "../../../../model/facts.js";
import { append } from "../../../../model/graph.js";
import { blocksOf, dottedName, expressionsOf, partsOf } from "../../../../model/walk.js";
import { javascriptFacts } from "../../../../project/javascript/facts.js";
import { fileLoadedBy } from "../../../../project/javascript/importers.js";
import type { Workspace } from "../../../../project/workspace.js";
import { javascriptCycleEvidence } from "../../../../loading/javascript/replay/index.js";
import type { Edge, LoadGraph } from "../../import-changes.js";

/** Calls that make a value and do nothing else. */
const PURE =
  /^(%(object|getter|setter|regExp|typeof|import\.meta)|Symbol(\.for)?|Object\.freeze|(Weak)?(Map|Set)|RegExp)$/;

function isPure(expression: Expression): boolean {
  if (expression.kind === "lambda") return true;
  if (expression.kind === "await" || expression.kind === "bind") return false;
  return (
    (expression.kind !== "call" || PURE.test(dottedName(expression.callee) ?? "")) && partsOf(expression).every(isPure)
  );
}

function isInertFile(workspace: Workspace, file: string): boolean {
  if (file.endsWith(".json")) return true;
  const { body, imports, declarations, syntaxError } = javascriptFacts(workspace, file);
  const own = new Set([
    "module",
    "exports",
    ...declarations.flatMap(([name, kind]) => (kind === "lexical" || kind === "var" ? [] : name)),
  ]);
  const isOwn = (target: Expression) => target.kind === "name" || own.has(dottedName(target)?.split(".")[0] ?? "");
  const isInert = (statement: Statement): boolean => {
    if (!expressionsOf(statement).every(isPure)) return false;
    if (statement.kind === "class") return statement.definition.body.every(isInert);
    if (statement.kind === "assign") return statement.targets.every(isOwn);
    return (
      ["function", "require", "expression", "if"].includes(statement.kind) && blocksOf(statement).flat().every(isInert)
    );
  };
  // Such as a polyfill or a stylesheet.
  const importsForEffect = imports.some(
    ({ form, specifier }) =>
      form === "bare" && fileLoadedBy(workspace, { file, specifier, how: "import" }) === undefined,
  );
  return !syntaxError && !importsForEffect && body.every(isInert);
}

export function javascriptLoadGraph(workspace: Workspace): LoadGraph {
  const evidence = workspace.get(javascriptCycleEvidence);
  const edges = new Map<string, Edge[]>();
  for (const { from, to, at } of evidence.dependencies) append(edges, from.path, { to: to.path, at: at.span });
  const inert = new Map<string, boolean>();
  return {
    evidence: () => evidence,
    edgesFrom: (path) => edges.get(path) ?? [],
    parentsOf: () => [],
    isInert: (path) => remember(inert, path, () => isInertFile(workspace, path)),
    isTakenForGranted: () => false,
  };
}
