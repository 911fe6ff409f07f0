import type { ClassFacts, Expression, FunctionFacts, Handler, Statement, StatementOf } from "../../../model/facts.js";
import { spanOf } from "../../../model/location.js";
import { words } from "../../../model/names.js";
import { withDeferredBody } from "../../deferred-bodies.js";
import type { SyntaxNode } from "../parser/nodes.js";
import type { Line } from "../parser/skeleton.js";
import { chainBranches, lowerCase, type Branch } from "./branches.js";
import { dottedNameOf, nameOf, reject, type Context } from "./context.js";
import {
  inFunction,
  lowerArguments,
  lowerBareTuple,
  lowerChild,
  lowerExpression,
  lowerParameters,
} from "./expressions.js";
import { declaredName, lowerSimpleStatement } from "./simple-statements.js";

/** Expressions whose last operand takes the `as` that belongs to the whole. */
const OPEN_ENDED = new Set(words("conditional_expression lambda boolean_operator not_operator named_expression"));

const VARIABLE_NAME = /^(?!_*\p{Lu})\p{XID_Continue}+$/u;

function childOfType(node: SyntaxNode | undefined, type: string): SyntaxNode | undefined {
  return node?.children.find((child) => child.type === type);
}

function bodyOf(context: Context, node: SyntaxNode | undefined): Statement[] {
  const block = childOfType(node, "block");
  return block ? lowerStatements(context, block.lines ? context.readBlock(block.lines) : block.children) : [];
}

function isAsync(context: Context, node: SyntaxNode): boolean {
  return context.code.startsWith("async", node.start);
}

/** It is made apart from the function's node, which it would otherwise keep alive. */
function bodyReader(context: Context, lines: Line[]): () => Statement[] {
  return () => lowerStatements(context, context.readBlock(lines));
}

function lowerFunction(context: Context, node: SyntaxNode, decorators: Expression[]): FunctionFacts {
  const [name = node] = node.children;
  const head = {
    start: node.start,
    end: node.end,
    name: nameOf(context, name),
    nameSpan: spanOf(name),
    decorators,
    parameters: lowerParameters(context, childOfType(node, "parameters")),
    isAsync: isAsync(context, node),
    isGenerator: false,
  };
  const block = childOfType(node, "block");
  // Only its facts tell whether a `yield` is the function's own.
  const definition: FunctionFacts =
    block?.lines && !context.code.slice(block.start, block.end).includes("yield")
      ? withDeferredBody(head, bodyReader(context, block.lines))
      : Object.assign(
          head,
          inFunction(context, () => bodyOf(context, node)),
        );
  const returns = childOfType(node, "type");
  if (returns) definition.returns = lowerExpression(context, returns);
  return definition;
}

function lowerClass(context: Context, node: SyntaxNode, decorators: Expression[]): ClassFacts {
  const [name = node] = node.children;
  return {
    start: node.start,
    end: node.end,
    name: nameOf(context, name),
    nameSpan: spanOf(name),
    decorators,
    bases: lowerArguments(context, childOfType(node, "argument_list")?.children ?? []),
    body: bodyOf(context, node),
  };
}

function lowerDefinition(context: Context, whole: SyntaxNode): Statement {
  const { start, end, children } = whole;
  const isDecorated = whole.type === "decorated_definition";
  const node = isDecorated ? (children.at(-1) ?? whole) : whole;
  const decorators = isDecorated ? children.slice(0, -1).map((child) => lowerChild(context, child, 0)) : [];
  const statement: StatementOf<"class" | "function"> =
    node.type === "class_definition"
      ? { kind: "class", start, end, definition: lowerClass(context, node, decorators) }
      : { kind: "function", start, end, definition: lowerFunction(context, node, decorators) };
  const typeParameters = childOfType(node, "type_parameter")?.children;
  if (typeParameters)
    statement.definition.typeParameters = typeParameters.map((one) => nameOf(context, declaredName(one)));
  return statement;
}

/** Takes `value as target` apart. */
function splitAlias(node: SyntaxNode): { value: SyntaxNode; target?: SyntaxNode } {
  const spine: SyntaxNode[] = [];
  let last: SyntaxNode | undefined = node;
  for (; last && OPEN_ENDED.has(last.type); last = last.children.at(-1)) spine.push(last);
  const [operand, target] = last?.type === "as_pattern" ? last.children : [];
  if (!operand) return { value: node };
  const value = spine.reduceRight(
    (inner, outer) => ({ ...outer, end: inner.end, children: outer.children.with(-1, inner) }),
    operand,
  );
  return { value, target };
}

