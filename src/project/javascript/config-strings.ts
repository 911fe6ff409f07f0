import type { ts } from "ts-morph";
import { compiler } from "../../syntax/javascript/compiler.js";
import { stored } from "../workspace.js";

/** The literal strings that a JavaScript or JSON file gives to properties of one name, at any depth. */
export const stringsNamed = stored("strings named", (workspace, file, name): string[] => {
  const { createSourceFile, isPropertyAssignment, isStringLiteralLike, ScriptTarget } = compiler();
  const found: string[] = [];
  const nodes: ts.Node[] = [createSourceFile(file, workspace.read(file) ?? "", ScriptTarget.Latest)];
  for (const node of nodes) {
    node.forEachChild((child) => void nodes.push(child));
    if (!isPropertyAssignment(node) || !isStringLiteralLike(node.initializer)) continue;
    if ("text" in node.name && node.name.text === name) found.push(node.initializer.text);
  }
  return found;
});
