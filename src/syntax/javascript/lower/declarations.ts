/** Which names a block or a function declares, known before any of its code is lowered. */
import type { ts } from "ts-morph";
import type { DeclarationKind } from "../../../model/javascript/facts.js";
import type { Lowering } from "./context.js";

export type Declaration = [name: string, kind: DeclarationKind];

export function namesIn(cx: Lowering, binding: ts.BindingName): string[] {
  if (cx.ts.isIdentifier(binding)) return [binding.text];
  return binding.elements.flatMap((element) => (cx.ts.isBindingElement(element) ? namesIn(cx, element.name) : []));
}

export function variablesIn(cx: Lowering, list: ts.VariableDeclarationList): Declaration[] {
  const kind = list.flags & cx.ts.NodeFlags.BlockScoped ? "lexical" : "var";
  return list.declarations.flatMap(({ name }) => namesIn(cx, name)).map((name) => [name, kind]);
}

function isOnlyTypes(cx: Lowering, body: ts.ModuleDeclaration["body"]): boolean {
  if (body && cx.ts.isModuleDeclaration(body)) return isOnlyTypes(cx, body.body);
  if (!body || !cx.ts.isModuleBlock(body)) return true;
  return body.statements.every((statement) => declaredBy(cx, statement)[0]?.[1] === "type");
}

export function declaredBy(cx: Lowering, statement: ts.Statement): Declaration[] {
  const { ts: syntax } = cx;
  const isAmbient = cx.hasModifier(statement, syntax.SyntaxKind.DeclareKeyword);
  const one = (name: ts.Node | undefined, kind: DeclarationKind): Declaration[] =>
    name && syntax.isIdentifier(name) ? [[name.text, isAmbient && kind !== "constEnum" ? "type" : kind]] : [];

  if (syntax.isVariableStatement(statement)) return isAmbient ? [] : variablesIn(cx, statement.declarationList);
  if (syntax.isFunctionDeclaration(statement)) return statement.body ? one(statement.name, "function") : [];
  if (syntax.isClassDeclaration(statement)) return one(statement.name, "class");
  if (syntax.isInterfaceDeclaration(statement) || syntax.isTypeAliasDeclaration(statement))
    return one(statement.name, "type");
  if (syntax.isImportEqualsDeclaration(statement))
    return one(statement.name, statement.isTypeOnly ? "type" : "lexical");
  if (syntax.isModuleDeclaration(statement))
    return one(statement.name, isOnlyTypes(cx, statement.body) ? "type" : "enum");
  if (!syntax.isEnumDeclaration(statement)) return [];
  return one(statement.name, cx.hasModifier(statement, syntax.SyntaxKind.ConstKeyword) ? "constEnum" : "enum");
}

/** Every `var` in a function's body, however deep in its blocks. */
export function hoistedVariables(cx: Lowering, body: ts.Node): Declaration[] {
  const found: Declaration[] = [];
  const { ts: syntax } = cx;
  const visit = (node: ts.Node): void => {
    if (syntax.isVariableDeclarationList(node)) {
      if (!(node.flags & syntax.NodeFlags.BlockScoped)) found.push(...variablesIn(cx, node));
    } else if (!syntax.isExpression(node) && !syntax.isDeclarationStatement(node)) {
      syntax.forEachChild(node, visit);
    }
  };
  syntax.forEachChild(body, visit);
  return found;
}

export function declareBlock(cx: Lowering, statements: readonly ts.Statement[]): void {
  for (const statement of statements) {
    for (const [name, kind] of declaredBy(cx, statement)) if (kind !== "var" && kind !== "type") cx.declare(name);
  }
}
