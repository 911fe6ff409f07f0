import path from "node:path";
import type { File, Language } from "@eslint/core";
import { Lines } from "../model/lines.js";
import type { Span } from "../model/location.js";
import { printable } from "../model/printable.js";
import { factsOfText } from "../project/python/facts.js";
import { findRoot, toWorkspacePath } from "../project/root.js";
import { JAVASCRIPT_OPTIONS } from "./javascript-stubs.js";
import { isSound } from "./refused-files.js";
import { moduleNode, PythonSourceCode, type PythonNode } from "./source-code.js";

function textOf({ body }: File): string {
  return typeof body === "string" ? body : new TextDecoder().decode(body);
}

function placeOf({ physicalPath }: File): [root: string, file: string] {
  const absolute = path.resolve(physicalPath);
  const root = findRoot(path.dirname(absolute), process.cwd());
  return [root, toWorkspacePath(root, absolute)];
}

/** They matter only for directives, and without any, a file whose findings are cached is never parsed. */
function commentsOf(file: File, text: string): Span[] {
  return text.includes("eslint") ? factsOfText(...placeOf(file), text).comments : [];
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
  visitorKeys: { PythonFile: [] },
  defaultLanguageOptions: JAVASCRIPT_OPTIONS,

  validateLanguageOptions() {
    // Python has none, and those of a config without `files` are meant for JavaScript.
  },

  parse(file) {
    const text = textOf(file);
    const syntaxError = !isSound(file.physicalPath, text) && factsOfText(...placeOf(file), text).syntaxError;
    if (!syntaxError) return { ok: true, ast: moduleNode(text) };
    const lines = new Lines(text);
    const { line: endLine, column: endColumn } = lines.positionOf(syntaxError.end);
    const error = {
      message: printable(syntaxError.message),
      ...lines.positionOf(syntaxError.start),
      endLine,
      endColumn,
    };
    return { ok: false, errors: [error] };
  },

  createSourceCode: (file, { ast }) => new PythonSourceCode(textOf(file), ast, commentsOf(file, textOf(file))),
};
