/**
 * ESLint fails on any file that its parser refuses. A processor is the one way to overrule that without replacing the
 * user's parser, so each such file is linted twice: as it is, and as a blank stand-in that only our rules see through.
 * The stand-in's findings count only if the parser gave up.
 */
import path from "node:path";
import type { Linter } from "eslint";
import { attempt } from "../model/attempt.js";
import { Lines } from "../model/lines.js";
import { scopeOfFile, settingsFor } from "../project/configuration/lookup.js";
import { isSoundJavaScript } from "../project/javascript/facts.js";
import { openFile, readSource, workspaceHolding, type OpenFile } from "../project/open.js";
import { isSoundPython } from "../project/python/facts.js";
import { findRoot, toWorkspacePath } from "../project/root.js";
import type { Settings } from "../project/settings.js";
import { parseErrorOf } from "../loading/parse-errors.js";
import { announce } from "./batch.js";
import { manifest } from "./manifest.js";

const DIRECTIVE_OR_CODE = /(\/\/\s*eslint-.*|\/\*\s*eslint[^]*?\*\/)|[^\r\n/]+|\//g;

/** The file that is being linted twice. ESLint finishes one before it starts the next. */
let current: { filePath: string; text: string; settings: Settings; cwd: string } | undefined;

/** The stored findings hold this answer too, which saves opening the file's own entry in the cache. */
export function isSound(filePath: string, text: string): boolean {
  const absolute = path.resolve(filePath);
  const root = findRoot(path.dirname(absolute), process.cwd());
  const file = toWorkspacePath(root, absolute);
  const find = (held = text) => (file.endsWith(".py") ? isSoundPython : isSoundJavaScript)(root, file, held);
  const workspace = workspaceHolding(root, file, text);
  return workspace ? workspace.answer("sound", file, (view) => find(view.read(file))) : find();
}

const withoutMark = (text: string): string => text.replace(/^\uFEFF/, "");

let isPresumedSound = false;

/** For a caller that wants only a file's rules and settings, which are the same either way, and not a parse of it. */
export async function presumingSound<T>(calculate: () => Promise<T>): Promise<T> {
  isPresumedSound = true;
  try {
    return await calculate();
  } finally {
    isPresumedSound = false;
  }
}

/** For `files`. Other JavaScript files keep whatever processor the user has given them. */
export function isRefusedOnDisk(filePath: string): boolean {
  if (isPresumedSound) return false;
  announce(filePath);
  const text = attempt(() => readSource(filePath));
  return text !== undefined && !isSound(filePath, withoutMark(text));
}

/** Opens the file that a parsed text is, or stands in for. Only a rule is told the settings, so they are noted here. */
export function openParsed(filePath: string, parsed: string, settings: Settings, cwd: string): OpenFile {
  if (current?.filePath !== filePath) return openFile(filePath, parsed, settings, cwd);
  Object.assign(current, { settings, cwd });
  return openFile(filePath, current.text, settings, cwd);
}

function standInFor(filePath: string, text: string): string {
  return filePath.endsWith(".py")
    ? ""
    : text.replace(DIRECTIVE_OR_CODE, (code, kept?: string) => kept ?? " ".repeat(code.length));
}

function isAboutOurRules({ ruleId, message }: Linter.LintMessage): boolean {
  return ruleId === null ? message.includes("'hermetic/") : ruleId.startsWith("hermetic/");
}

export const refusedFiles: Linter.Processor = {
  meta: { name: "hermetic/refused-files", version: manifest.version },
  supportsAutofix: true,

  preprocess(written, filePath) {
    const text = withoutMark(written);
    // ESLint would blame each file for a parser that cannot start. From the language, the same failure ends the run.
    const isLeftAlone = filePath.endsWith(".py")
      ? attempt(() => isSound(filePath, text)) !== false
      : isSound(filePath, text);
    current = isLeftAlone
      ? undefined
      : { filePath: path.resolve(filePath), text, settings: settingsFor(filePath, undefined), cwd: process.cwd() };
    return current ? [written, standInFor(filePath, text)] : [written];
  },

  postprocess([messages = [], ofStandIn = []]) {
    const linted = current;
    current = undefined;
    const fatal = messages.find((message) => message.fatal && message.message.startsWith("Parsing error"));
    // If the stand-in is refused too, the fault is in the parser's own settings.
    if (!linted || !fatal || ofStandIn.some(({ message }) => message.startsWith("Parsing error"))) return messages;
    if (!linted.filePath.endsWith(".py") && scopeOfFile(linted.filePath).excludedBy !== undefined) return [];
    const { workspace, file } = openFile(linted.filePath, linted.text, linted.settings, linted.cwd);
    const error = parseErrorOf(workspace, file);
    if (!error) return ofStandIn.filter(isAboutOurRules);
    if (error.excuse !== undefined) return [];
    const { message, start } = error.problem;
    return [{ ...fatal, message: `Parsing error: ${message}`, ...new Lines(linted.text).positionOf(start) }];
  },
};
