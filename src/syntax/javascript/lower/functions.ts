import type { ts } from "ts-morph";
import type { Expression, FunctionFacts, Parameter, Statement } from "../../../model/facts.js";
import { INTRINSIC } from "../../../model/javascript/facts.js";
import type { Span } from "../../../model/location.js";
import { bareFunction, callOf, lambda, literal, named, returning } from "./build.js";
import type { Lowering } from "./context.js";
import { declareBlock, hoistedVariables, namesIn } from "./declarations.js";
import { lowerBinding } from "./patterns.js";

/** Returning from an `async` function awaits what is returned, which runs a lazy query. */
export function lowerReturn(cx: Lowering, value: Expression, span: Span = value): Statement {
  if (!cx.activation.isAsync) return returning(value, span);
  return returning(
    callOf(INTRINSIC.promise, [{ kind: "await", value, start: value.start, end: value.end }], value),
    span,
  );
}

function lowerParameters(
  cx: Lowering,
  nodes: readonly ts.ParameterDeclaration[],
  parameters: Parameter[],
): Statement[] {
  const real = nodes.filter(({ name }) => !cx.ts.isIdentifier(name) || name.text !== "this");
  for (const { name } of real) for (const bound of namesIn(cx, name)) cx.declare(bound);
  return real.flatMap((node, position) => {
    const span = cx.span(node);
    const name = cx.ts.isIdentifier(node.name) ? cx.resolve(node.name.text) : `%argument#${position}`;
    parameters.push({ name, role: node.dotDotDotToken ? "rest" : "positional", ...span });
    return lowerBinding(cx, node.name, named(name, span), span, node.initializer);
  });
}

function lowerBody(cx: Lowering, body: ts.ConciseBody | undefined): Statement[] {
  if (!body) return [];
  if (!cx.ts.isBlock(body)) return [lowerReturn(cx, cx.expression(body))];
  for (const [name] of hoistedVariables(cx, body)) cx.declare(name);
  declareBlock(cx, body.statements);
  const statements = cx.statements(body.statements);
  const end = { start: body.end, end: body.end };
  return cx.activation.isAsync ? [...statements, lowerReturn(cx, literal(null, end))] : statements;
}

/** `adapt` may add to the body while the function's own names are in scope. */
export function lowerFunctionFacts(
  cx: Lowering,
  node: ts.FunctionLikeDeclaration,
  adapt = (body: Statement[]) => body,
): FunctionFacts {
  const span = cx.span(node);
  const isArrow = cx.ts.isArrowFunction(node);
  const isGenerator = node.asteriskToken !== undefined;
  const isAsync = !isGenerator && cx.hasModifier(node, cx.ts.SyntaxKind.AsyncKeyword);
  const parameters: Parameter[] = [];
  const body = cx.inFunction({ isAsync, thisName: isArrow ? cx.activation.thisName : undefined }, span, () => [
    ...lowerParameters(cx, node.parameters, parameters),
    ...adapt(lowerBody(cx, node.body)),
  ]);
  return {
    ...bareFunction(body, span),
    ...(node.name && { name: "text" in node.name ? node.name.text : "", nameSpan: cx.span(node.name) }),
    parameters,
    isGenerator,
    receiver: isArrow ? "inherited" : "own",
  };
}

export function lowerFunction(cx: Lowering, node: ts.FunctionLikeDeclaration): Expression {
  return lambda(lowerFunctionFacts(cx, node));
}
