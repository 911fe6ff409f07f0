/** What a config says, as the keys, values and plugins that it spells, whatever its format. */
import type { ts } from "ts-morph";
import { compiler } from "../../../syntax/javascript/compiler.js";
import { isTable, readJson, readJsonWithComments, readYaml, valueAt } from "../../../project/config-files.js";
import { isJavaScript } from "../../../project/javascript/extensions.js";
import type { Workspace } from "../../../project/workspace.js";

/** What sets nothing: a config's wrapper, a schema, and a compiler's or a module system's own words. */
const IDLE = /^(\$schema|use strict|__esModule|value|value: true|default|(node:)?(path|url|fs|module)|.*\/config|)$/;

function wordsInData(value: unknown, key = ""): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => wordsInData(item, key));
  if (isTable(value)) {
    return Object.entries(value).flatMap(([name, item]) =>
      name === "$schema" ? [] : [name, ...wordsInData(item, name)],
    );
  }
  if (typeof value === "string") return [value];
  return typeof value === "number" || typeof value === "boolean" ? [`${key}: ${String(value)}`] : [];
}

function wordsInCode(file: string, text: string): string[] {
  const ts = compiler();
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
  const found: string[] = [];
  const visit = (node: ts.Node, key = ""): void => {
    if (ts.isTypeNode(node) || (ts.isImportDeclaration(node) && isOnlyForTypes(node))) return;
    if (ts.isStringLiteralLike(node)) found.push(node.text);
    if (ts.isObjectLiteralElement(node) && node.name && (ts.isIdentifier(node.name) || ts.isStringLiteral(node.name))) {
      const value = ts.isPropertyAssignment(node) ? node.initializer.getText(source) : "";
      // An empty list or table is what a generator leaves for its user to fill, unless it is a plugin's options.
      if (key === "plugins" || !/^(\[\s*\]|\{\s*\})$/.test(value)) found.push(node.name.text);
      if (/^(true|false|\d+)$/.test(value)) found.push(`${node.name.text}: ${value}`);
    }
    const inner = ts.isPropertyAssignment(node) ? node.name.getText(source) : key;
    node.forEachChild((child) => {
      visit(child, inner);
    });
  };
  const isOnlyForTypes = (node: ts.ImportDeclaration) =>
    /^import type\b|\{ *(type )?\w*Config *\}/.test(node.getText(source));
  visit(source);
  return found;
}

function wordsIn(workspace: Workspace, config: string): string[] {
  const [file = "", key] = config.split("#");
  if (key !== undefined) return wordsInData(valueAt(readJson(workspace, file), key));
  const text = workspace.read(file) ?? "";
  if (isJavaScript(file)) return wordsInCode(file, text);
  return wordsInData(/^\s*[{/]/.test(text) ? readJsonWithComments(workspace, file) : readYaml(workspace, file));
}

/** What `loser` says and `winner` does not. */
export function settingsMissingFrom(workspace: Workspace, winner: string, loser: string): string[] {
  const kept = new Set(wordsIn(workspace, winner));
  return wordsIn(workspace, loser).filter((word) => !kept.has(word) && !IDLE.test(word));
}
