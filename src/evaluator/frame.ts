import type { Expression } from "../model/facts.js";
import type { Step } from "../model/finding.js";
import { spanOf, type Span } from "../model/location.js";
import type { FunctionValue, Scope, Value } from "../model/values.js";

/** What a frame is doing to the expression that it is at, where the expression alone does not say. */
export type Verb =
  "iterating over" | "testing" | "formatting" | "entering" | "applying" | "defining" | "importing" | "awaiting";

/** One activation: a module's body (with the class bodies in it) or a call. */
export interface Frame {
  /** The running code demands an error that a query made right here raises for a bad value, before it is sent. */
  expectsRejection?: boolean;
  readonly file: string;
  /** Changes for the length of a class body or a comprehension. */
  scope: Scope;
  readonly callee?: FunctionValue;
  /** The first argument. */
  readonly receiver?: Value;
  readonly returns: Value[];
  onYield?: (value: Value) => void;
  hasAwaited?: boolean;
  statement?: Span;
  at?: Expression;
  verb?: Verb;
  /** The last step made of it. All that happens during one call shares that call's step. */
  described?: { at: Expression; verb: Verb | undefined; step: Step };
}

/** Every frame has every field from the start, since V8 reads objects of one shape much faster. */
export function newFrame(
  file: string,
  scope: Scope,
  callee?: FunctionValue,
  receiver?: Value,
  onYield?: Frame["onYield"],
): Frame {
  return {
    file,
    scope,
    callee,
    receiver,
    returns: [],
    onYield,
    expectsRejection: false,
    hasAwaited: false,
    statement: undefined,
    at: undefined,
    verb: undefined,
    described: undefined,
  };
}

/** A place to point at that is no expression of its own, such as a class's name or an imported name. */
export function namedPlace(name: string, span: Span): Expression {
  return { kind: "name", name, start: span.start, end: span.end };
}

const MAX_LINKS = 6;

/** A short rendering for messages: `Product.objects.filter(…).count()`. */
export function describe(expression: Expression, links = MAX_LINKS): string {
  if (links < 0) return "…";
  switch (expression.kind) {
    case "name":
      // The JavaScript front end numbers names that hide others, and marks its own with `%`.
      return expression.name.replace(/#\d+$|^%/, "");
    case "attribute":
      return `${describe(expression.object, links - 1)}.${expression.name}`;
    case "call":
      return `${expression.isNew ? "new " : ""}${describe(expression.callee, links)}(${expression.args.length > 0 ? "…" : ""})`;
    case "index":
      return `${describe(expression.object, links - 1)}[…]`;
    case "await":
    case "spread":
      return describe(expression.value, links);
    case "binary":
      return `${describe(expression.left, links - 1)} ${expression.operator} ${describe(expression.right, links - 1)}`;
    default:
      return "…";
  }
}

export function stepsOf(frames: readonly Frame[]): Step[] {
  const steps: Step[] = [];
  for (const frame of frames) {
    const { file, at, verb } = frame;
    if (!at) continue;
    if (frame.described?.at !== at || frame.described.verb !== verb) {
      const label = verb ? `${verb} ${describe(at)}` : describe(at);
      frame.described = { at, verb, step: { file, span: spanOf(at), label } };
    }
    steps.push(frame.described.step);
  }
  // A grown array keeps room for more, and most traces are kept.
  return steps.slice();
}
