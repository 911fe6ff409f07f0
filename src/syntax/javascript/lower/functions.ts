import type * as ES from "oxc-parser";
import type { Expression, FunctionFacts, Parameter, Statement } from "../../../model/facts.js";
import { INTRINSIC } from "../../../model/javascript/facts.js";
import { spanOf, type Span } from "../../../model/location.js";
import { keepBody, setOrdinal, type FunctionHead } from "./bodies.js";
import { callOf, literal, named, returning } from "./build.js";
import type { Lowering } from "./context.js";
import { declareBlock, hoistedVariables, namesIn } from "./declarations.js";
import { nameOf, type Keyed } from "./keys.js";
import { boundBy, lowerBinding } from "./patterns.js";
import { keySpan, withDecorators } from "./places.js";

type AnyFunction = ES.Function | ES.ArrowFunctionExpression;

/** Returning from an `async` function awaits what is returned, which runs a lazy query. */
export function lowerReturn(cx: Lowering, value: Expression, span: Span = value): Statement {
  if (!cx.activation.isAsync) return returning(value, span);
  return returning(
    callOf(INTRINSIC.promise, [{ kind: "await", value, start: value.start, end: value.end }], value),
    span,
  );
}

function lowerParameters(cx: Lowering, nodes: readonly ES.ParamPattern[], out: Statement[]): Parameter[] {
  const real = nodes[0]?.type === "Identifier" && nodes[0].name === "this" ? nodes.slice(1) : nodes;
  for (const node of real) for (const bound of namesIn(node)) cx.declare(bound);
  return real.map((node, position) => {
    const span = withDecorators(node);
    const binding = boundBy(node);
    const name = binding.type === "Identifier" ? cx.resolve(binding.name) : `%argument#${position}`;
    lowerBinding(cx, node, named(name, span), span, out);
    return { name, role: node.type === "RestElement" ? "rest" : "positional", start: span.start, end: span.end };
  });
}

function lowerBody(cx: Lowering, body: AnyFunction["body"]): Statement[] {
  if (!body) return [];
  if (body.type !== "BlockStatement") return [lowerReturn(cx, cx.expression(body))];
  for (const name of hoistedVariables(body.body)) cx.declare(name);
  declareBlock(cx, body.body);
  const statements = cx.statements(body.body);
  if (cx.activation.isAsync) statements.push(lowerReturn(cx, literal(null, { start: body.end, end: body.end })));
  return statements;
}

/** `adapt` may add to the body while the function's own names are in scope. */
export function lowerFunction(
  cx: Lowering,
  node: AnyFunction,
  span: Span,
  adapt?: (body: Statement[]) => Statement[],
): FunctionFacts {
  const { start, end } = span;
  const isArrow = node.type === "ArrowFunctionExpression";
  let parameters: Parameter[] = [];
  const lower = (): Statement[] => {
    const bindings: Statement[] = [];
    parameters = lowerParameters(cx, node.params, bindings);
    const own = lowerBody(cx, node.body);
    return bindings.concat(adapt ? adapt(own) : own);
  };
  const thisName = isArrow ? cx.activation.thisName : undefined;
  const { body, ordinal } = cx.inWrittenFunction(span, () =>
    cx.inFunction(node.async && !node.generator, thisName, span, lower),
  );
  const head: FunctionHead = {
    name: node.id?.name ?? "",
    nameSpan: node.id ? spanOf(node.id) : { start, end: start },
    decorators: [],
    parameters,
    isAsync: false,
    isGenerator: node.generator,
    receiver: isArrow ? "inherited" : "own",
    start,
    end,
  };
  if (ordinal !== undefined) setOrdinal(head, ordinal);
  return cx.functionDepth === 0 ? cx.finishOuterFunction(head, body) : keepBody(head, body);
}

/** Of a class or an object. */
export function lowerMethod(cx: Lowering, method: Keyed & Span & { value: ES.Function }): FunctionFacts {
  const definition = lowerFunction(cx, method.value, method);
  definition.name = method.computed ? "" : nameOf(method.key);
  definition.nameSpan = spanOf(keySpan(cx.text, method));
  return definition;
}
