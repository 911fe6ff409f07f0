/** A file's imports and exports, and its body. */
import type { ts } from "ts-morph";
import {
  DEFAULT_LOCAL,
  WHOLE_MODULE,
  type DeclarationKind,
  type Export,
  type ImportBinding,
  type JavaScriptFacts,
  type StaticImport,
} from "../../../model/javascript/facts.js";
import { spanOf } from "../../../model/location.js";
import type { Lowering } from "./context.js";
import { declaredBy, hoistedVariables } from "./declarations.js";

function staticImport(
  cx: Lowering,
  node: ts.Node,
  from: ts.Node | undefined,
  details: Pick<StaticImport, "form" | "typeOnly" | "bindings" | "isDeferred">,
): StaticImport[] {
  const found = cx.noteSpecifier(from, details.form === "importEquals" ? "require" : "import", details.typeOnly);
  return found ? [{ specifier: found.specifier, specifierSpan: spanOf(found), ...details, ...cx.span(node) }] : [];
}

function bindingOf(
  cx: Lowering,
  node: ts.Node,
  imported: string,
  name: ts.Identifier,
  typeOnly: boolean,
): ImportBinding {
  const binding: ImportBinding = { imported, local: cx.declare(name.text), typeOnly, usage: "none", ...cx.span(node) };
  cx.importBindings.set(name.text, binding);
  return binding;
}

function importsOf(cx: Lowering, node: ts.Statement): StaticImport[] {
  const { ts: syntax } = cx;
  if (syntax.isImportEqualsDeclaration(node) && syntax.isExternalModuleReference(node.moduleReference)) {
    const bindings = [bindingOf(cx, node.name, WHOLE_MODULE, node.name, node.isTypeOnly)];
    return staticImport(cx, node, node.moduleReference.expression, {
      form: "importEquals",
      typeOnly: node.isTypeOnly,
      bindings,
    });
  }
  if (syntax.isExportDeclaration(node)) {
    const { exportClause: clause, isTypeOnly: typeOnly } = node;
    const elements = clause && syntax.isNamedExports(clause) ? clause.elements : [];
    const bindings = elements.map((element): ImportBinding => {
      const imported = (element.propertyName ?? element.name).text;
      return { imported, typeOnly: typeOnly || element.isTypeOnly, usage: "export", ...cx.span(element) };
    });
    if (clause && syntax.isNamespaceExport(clause))
      bindings.push({ imported: WHOLE_MODULE, typeOnly, usage: "value", ...cx.span(clause) });
    return staticImport(cx, node, node.moduleSpecifier, { form: clause ? "export" : "exportAll", typeOnly, bindings });
  }
  if (!syntax.isImportDeclaration(node)) return [];
  const { importClause: clause } = node;
  const typeOnly = clause?.phaseModifier === syntax.SyntaxKind.TypeKeyword;
  const bindings = clause?.name ? [bindingOf(cx, clause.name, "default", clause.name, typeOnly)] : [];
  const others = clause?.namedBindings;
  if (others && syntax.isNamespaceImport(others))
    bindings.push(bindingOf(cx, others, WHOLE_MODULE, others.name, typeOnly));
  for (const element of others && syntax.isNamedImports(others) ? others.elements : []) {
    bindings.push(
      bindingOf(cx, element, (element.propertyName ?? element.name).text, element.name, typeOnly || element.isTypeOnly),
    );
  }
  const phase = clause?.phaseModifier === syntax.SyntaxKind.DeferKeyword && { isDeferred: true as const };
  const details = { form: clause ? ("import" as const) : ("bare" as const), typeOnly, bindings, ...phase };
  return staticImport(cx, node, node.moduleSpecifier, details);
}

function exportsOf(cx: Lowering, node: ts.Statement): Export[] {
  const { ts: syntax } = cx;
  if (syntax.isExportAssignment(node))
    return node.isExportEquals ? [] : [{ name: "default", local: DEFAULT_LOCAL, typeOnly: false }];
  if (syntax.isExportDeclaration(node)) {
    const { exportClause: clause, moduleSpecifier: from } = node;
    const specifier = from && syntax.isStringLiteralLike(from) ? from.text : undefined;
    if (!clause) return [];
    if (syntax.isNamespaceExport(clause)) {
      return specifier === undefined
        ? []
        : [{ name: clause.name.text, specifier, imported: WHOLE_MODULE, typeOnly: node.isTypeOnly }];
    }
    return clause.elements.map((element) => {
      const [name, source, typeOnly] = [
        element.name.text,
        (element.propertyName ?? element.name).text,
        node.isTypeOnly || element.isTypeOnly,
      ];
      if (specifier !== undefined) return { name, specifier, imported: source, typeOnly };
      if (!typeOnly) cx.read(source, cx.span(element), "export");
      return { name, local: source, typeOnly };
    });
  }
  if (!cx.hasModifier(node, syntax.SyntaxKind.ExportKeyword)) return [];
  const locals = declaredBy(cx, node).map(([local]) => local);
  if (!cx.hasModifier(node, syntax.SyntaxKind.DefaultKeyword))
    return locals.map((local) => ({ name: local, local, typeOnly: false }));
  const isOverload = syntax.isFunctionDeclaration(node) && !node.body;
  return isOverload ? [] : [{ name: "default", local: locals[0] ?? DEFAULT_LOCAL, typeOnly: false }];
}

function declarationsOf(cx: Lowering, statements: readonly ts.Statement[]): Map<string, DeclarationKind> {
  const { ts: syntax, source } = cx;
  const kinds = new Map<string, DeclarationKind>();
  const anonymous = statements.find((node) => syntax.isFunctionDeclaration(node) && !node.name);
  if (anonymous) kinds.set(DEFAULT_LOCAL, "function");
  for (const [name, kind] of [...statements.flatMap((node) => declaredBy(cx, node)), ...hoistedVariables(cx, source)]) {
    if ((kinds.get(name) ?? "type") === "type") kinds.set(name, kind);
    if (kind !== "type") cx.declare(name);
  }
  return kinds;
}

export function lowerModule(cx: Lowering, statements: readonly ts.Statement[] = cx.source.statements): JavaScriptFacts {
  const { source } = cx;
  const imports = statements.flatMap((node) => importsOf(cx, node));
  const declarations = [...declarationsOf(cx, statements)];
  const body = cx.statements(statements);
  const exports = statements.flatMap((node) => exportsOf(cx, node));
  const specifiers = cx.specifiers.sort((a, b) => a.start - b.start);
  return { body, comments: [], specifiers, imports, exports, declarations, isModule: cx.ts.isExternalModule(source) };
}
