/** The statements that TypeScript compiles to code of its own. */
import type { ts } from "ts-morph";
import type { Expression, Statement } from "../../../model/facts.js";
import { INTRINSIC } from "../../../model/javascript/facts.js";
import type { Span } from "../../../model/location.js";
import { assignment, callOf, literal, member, named, opaque } from "./build.js";
import type { Lowering } from "./context.js";
import { declareBlock, declaredBy } from "./declarations.js";
import { lowerEntityName, lowerKey } from "./keys.js";

function lowerEnum(cx: Lowering, node: ts.EnumDeclaration, span: Span): Statement {
  let next: number | undefined = 0;
  const parts = node.members.flatMap(({ name, initializer }) => {
    const value: Expression = initializer
      ? cx.expression(initializer)
      : next === undefined
        ? opaque([], span)
        : literal(next, span);
    next = value.kind === "constant" && typeof value.value === "number" ? value.value + 1 : undefined;
    return [lowerKey(cx, name), value];
  });
  return assignment(named(cx.resolve(node.name.text), cx.span(node.name)), callOf(INTRINSIC.object, parts, span), span);
}

function lowerNamespace(cx: Lowering, { name, body }: ts.ModuleDeclaration, span: Span): Statement[] {
  if (!body || !cx.ts.isModuleBlock(body)) return [];
  const target = named(cx.resolve(name.text), cx.span(name));
  // A namespace may add to a class, a function or an earlier namespace of the same name.
  const merges = cx.source.statements.some(
    (other) =>
      other.end <= span.start && declaredBy(cx, other).some(([known, kind]) => known === name.text && kind !== "type"),
  );
  return cx.inBlock(() => {
    declareBlock(cx, body.statements);
    const exported = body.statements
      .filter((statement) => cx.hasModifier(statement, cx.ts.SyntaxKind.ExportKeyword))
      .flatMap((statement) => declaredBy(cx, statement))
      .filter(([, kind]) => kind !== "type");
    return [
      ...(merges ? [] : [assignment(target, callOf(INTRINSIC.object, [], span), span)]),
      ...cx.statements(body.statements),
      ...exported.map(([local]) => assignment(member(target, local, span), cx.read(local, span), span)),
    ];
  });
}

export function lowerTypeScriptStatement(cx: Lowering, node: ts.Statement, span: Span): Statement[] {
  const { ts: syntax } = cx;
  if (syntax.isEnumDeclaration(node)) return [lowerEnum(cx, node, span)];
  if (syntax.isModuleDeclaration(node))
    return declaredBy(cx, node)[0]?.[1] === "enum" ? lowerNamespace(cx, node, span) : [];
  if (syntax.isExportAssignment(node))
    return [assignment(member(named("module", span), "exports", span), cx.expression(node.expression), span)];
  if (syntax.isImportEqualsDeclaration(node) && !syntax.isExternalModuleReference(node.moduleReference)) {
    const value = lowerEntityName(cx, node.moduleReference, "export");
    return [assignment(named(cx.resolve(node.name.text), span), value, span)];
  }
  return [];
}
