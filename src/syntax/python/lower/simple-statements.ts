import type { Expression, Statement, StatementOf } from "../../../model/facts.js";
import type { SyntaxNode } from "../parser/nodes.js";
import { stringAt } from "../parser/strings.js";
import { nameOf, opaque, reject, startOf, tokensBetween, type Context } from "./context.js";
import { lowerArguments, lowerBareTuple, lowerChild, lowerExpression } from "./expressions.js";
import { lowerImport } from "./imports.js";

/** The name that a type alias or a type parameter declares. */
export function declaredName(node: SyntaxNode): SyntaxNode {
  let leaf = node;
  while (leaf.children[0]) leaf = leaf.children[0];
  return leaf;
}

function lowerAssignment(context: Context, node: SyntaxNode): Statement {
  const statement: StatementOf<"assign"> = {
    kind: "assign",
    start: startOf(context, node),
    end: node.end,
    targets: [],
  };
  let rest: SyntaxNode | undefined = node;
  while (rest?.type === "assignment") {
    statement.targets.push(lowerChild(context, rest, 0));
    const isAnnotated: boolean = rest.children[1]?.type === "type";
    if (isAnnotated) statement.annotation = lowerChild(context, rest, 1);
    rest = rest.children[isAnnotated ? 2 : 1];
  }
  if (rest) statement.value = lowerExpression(context, rest);
  return statement;
}

function lowerExpressionStatement(context: Context, node: SyntaxNode): Statement | undefined {
  const { end, children } = node;
  const start = startOf(context, node);
  const [first] = children;
  if (!first) return undefined;
  if (first.type === "assignment") return lowerAssignment(context, first);
  if (first.type === "augmented_assignment") {
    const [target = first, value = first] = first.children;
    if (value.type.endsWith("assignment")) reject(context, "assignments cannot be chained here", value);
    if (target.type === "pattern_list") reject(context, "a tuple cannot take an augmented assignment", target);
    const operator = tokensBetween(context, target.end, startOf(context, value)).slice(0, -1);
    return {
      kind: "update",
      start,
      end,
      target: lowerChild(context, first, 0),
      operator,
      value: lowerChild(context, first, 1),
    };
  }
  if (first.end === end) {
    const isDocstring = first.type === "dictionary" && stringAt(context, start)?.type === "plain";
    if (children.length === 1 && (isDocstring || first.type === "ellipsis")) return undefined;
    if (first.type === "named_expression") reject(context, "':=' needs parentheses here", first);
  }
  return { kind: "expression", start, end, value: lowerBareTuple(context, children, end) };
}

/** Python 2's `print` and `exec` statements. */
function lowerAsCall(context: Context, node: SyntaxNode, name: string): Statement {
  const { start, end } = node;
  const callee: Expression = { kind: "name", start, end: start + name.length, name };
  const [first, ...rest] = node.children;
  const args = lowerArguments(context, first?.type === "chevron" ? rest : node.children);
  if (first?.type === "chevron") {
    args.push({ start: first.start, end: first.end, value: lowerChild(context, first, 0), name: "file" });
  }
  return { kind: "expression", start, end, value: { kind: "call", start, end, callee, args } };
}

/** The children of a node, or of the list that it starts with. */
function listedIn({ children }: SyntaxNode): SyntaxNode[] {
  return children[0]?.type === "expression_list" ? children[0].children : children;
}

export function lowerSimpleStatement(context: Context, node: SyntaxNode): Statement | undefined {
  const { start, end, children } = node;
  switch (node.type) {
    case "expression_statement":
      return lowerExpressionStatement(context, node);
    case "import_statement":
    case "import_from_statement":
      return lowerImport(context, node);
    case "return_statement":
      return children[0]
        ? { kind: "return", start, end, value: lowerChild(context, node, 0) }
        : { kind: "return", start, end };
    case "raise_statement": {
      // Python 2 lists the exception's argument after it.
      const [raised] = listedIn(node);
      return raised
        ? { kind: "raise", start, end, value: lowerExpression(context, raised) }
        : { kind: "raise", start, end };
    }
    case "assert_statement":
      return { kind: "assert", start, end, test: lowerChild(context, node, 0) };
    case "break_statement":
      return { kind: "break", start, end };
    case "continue_statement":
      return { kind: "continue", start, end };
    case "global_statement":
    case "nonlocal_statement": {
      const scope = node.type === "global_statement" ? "global" : "nonlocal";
      return { kind: "declare", start, end, scope, names: children.map((child) => nameOf(context, child)) };
    }
    case "delete_statement":
      if (context.text.startsWith("exec", start)) return lowerAsCall(context, node, "exec");
      return { kind: "delete", start, end, targets: listedIn(node).map((child) => lowerExpression(context, child)) };
    case "print_statement":
      return lowerAsCall(context, node, "print");
    case "type_alias_statement": {
      const targets = [lowerExpression(context, declaredName(node))];
      return { kind: "assign", start, end, targets, value: opaque(children[1] ?? node) };
    }
    default:
      return undefined;
  }
}
