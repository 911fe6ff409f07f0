import type * as ES from "oxc-parser";
import type { Statement } from "../../../model/facts.js";
import type { Span } from "../../../model/location.js";
import { literal, sequence } from "./build.js";
import type { Lowering } from "./context.js";
import { declareBlock } from "./declarations.js";

export function lowerBlock(cx: Lowering, node: ES.Statement | ES.StaticBlock | null): Statement[] {
  if (!node) return [];
  const nodes = node.type === "BlockStatement" || node.type === "StaticBlock" ? node.body : [node];
  return cx.inBlock(() => {
    declareBlock(cx, nodes);
    return cx.statements(nodes);
  });
}

/** A block that `break` can leave. */
export function once(cx: Lowering, body: Statement[], span: Span): Statement {
  const { start, end } = span;
  const iterable = sequence("tuple", [literal(null, span)], span);
  return { kind: "for", target: cx.temporary(span), iterable, body, otherwise: [], start, end };
}
