/** A file's imports and exports, and its body. */
import type * as ES from "oxc-parser";
import {
  DEFAULT_LOCAL,
  WHOLE_MODULE,
  type DeclarationKind,
  type Export,
  type ImportBinding,
  type JavaScriptFacts,
  type StaticImport,
} from "../../../model/javascript/facts.js";
import { spanOf, type Span } from "../../../model/location.js";
import type { Lowering } from "./context.js";
import { declaredBy, hoistedVariables, unexported } from "./declarations.js";
import { nameOf, stringIn } from "./keys.js";

const COMMENT = /\/\*[^]*?\*\/|\/\/.*/g;

function staticImport(
  cx: Lowering,
  { start, end }: Span,
  from: ES.Node | null,
  form: StaticImport["form"],
  typeOnly: boolean,
  bindings: ImportBinding[],
): StaticImport | undefined {
  const found = cx.noteSpecifier(stringIn(from), form === "importEquals" ? "require" : "import", typeOnly);
  return found && { specifier: found.specifier, specifierSpan: spanOf(found), form, typeOnly, bindings, start, end };
}

function bindingOf(
  cx: Lowering,
  { start, end }: Span,
  imported: string,
  name: string,
  typeOnly: boolean,
): ImportBinding {
  const binding: ImportBinding = { imported, local: cx.declare(name), typeOnly, usage: "none", start, end };
  cx.importBindings.set(name, binding);
  return binding;
}

function lowerImport(cx: Lowering, node: ES.ImportDeclaration): StaticImport | undefined {
  const typeOnly = node.importKind === "type";
  const bindings = node.specifiers.map((each) =>
    each.type === "ImportSpecifier"
      ? bindingOf(cx, each, nameOf(each.imported), each.local.name, typeOnly || each.importKind === "type")
      : bindingOf(
          cx,
          each,
          each.type === "ImportDefaultSpecifier" ? "default" : WHOLE_MODULE,
          each.local.name,
          typeOnly,
        ),
  );
  // `import {} from "x"` has the same tree.
  const isBare =
    bindings.length === 0 && !cx.text.slice(node.start, node.source.start).replace(COMMENT, "").includes("{");
  const lowered = staticImport(cx, node, node.source, isBare ? "bare" : "import", typeOnly, bindings);
  if (node.phase) cx.mayBeUnstandard = true;
  return lowered && node.phase === "defer" ? { ...lowered, isDeferred: true } : lowered;
}

function importOf(cx: Lowering, statement: ES.Statement): StaticImport | undefined {
  const node = unexported(statement);
  if (node.type === "ImportDeclaration") return lowerImport(cx, node);
  if (node.type === "TSImportEqualsDeclaration" && node.moduleReference.type === "TSExternalModuleReference") {
    const typeOnly = node.importKind === "type";
    const bindings = [bindingOf(cx, node.id, WHOLE_MODULE, node.id.name, typeOnly)];
    return staticImport(cx, statement, node.moduleReference.expression, "importEquals", typeOnly, bindings);
  }
  if (node.type !== "ExportNamedDeclaration" && node.type !== "ExportAllDeclaration") return undefined;
  const typeOnly = node.exportKind === "type";
  if (node.type === "ExportNamedDeclaration") {
    const bindings = node.specifiers.map(({ local, exportKind, start, end }): ImportBinding => {
      return { imported: nameOf(local), typeOnly: typeOnly || exportKind === "type", usage: "export", start, end };
    });
    return staticImport(cx, node, node.source, "export", typeOnly, bindings);
  }
  if (!node.exported) return staticImport(cx, node, node.source, "exportAll", typeOnly, []);
  const span = { start: cx.text.indexOf("*", node.start), end: node.exported.end };
  const binding: ImportBinding = { imported: WHOLE_MODULE, typeOnly, usage: "value", ...span };
  return staticImport(cx, node, node.source, "export", typeOnly, [binding]);
}

function exportsOf(cx: Lowering, node: ES.Statement): Export[] {
  if (node.type === "ExportDefaultDeclaration") {
    const isOverload = node.declaration.type === "TSDeclareFunction";
    return isOverload ? [] : [{ name: "default", local: declaredBy(node)[0]?.[0] ?? DEFAULT_LOCAL, typeOnly: false }];
  }
  if (node.type !== "ExportNamedDeclaration" && node.type !== "ExportAllDeclaration") return [];
  const specifier = stringIn(node.source)?.text;
  const isType = node.exportKind === "type";
  if (node.type === "ExportAllDeclaration") {
    if (!node.exported || specifier === undefined) return [];
    return [{ name: nameOf(node.exported), specifier, imported: WHOLE_MODULE, typeOnly: isType }];
  }
  if (node.declaration) return declaredBy(node).map(([local]) => ({ name: local, local, typeOnly: false }));
  return node.specifiers.map((each) => {
    const [name, source, typeOnly] = [nameOf(each.exported), nameOf(each.local), isType || each.exportKind === "type"];
    if (specifier !== undefined) return { name, specifier, imported: source, typeOnly };
    if (!typeOnly) cx.read(source, each, "export");
    return { name, local: source, typeOnly };
  });
}

function declarationsOf(cx: Lowering, statements: readonly ES.Statement[]): Map<string, DeclarationKind> {
  const kinds = new Map<string, DeclarationKind>();
  const declare = (name: string, kind: DeclarationKind): void => {
    if ((kinds.get(name) ?? "type") === "type") kinds.set(name, kind);
    if (kind !== "type") cx.declare(name);
  };
  if (statements.map(unexported).some((node) => node.type === "FunctionDeclaration" && !node.id))
    kinds.set(DEFAULT_LOCAL, "function");
  for (const node of statements) for (const [name, kind] of declaredBy(node)) declare(name, kind);
  for (const name of hoistedVariables(cx.program.body)) declare(name, "var");
  return kinds;
}

/** `export =` or `import x = require(…)`. */
function isCommonJsForm(statement: ES.Statement): boolean {
  const node = unexported(statement);
  if (node.type === "TSImportEqualsDeclaration") return node.moduleReference.type === "TSExternalModuleReference";
  return node.type === "TSExportAssignment";
}

export function lowerModule(cx: Lowering, statements: readonly ES.Statement[] = cx.program.body): JavaScriptFacts {
  const imports = statements.map((node) => importOf(cx, node)).filter((each) => each !== undefined);
  const declarations = [...declarationsOf(cx, statements)];
  const body = cx.statements(statements);
  const exports = statements.flatMap((node) => exportsOf(cx, node));
  const specifiers = cx.specifiers.sort((a, b) => a.start - b.start);
  const isCommonJs = statements.some(isCommonJsForm);
  const isModule = isCommonJs || cx.readsImportMeta || statements.some(({ type }) => /^(Import|Export)/.test(type));
  const hasEsmSyntax = !isCommonJs && (isModule || cx.awaitsAtTopLevel);
  return { body, comments: [], specifiers, imports, exports, declarations, isModule, hasEsmSyntax };
}
