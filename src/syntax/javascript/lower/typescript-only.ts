/** The statements that TypeScript compiles to code of its own. */
import type * as ES from "oxc-parser";
import type { Expression, Statement } from "../../../model/facts.js";
import { INTRINSIC } from "../../../model/javascript/facts.js";
import type { Span } from "../../../model/location.js";
import { assignment, callOf, literal, member, named, opaque } from "./build.js";
import type { Lowering } from "./context.js";
import { declareBlock, declaredBy } from "./declarations.js";
import { lowerEntityName, lowerKey } from "./keys.js";

function lowerEnum(cx: Lowering, node: ES.TSEnumDeclaration, span: Span): Statement {
  let next: number | undefined = 0;
  const parts = node.body.members.flatMap(({ id, initializer }) => {
    const value: Expression = initializer
      ? cx.expression(initializer)
      : next === undefined
        ? opaque([], span)
        : literal(next, span);
    next = value.kind === "constant" && typeof value.value === "number" ? value.value + 1 : undefined;
    return [lowerKey(cx, { key: id, computed: id.type === "TemplateLiteral" }), value];
  });
  return assignment(named(cx.resolve(node.id.name), node.id), callOf(INTRINSIC.object, parts, span), span);
}

function lowerNamespace(
  cx: Lowering,
  { id, body }: ES.TSModuleDeclaration | ES.TSGlobalDeclaration,
  span: Span,
): Statement[] {
  if (!body || id.type !== "Identifier") return [];
  const target = named(cx.resolve(id.name), id);
  // A namespace may add to a class, a function or an earlier namespace of the same name.
  const merges = cx.program.body.some(
    (other) =>
      other.end <= span.start && declaredBy(other).some(([known, kind]) => known === id.name && kind !== "type"),
  );
  return cx.inBlock(() => {
    declareBlock(cx, body.body);
    const exported = body.body
      .filter(({ type }) => type === "ExportNamedDeclaration")
      .flatMap(declaredBy)
      .filter(([, kind]) => kind !== "type");
    return [
      ...(merges ? [] : [assignment(target, callOf(INTRINSIC.object, [], span), span)]),
      ...cx.statements(body.body),
      ...exported.map(([local]) => assignment(member(target, local, span), cx.read(local, span), span)),
    ];
  });
}

export function lowerTypeScriptStatement(cx: Lowering, node: ES.Statement, span: Span): Statement[] {
  if (node.type === "TSEnumDeclaration") return node.declare ? [] : [lowerEnum(cx, node, span)];
  if (node.type === "TSModuleDeclaration")
    return declaredBy(node)[0]?.[1] === "enum" ? lowerNamespace(cx, node, span) : [];
  if (node.type === "TSExportAssignment")
    return [assignment(member(named("module", span), "exports", span), cx.expression(node.expression), span)];
  if (node.type === "TSImportEqualsDeclaration" && node.moduleReference.type !== "TSExternalModuleReference") {
    const value = lowerEntityName(cx, node.moduleReference, "export");
    return [assignment(named(cx.resolve(node.id.name), span), value, span)];
  }
  return [];
}
