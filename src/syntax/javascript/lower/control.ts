/** Loops and `switch`. */
import type { ts } from "ts-morph";
import type { Expression, Statement } from "../../../model/facts.js";
import type { Span } from "../../../model/location.js";
import { lowerBlock, once } from "./blocks.js";
import { assignment, branching, callOf, effect, isStrictly, literal, member, named } from "./build.js";
import type { Lowering } from "./context.js";
import { declareBlock, variablesIn } from "./declarations.js";
import { lowerAssignment, lowerBinding, lowerVariables } from "./patterns.js";

function declareLoopVariables(cx: Lowering, initializer: ts.ForInitializer | undefined): void {
  if (!initializer || !cx.ts.isVariableDeclarationList(initializer)) return;
  for (const [name, kind] of variablesIn(cx, initializer)) if (kind !== "var") cx.declare(name);
}

function lowerForEach(cx: Lowering, node: ts.ForInOrOfStatement, span: Span): Statement {
  const { ts: syntax } = cx;
  const source = cx.expression(node.expression);
  const iterable = syntax.isForInStatement(node)
    ? callOf(member(named("Object", source), "keys", source), [source], source)
    : source;
  const { initializer } = node;
  declareLoopVariables(cx, initializer);
  const at = cx.span(initializer);
  const target = cx.temporary(at);
  const binding = syntax.isVariableDeclarationList(initializer)
    ? initializer.declarations.flatMap(({ name }) => lowerBinding(cx, name, target, at))
    : [effect(lowerAssignment(cx, initializer, target, at))];
  return {
    kind: "for",
    target,
    iterable,
    body: [...binding, ...lowerBlock(cx, node.statement)],
    otherwise: [],
    ...span,
  };
}

function lowerFor(
  cx: Lowering,
  { initializer, condition, incrementor, statement }: ts.ForStatement,
  span: Span,
): Statement[] {
  declareLoopVariables(cx, initializer);
  const evaluated = (node: ts.Expression | undefined): Statement[] => (node ? [effect(cx.expression(node))] : []);
  const start =
    initializer && cx.ts.isVariableDeclarationList(initializer)
      ? lowerVariables(cx, initializer, span)
      : evaluated(initializer);
  const test = condition ? cx.expression(condition) : literal(true, span);
  return [
    ...start,
    { kind: "while", test, body: [...lowerBlock(cx, statement), ...evaluated(incrementor)], otherwise: [], ...span },
  ];
}

export function lowerLoop(cx: Lowering, node: ts.IterationStatement, span: Span): Statement[] {
  const { ts: syntax } = cx;
  if (syntax.isForOfStatement(node) || syntax.isForInStatement(node)) return [lowerForEach(cx, node, span)];
  if (syntax.isForStatement(node)) return lowerFor(cx, node, span);
  const body = lowerBlock(cx, node.statement);
  if (syntax.isWhileStatement(node))
    return [{ kind: "while", test: cx.expression(node.expression), body, otherwise: [], ...span }];
  return [once(cx, syntax.isDoStatement(node) ? [...body, effect(cx.expression(node.expression))] : body, span)];
}

/** A case that falls through into more code ends there instead. */
export function lowerSwitch(cx: Lowering, node: ts.SwitchStatement, span: Span): Statement[] {
  const subject = cx.temporary(span);
  const start = assignment(subject, cx.expression(node.expression), span);
  const { clauses } = node.caseBlock;
  for (const { statements } of clauses) declareBlock(cx, statements);

  const cases: Statement[] = [];
  let fallback: Statement[] = [];
  let test: Expression | undefined;
  let isDefault = false;
  for (const clause of clauses) {
    const at = cx.span(clause);
    if (cx.ts.isCaseClause(clause)) {
      const matches = isStrictly(subject, cx.expression(clause.expression), at);
      test = test ? { kind: "logical", operator: "or", left: test, right: matches, ...at } : matches;
    } else {
      isDefault = true;
    }
    if (clause.statements.length === 0) continue;
    const body = cx.statements(clause.statements);
    if (isDefault) fallback = body;
    else if (test) cases.push(branching(test, [...body, { kind: "break", ...at }], [], at));
    [test, isDefault] = [undefined, false];
  }
  return [start, once(cx, [...cases, ...fallback], span)];
}
