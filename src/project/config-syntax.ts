/** Parsers for config files, whose errors all say where the fault is. */
import { createRequire } from "node:module";
import type * as Jsonc from "jsonc-parser";
import * as toml from "smol-toml";
import type { ts } from "ts-morph";
import type * as Yaml from "yaml";
import { Lines, type Position } from "../model/lines.js";
import { compiler } from "../syntax/javascript/compiler.js";

// Loaded on first use, since a run from the cache never needs them.
const require = createRequire(import.meta.url);

export class ConfigSyntaxError extends Error {
  constructor(
    cause: string,
    readonly position: Position,
  ) {
    super(cause);
  }
}

function errorAt(text: string, offset: number, cause: string): ConfigSyntaxError {
  return new ConfigSyntaxError(cause, new Lines(text).positionOf(offset));
}

/** The file, with the line and column if the error has them. */
export function placeOf(file: string, position: Position | undefined): string {
  return position ? `${file}:${position.line}:${position.column}` : file;
}

export function parseToml(text: string): Record<string, unknown> {
  try {
    // Python's integers have no limit.
    return toml.parse(text, { integersAsBigInt: "asNeeded" });
  } catch (error) {
    if (!(error instanceof toml.TomlError)) throw error;
    throw new ConfigSyntaxError(error.message.replace(/\n[^]*/, ""), { line: error.line, column: error.column });
  }
}

export function parseYaml(text: string): unknown {
  const { parseDocument, visit } = require("yaml") as typeof Yaml;
  const document = parseDocument(text, { merge: true, uniqueKeys: false, logLevel: "error", prettyErrors: false });
  const [error] = document.errors;
  if (error?.code === "MULTIPLE_DOCS") throw errorAt(text, error.pos[0], "A second YAML document starts here");
  if (error) throw errorAt(text, error.pos[0], `Invalid YAML: ${error.message}`);
  try {
    return document.toJS();
  } catch (cause) {
    visit(document, {
      Alias(_, alias) {
        if (!alias.resolve(document))
          throw errorAt(text, alias.range?.[0] ?? 0, `Invalid YAML: no anchor comes before *${alias.source}`);
      },
    });
    throw cause;
  }
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    // V8 gives no position for an unexpected token.
    const { parse, printParseErrorCode } = require("jsonc-parser") as typeof Jsonc;
    const errors: Jsonc.ParseError[] = [];
    parse(text, errors, { disallowComments: true });
    const [first] = errors;
    if (!first) throw cause;
    const words = printParseErrorCode(first.error).replace(/\B(?=[A-Z])/g, " ");
    throw errorAt(text, first.offset, `Invalid JSON: ${words.toLowerCase()}`);
  }
}

/** JSON as the compiler reads a tsconfig, with comments and trailing commas. */
export function parseJsonWithComments(text: string): unknown {
  const faults: Jsonc.ParseError[] = [];
  const read: unknown = (require("jsonc-parser") as typeof Jsonc).parse(text, faults, { allowTrailingComma: true });
  if (faults.length === 0) return read;
  // The compiler is slow to load, but it takes a little more, and words the error.
  const { parseJsonText, convertToObject, flattenDiagnosticMessageText } = compiler();
  const file = parseJsonText("config.json", text) as ts.JsonSourceFile & { parseDiagnostics: ts.Diagnostic[] };
  const errors = [...file.parseDiagnostics];
  const value: unknown = convertToObject(file, errors);
  const [error] = errors;
  if (error)
    throw errorAt(text, error.start ?? 0, `Invalid JSON: ${flattenDiagnosticMessageText(error.messageText, " ")}`);
  return value;
}