function lowerHandler(context: Context, clause: SyntaxNode): Handler {
  const handler: Handler = { body: bodyOf(context, clause) };
  const types = clause.children.filter(({ type }) => type !== "block");
  const last = types.pop();
  if (!last) return handler;
  const { value, target } = splitAlias(last);
  const previous = types.at(-1);
  // `except A, b` binds a name in Python 2, and lists two types from 3.14. Classes start with a capital.
  const hasAs = previous !== undefined && context.code.slice(previous.end, last.start).trim() === "as";
  const bindsName = types.length === 1 && (hasAs || VARIABLE_NAME.test(dottedNameOf(context, last)));
  if (bindsName && !hasAs) handler.asList = lowerBareTuple(context, [...types, last], last.end);
  const name = bindsName ? last : (target?.children[0] ?? target);
  if (!bindsName) types.push(value);
  const [only] = types;
  handler.type = only && types.length === 1 ? lowerExpression(context, only) : lowerBareTuple(context, types, last.end);
  // Python 2 also binds attributes and tuples.
  if (name?.type === "identifier" && !dottedNameOf(context, name).includes(".")) handler.name = nameOf(context, name);
  return handler;
}

function lowerTry(context: Context, node: SyntaxNode): Statement {
  const { start, end, children } = node;
  const handlers = children
    .filter(({ type }) => type === "except_clause")
    .map((clause) => lowerHandler(context, clause));
  const final = childOfType(node, "finally_clause");
  if (handlers.length === 0 && !final) {
    const bodyEnd = children[0]?.end ?? end;
    const next = bodyEnd + Math.max(0, context.code.slice(bodyEnd).search(/\S/));
    reject(context, "expected 'except' or 'finally' block", { start: next, end: next });
  }
  const otherwise = bodyOf(context, childOfType(node, "else_clause"));
  return { kind: "try", start, end, body: bodyOf(context, node), handlers, otherwise, final: bodyOf(context, final) };
}

function lowerWith(context: Context, node: SyntaxNode): Statement {
  let nodes = node.children[0]?.children.flatMap((item) => item.children) ?? [];
  const [only] = nodes;
  if (nodes.length === 1 && only?.children[0] && (only.type === "parenthesized_expression" || only.type === "tuple"))
    nodes = only.children;
  const items = nodes.map(splitAlias).map(({ value, target }) => ({
    context: lowerExpression(context, value),
    ...(target && { target: lowerExpression(context, target) }),
  }));
  return {
    kind: "with",
    start: node.start,
    end: node.end,
    items,
    body: bodyOf(context, node),
    isAsync: isAsync(context, node),
  };
}

function lowerIf(context: Context, node: SyntaxNode): Statement[] {
  const branches = [node, ...node.children.filter(({ type }) => type === "elif_clause")].map((clause): Branch => ({
    start: clause.start,
    prelude: [],
    test: lowerChild(context, clause, 0),
    body: bodyOf(context, clause),
  }));
  return chainBranches(branches, bodyOf(context, childOfType(node, "else_clause")), node.end);
}

function lowerMatch(context: Context, node: SyntaxNode): Statement[] {
  const block = childOfType(node, "block");
  const subjects = node.children.filter((child) => child !== block);
  const value = lowerBareTuple(context, subjects, block?.start ?? node.end);
  const cases = block?.children.map((clause) => lowerCase(context, clause, bodyOf(context, clause))) ?? [];
  return [{ kind: "expression", start: node.start, end: value.end, value }, ...chainBranches(cases, [], node.end)];
}

function lowerLoop(context: Context, node: SyntaxNode): Statement {
  const { start, end } = node;
  const first = lowerChild(context, node, 0);
  const body = bodyOf(context, node);
  const otherwise = bodyOf(context, childOfType(node, "else_clause"));
  if (node.type === "while_statement") return { kind: "while", start, end, test: first, body, otherwise };
  return { kind: "for", start, end, target: first, iterable: lowerChild(context, node, 1), body, otherwise };
}

function lowerStatement(context: Context, node: SyntaxNode): Statement | Statement[] | undefined {
  switch (node.type) {
    case "function_definition":
    case "class_definition":
    case "decorated_definition":
      return lowerDefinition(context, node);
    case "if_statement":
      return lowerIf(context, node);
    case "match_statement":
      return lowerMatch(context, node);
    case "for_statement":
    case "while_statement":
      return lowerLoop(context, node);
    case "try_statement":
      return lowerTry(context, node);
    case "with_statement":
      return lowerWith(context, node);
    default:
      return lowerSimpleStatement(context, node);
  }
}

export function lowerStatements(context: Context, nodes: SyntaxNode[]): Statement[] {
  const statements: Statement[] = [];
  for (const node of nodes) {
    const lowered = lowerStatement(context, node);
    if (Array.isArray(lowered)) statements.push(...lowered);
    else if (lowered) statements.push(lowered);
  }
  // An array that has grown keeps room for more, and facts are kept for the whole run.
  return statements.slice();
}
