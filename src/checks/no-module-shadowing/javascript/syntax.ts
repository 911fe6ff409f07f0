/** Questions about a file's text that are asked only once its name is suspect. */
import type { ts } from "ts-morph";
import { WHOLE_MODULE, type ImportBinding } from "../../../model/javascript/facts.js";
import { contains } from "../../../model/location.js";
import { statementsInScope } from "../../../model/walk.js";
import { compiler } from "../../../syntax/javascript/compiler.js";
import { isTypeScript } from "../../../project/javascript/extensions.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { fileLoadedBy, importSitesIn, type ImportSite } from "../../../project/javascript/importers.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { escapeRegExp } from "../../shared/edits.js";

function parse(file: string, text = ""): ts.SourceFile {
  return compiler().createSourceFile(file, text, compiler().ScriptTarget.Latest);
}

function isForwarding(statement: ts.Statement): boolean {
  const ts = compiler();
  const isPassedOn = (value: ts.Expression | undefined): boolean => {
    if (!value) return false;
    if (ts.isPropertyAccessExpression(value)) return isPassedOn(value.expression);
    if (ts.isBinaryExpression(value))
      return value.operatorToken.kind === ts.SyntaxKind.EqualsToken && isPassedOn(value.right);
    if (ts.isCallExpression(value)) return ts.isIdentifier(value.expression) && value.expression.text === "require";
    if (!ts.isObjectLiteralExpression(value)) return ts.isIdentifier(value);
    return value.properties.every(
      (each) => ts.isShorthandPropertyAssignment(each) || (ts.isSpreadAssignment(each) && isPassedOn(each.expression)),
    );
  };
  if (ts.isVariableStatement(statement)) {
    return statement.declarationList.declarations.every(({ initializer }) => isPassedOn(initializer));
  }
  if (ts.isExpressionStatement(statement) || ts.isExportAssignment(statement)) {
    return ts.isStringLiteral(statement.expression) || isPassedOn(statement.expression);
  }
  return (
    ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement) || ts.isImportEqualsDeclaration(statement)
  );
}

/** It imports the other file, and does nothing but hand on what it imports. */
export function onlyReexports(workspace: Workspace, file: string, other: string): boolean {
  return (
    importSitesIn(workspace, file).some((site) => fileLoadedBy(workspace, site) === other) &&
    parse(file, workspace.read(file)).statements.every(isForwarding)
  );
}

/** It has nothing but comments, directives and `export {}`. */
export function holdsNoCode(workspace: Workspace, file: string): boolean {
  const ts = compiler();
  const isIdle = (statement: ts.Statement) =>
    ts.isEmptyStatement(statement) ||
    (ts.isExpressionStatement(statement) && ts.isStringLiteral(statement.expression)) ||
    /^(export\s*|export default\s*|module\.exports\s*=\s*)\{\s*\};?$/.test(statement.getText(source));
  const source = parse(file, workspace.read(file));
  return source.statements.every(isIdle);
}

function bindingsAt(workspace: Workspace, { file, span }: ImportSite): ImportBinding[] {
  return javascriptFacts(workspace, file).imports.find((each) => contains(each, span))?.bindings ?? [];
}

/** The compiler drops the import, since only types come from it. */
export function isErased(workspace: Workspace, site: ImportSite): boolean {
  if (site.typeOnly) return true;
  if (!isTypeScript(site.file) || javascriptLayout(workspace).compilerOptionsOf(site.file).verbatimModuleSyntax)
    return false;
  const bindings = bindingsAt(workspace, site);
  return bindings.length > 0 && bindings.every(({ usage }) => usage === "none");
}

/** The import asks for a name that a file cannot have, so it was written for another module. */
export function asksForMissingName(workspace: Workspace, site: ImportSite, file: string): boolean {
  const text = workspace.read(file) ?? "";
  if (/\bexport\s*(type\s*)?[*=]|\bexports\b/.test(text)) return false;
  const words = new Set([WHOLE_MODULE, ...(text.match(/[\p{ID_Continue}$]+/gu) ?? [])]);
  return bindingsAt(workspace, site).some(({ imported }) => !words.has(imported));
}

