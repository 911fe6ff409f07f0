import type { ts } from "ts-morph";
import type { Expression, Statement } from "../../../model/facts.js";
import type { Span } from "../../../model/location.js";
import { literal } from "./build.js";
import type { Lowering } from "./context.js";
import { declareBlock } from "./declarations.js";

export function lowerBlock(cx: Lowering, node: ts.Statement | undefined): Statement[] {
  if (!node) return [];
  const nodes = cx.ts.isBlock(node) ? node.statements : [node];
  return cx.inBlock(() => {
    declareBlock(cx, nodes);
    return cx.statements(nodes);
  });
}

/** A block that `break` can leave. */
export function once(cx: Lowering, body: Statement[], span: Span): Statement {
  const iterable: Expression = { kind: "sequence", type: "tuple", items: [literal(null, span)], ...span };
  return { kind: "for", target: cx.temporary(span), iterable, body, otherwise: [], ...span };
}
