/** Shorthands for facts. Each copies the two offsets of a span, which is often a node that must not be kept. */
import type { Expression, ExpressionOf, FunctionFacts, Primitive, Statement } from "../../../model/facts.js";
import type { Span } from "../../../model/location.js";

export function literal(value: Primitive, { start, end }: Span): Expression {
  return { kind: "constant", value, start, end };
}

export function named(name: string, { start, end }: Span): Expression {
  return { kind: "name", name, start, end };
}

export function member(object: Expression, name: string, { start, end }: Span): Expression {
  return { kind: "attribute", object, name, start, end };
}

export function opaque(parts: Expression[], { start, end }: Span): Expression {
  return { kind: "opaque", parts, start, end };
}

export function callOf(callee: Expression | string, values: Expression[], { start, end }: Span): ExpressionOf<"call"> {
  const args = values.map((value) =>
    value.kind === "spread"
      ? { value: value.value, spread: "items" as const, start: value.start, end: value.end }
      : { value, start: value.start, end: value.end },
  );
  return {
    kind: "call",
    callee: typeof callee === "string" ? named(callee, { start, end }) : callee,
    args,
    start,
    end,
  };
}

export function sequence(type: "list" | "tuple", items: Expression[], { start, end }: Span): Expression {
  return { kind: "sequence", type, items, start, end };
}

export function spread(value: Expression, { start, end }: Span): Expression {
  return { kind: "spread", value, start, end };
}

export function logical(operator: "and" | "or" | "??", left: Expression, right: Expression, span: Span): Expression {
  return { kind: "logical", operator, left, right, start: span.start, end: span.end };
}

export function isStrictly(left: Expression, right: Expression, { start, end }: Span): Expression {
  return { kind: "binary", operator: "===", left, right, start, end };
}

export function branching(test: Expression, consequent: Statement[], alternate: Statement[], span: Span): Statement {
  return { kind: "if", test, consequent, alternate, start: span.start, end: span.end };
}

export function assignment(target: Expression, value: Expression, { start, end }: Span): Statement {
  return { kind: "assign", targets: [target], value, start, end };
}

export function effect(value: Expression, { start, end }: Span = value): Statement {
  return { kind: "expression", value, start, end };
}

/** A function without parameters that shares its surroundings' `this`. Other functions override parts of it. */
export function bareFunction(body: Statement[], { start, end }: Span): FunctionFacts {
  return {
    name: "",
    nameSpan: { start, end: start },
    decorators: [],
    parameters: [],
    body,
    isAsync: false,
    isGenerator: false,
    receiver: "inherited",
    start,
    end,
  };
}

export function lambda(definition: FunctionFacts, { start, end }: Span = definition): Expression {
  return { kind: "lambda", definition, start, end };
}

export function returning(value: Expression, { start, end }: Span = value): Statement {
  return { kind: "return", value, start, end };
}