/** The names that an import takes when it runs, by name or as members of the whole. */
export function namesTakenAt(workspace: Workspace, site: ImportSite): string[] {
  if (site.typeOnly) return [];
  const required = statementsInScope(javascriptFacts(workspace, site.file).body).flatMap((it) =>
    it.kind === "require" && contains(it.specifierSpan, site.span) ? it.names : [],
  );
  const bindings = [
    ...bindingsAt(workspace, site).filter(({ typeOnly, usage }) => !typeOnly && usage !== "none"),
    ...required.map(({ name, alias = name }) => ({ imported: name, local: alias })),
  ];
  const code = (workspace.read(site.file) ?? "").replace(/\/\*[^]*?\*\/|\/\/.*/g, "");
  const membersOf = (local: string) => {
    const name = escapeRegExp(local);
    const uses = new RegExp(
      String.raw`(?<![\w$./'"-])${name}\.([\w$]+)(?![\w$]|\s*=[^=])|\{([^{}]*)\}\s*=\s*${name}\s*(?:;|$)`,
      "gm",
    );
    return [...code.matchAll(uses)].flatMap(
      ([, member, pattern]) => member ?? pattern?.match(/(?<=^\s*|,\s*)[\w$]+/g) ?? [],
    );
  };
  return bindings.flatMap(({ imported, local }) =>
    imported === WHOLE_MODULE || imported === "default" ? membersOf(local ?? "%") : imported,
  );
}

/** The file spells the name, or hands on whatever another module has. */
export function mayExport(workspace: Workspace, file: string, name: string): boolean {
  const text = workspace.read(file) ?? "";
  return /\bexport\s*\*|(\.\.\.|exports\s*=\s*)require\(/.test(text) || text.split(/[^\w$]+/).includes(name);
}

/** The file itself exports the name, or has it as a key of what it exports. */
export function exportsName(workspace: Workspace, file: string, name: string): boolean {
  const text = workspace.read(file) ?? "";
  const word = escapeRegExp(name);
  const isKey = new RegExp(
    String.raw`\bexports\.${word}\s*=|(\bexports\s*=|\bexport default)\s*\{([^]*[,\s])?${word}\s*[:,}]`,
  );
  return javascriptFacts(workspace, file).exports.some((each) => each.name === name) || isKey.test(text);
}

function namesAndLiterals(source: ts.SourceFile): Set<string> {
  const { isIdentifier, isLiteralExpression } = compiler();
  const found = new Set<string>();
  const nodes: ts.Node[] = [source];
  for (const node of nodes) {
    if (isIdentifier(node) || isLiteralExpression(node)) found.add(node.text);
    node.forEachChild((child) => void nodes.push(child));
  }
  return found;
}

/** The output lacks a name or a literal that compiling the source would put in it. Compilers differ in all else. */
export function isOutOfDate(workspace: Workspace, file: string, output: string): boolean {
  const { transpileModule, ModuleKind } = compiler();
  const layout = javascriptLayout(workspace);
  const text = workspace.read(file) ?? "";
  // The real build erases these, and one file alone cannot.
  if (/\bconst enum\b/.test(text)) return false;
  const { jsx, target, experimentalDecorators } = layout.compilerOptionsOf(file);
  const module = layout.formatOf(file) === "esm" ? ModuleKind.ESNext : ModuleKind.CommonJS;
  const { outputText } = transpileModule(text, {
    fileName: file,
    compilerOptions: { jsx, target, experimentalDecorators, module },
  });
  const fresh = namesAndLiterals(parse(output, outputText));
  const actual = namesAndLiterals(parse(output, workspace.read(output)));
  return [...namesAndLiterals(parse(file, text))].some((word) => fresh.has(word) && !actual.has(word));
}
