import type { ImportedName, Statement } from "../../../model/facts.js";
import type { SyntaxNode } from "../parser/nodes.js";
import { dottedNameOf, nameOf, reject, type Context } from "./context.js";

function moduleNameOf(context: Context, node: SyntaxNode | undefined): string {
  return node?.children.map((part) => dottedNameOf(context, part)).join(".") ?? "";
}

function lowerImportedName(context: Context, node: SyntaxNode): ImportedName {
  const { start, end } = node;
  if (node.type === "wildcard_import") return { start, end, name: "*" };
  if (node.type !== "aliased_import") return { start, end, name: moduleNameOf(context, node) };
  const [name, alias = node] = node.children;
  return { start, end, name: moduleNameOf(context, name), alias: nameOf(context, alias) };
}

export function lowerImport(context: Context, node: SyntaxNode): Statement {
  const { end, children } = node;
  const lazyAt = context.lazyImports.get(node.start);
  const head = lazyAt === undefined ? { start: node.start, end } : { start: lazyAt, end, isLazy: true as const };
  if (context.code[end - 1] === ",")
    reject(context, "trailing comma not allowed without parentheses", { start: end, end });
  if (node.type === "import_statement") {
    return { kind: "import", ...head, modules: children.map((child) => lowerImportedName(context, child)) };
  }
  const [source = node, ...names] = children;
  const [dots, path] = source.type === "relative_import" ? source.children : [undefined, source];
  return {
    kind: "importFrom",
    ...head,
    level: dots ? context.code.slice(dots.start, dots.end).split(".").length - 1 : 0,
    module: moduleNameOf(context, path),
    moduleSpan: { start: source.start, end: source.end },
    names: names.map((name) => lowerImportedName(context, name)),
  };
}
