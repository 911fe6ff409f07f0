/** Which names a block or a function declares, known before any of its code is lowered. */
import type * as ES from "oxc-parser";
import type { DeclarationKind } from "../../../model/javascript/facts.js";
import type { Lowering } from "./context.js";

export type Declaration = [name: string, kind: DeclarationKind];

const NOTHING: readonly Declaration[] = [];

/** What an `export` declares, or else the statement itself. */
export function unexported(node: ES.Statement): ES.Statement {
  if (node.type === "ExportNamedDeclaration") return node.declaration ?? node;
  if (node.type !== "ExportDefaultDeclaration") return node;
  const { declaration } = node;
  return /Declar(ation|eFunction)$/.test(declaration.type) ? (declaration as ES.Declaration) : node;
}

export function namesIn(binding: ES.ParamPattern | null, names: string[] = []): string[] {
  switch (binding?.type) {
    case "Identifier":
      names.push(binding.name);
      return names;
    case "ObjectPattern":
      for (const part of binding.properties) namesIn(part.type === "Property" ? part.value : part, names);
      return names;
    case "ArrayPattern":
      for (const element of binding.elements) namesIn(element, names);
      return names;
    case "AssignmentPattern":
      return namesIn(binding.left, names);
    case "RestElement":
      return namesIn(binding.argument, names);
    case "TSParameterProperty":
      return namesIn(binding.parameter, names);
    case undefined:
      return names;
  }
}

export function variablesIn({ declarations }: ES.VariableDeclaration, names: string[] = []): string[] {
  for (const { id } of declarations) namesIn(id, names);
  return names;
}

function namespaceDeclaredBy({ id, body, declare }: ES.TSModuleDeclaration | ES.TSGlobalDeclaration): Declaration[] {
  let outermost: ES.Node = id;
  while (outermost.type === "TSQualifiedName") outermost = outermost.left;
  const isOnlyTypes = declare || !body || body.body.every((statement) => declaredBy(statement)[0]?.[1] === "type");
  return outermost.type === "Identifier" ? [[outermost.name, isOnlyTypes ? "type" : "enum"]] : [];
}

export function declaredBy(statement: ES.Statement): readonly Declaration[] {
  const node = unexported(statement);
  switch (node.type) {
    case "VariableDeclaration":
      return node.declare ? NOTHING : variablesIn(node).map((name) => [name, node.kind === "var" ? "var" : "lexical"]);
    case "FunctionDeclaration":
      return node.id ? [[node.id.name, node.declare ? "type" : "function"]] : NOTHING;
    case "ClassDeclaration":
      return node.id ? [[node.id.name, node.declare ? "type" : "class"]] : NOTHING;
    case "TSInterfaceDeclaration":
    case "TSTypeAliasDeclaration":
      return [[node.id.name, "type"]];
    case "TSImportEqualsDeclaration":
      return [[node.id.name, node.importKind === "type" ? "type" : "lexical"]];
    case "TSModuleDeclaration":
      return namespaceDeclaredBy(node);
    case "TSEnumDeclaration":
      return [[node.id.name, node.const ? "constEnum" : node.declare ? "type" : "enum"]];
    default:
      return NOTHING;
  }
}

function addHoisted(node: ES.Node | null, names: string[]): void {
  switch (node?.type) {
    case "VariableDeclaration":
      if (node.kind === "var") variablesIn(node, names);
      break;
    case "ExportNamedDeclaration":
      addHoisted(node.declaration, names);
      break;
    case "BlockStatement":
      hoistedVariables(node.body, names);
      break;
    case "IfStatement":
      addHoisted(node.consequent, names);
      addHoisted(node.alternate, names);
      break;
    case "ForStatement":
    case "ForInStatement":
    case "ForOfStatement":
      addHoisted(node.type === "ForStatement" ? node.init : node.left, names);
      addHoisted(node.body, names);
      break;
    case "WhileStatement":
    case "DoWhileStatement":
    case "LabeledStatement":
    case "WithStatement":
      addHoisted(node.body, names);
      break;
    case "SwitchStatement":
      for (const { consequent } of node.cases) hoistedVariables(consequent, names);
      break;
    case "TryStatement":
      for (const block of [node.block, node.handler?.body ?? null, node.finalizer]) addHoisted(block, names);
      break;
    default:
  }
}

/** Every `var` in a function's body, however deep in its blocks. */
export function hoistedVariables(body: readonly ES.Statement[], names: string[] = []): string[] {
  for (const statement of body) addHoisted(statement, names);
  return names;
}

export function declareBlock(cx: Lowering, statements: readonly ES.Statement[]): void {
  for (const statement of statements) {
    for (const [name, kind] of declaredBy(statement)) if (kind !== "var" && kind !== "type") cx.declare(name);
  }
}
