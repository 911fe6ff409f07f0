import path from "node:path";
import type { File, Language } from "@eslint/core";
import type { FileFacts } from "../model/facts.js";
import { Lines } from "../model/lines.js";
import { factsOfText } from "../project/python/facts.js";
import { PythonSourceCode, moduleNode, type PythonNode } from "./source-code.js";

function textOf({ body }: File): string {
  return typeof body === "string" ? body : new TextDecoder().decode(body);
}

function factsOf(file: File): FileFacts {
  return factsOfText(path.resolve(file.physicalPath), textOf(file));
}

export const python: Language<{
  LangOptions: Record<string, unknown>;
  Code: PythonSourceCode;
  RootNode: PythonNode;
  Node: PythonNode;
}> = {
  fileType: "text",
  lineStart: 1,
  columnStart: 1,
  nodeTypeKey: "type",
  visitorKeys: { PythonModule: [] },
  // JavaScript rules that a config without `files` turns on read these.
  defaultLanguageOptions: { parserOptions: {} },

  validateLanguageOptions() {
    // Python has none, and those of a config without `files` are meant for JavaScript.
  },

  parse(file) {
    const text = textOf(file);
    const { syntaxError } = factsOf(file);
    if (!syntaxError) return { ok: true, ast: moduleNode(text) };
    const lines = new Lines(text);
    const { line: endLine, column: endColumn } = lines.positionOf(syntaxError.end);
    const error = { message: syntaxError.message, ...lines.positionOf(syntaxError.start), endLine, endColumn };
    return { ok: false, errors: [error] };
  },

  createSourceCode: (file, { ast }) => new PythonSourceCode(textOf(file), ast, factsOf(file).comments),
};
