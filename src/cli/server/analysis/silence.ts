/**
 * Finds a comment that silences a finding in JavaScript. The usual place may be inside a template literal, JSX or a
 * component's markup, so each place is linted, and counts only if ESLint takes the comment for a directive.
 */
import type { ESLint } from "eslint";
import type { Edit } from "../../../model/finding.js";
import { readSource } from "../../../project/open.js";
import { isComponent, splitComponent } from "../../../syntax/javascript/components.js";
import { Draft } from "../../fix/draft.js";
import { Version } from "../../fix/version.js";
import type { Target } from "../../lint.js";
import type { FixOutcome, TriedFix } from "../calls.js";
import { outcomeOf } from "./fixes.js";

type Place = Omit<Extract<TriedFix, { kind: "silence" }>, "kind">;

/** A directive up to the end of its list of rules. */
const LIST = /^\s*(\/\/|\{?\/\*)\s*eslint-disable-next-line\s+[\w@/-]+(\s*,\s*[\w@/-]+)*/;
/** Comments that must stay right above their line. */
const GOVERNS_NEXT_LINE = /(\/\/|\/\*).*(next[- ]line|[- ]ignore\b|@ts-expect-error|\$Flow|nosemgrep)/;

const insertAt = (offset: number, text: string): Edit => ({ start: offset, end: offset, text });
const newlineOf = (text: string): string => /\r\n?|\n/.exec(text)?.[0] ?? "\n";

/** The best comes first. */
function lineComments(text: string, { ruleId, line, column }: Place): Edit[] {
  const lines = text.split(/(?<=\n|\r(?!\n))/);
  const [previous = "", own = ""] = [lines[line - 2], lines[line - 1]];
  const start = lines.slice(0, line - 1).join("").length;
  const list = LIST.exec(previous)?.[0];
  const above = `${/^[ \t]*/.exec(own)?.[0] ?? ""}// eslint-disable-next-line ${ruleId}${newlineOf(text)}`;
  return [
    ...(list === undefined ? [] : [insertAt(start - previous.length + list.length, `, ${ruleId}`)]),
    ...(GOVERNS_NEXT_LINE.test(previous) ? [] : [insertAt(start, above)]),
    insertAt(start + own.trimEnd().length, ` // eslint-disable-line ${ruleId}`),
    insertAt(start + column - 1, `/* eslint-disable-line ${ruleId} */ `),
  ];
}

/** For a finding on a shebang or in markup. At the end it displaces no comment that must come first. */
function fileComment(file: string, text: string, ruleId: string): Edit | undefined {
  const end = isComponent(file) ? splitComponent(file, text).blocks.findLast((it) => !it.source)?.end : text.length;
  if (end === undefined) return undefined;
  const newline = newlineOf(text);
  return insertAt(end, `${/[\r\n]/.test(text.charAt(end - 1)) ? "" : newline}/* eslint ${ruleId}: "off" */${newline}`);
}

function countsIn(results: ESLint.LintResult[]): { shown: number; silenced: number } {
  const suppressions = results.flatMap(({ suppressedMessages }) => suppressedMessages.map((it) => it.suppressions));
  return {
    shown: results.flatMap(({ messages }) => messages).length,
    silenced: suppressions.filter((each) => each.some(({ kind }) => kind === "directive")).length,
  };
}

export async function silence(target: Target, place: Place): Promise<FixOutcome> {
  const { filePath } = target;
  const text = readSource(filePath).replace(/^\uFEFF/, "");
  const before = countsIn(await new Version(new Draft()).lint([target]));
  const forFile = fileComment(filePath, text, place.ruleId);
  const forLine = text.startsWith("#!") && place.line === 1 ? [] : lineComments(text, place);
  for (const edit of [...forLine, ...(forFile ? [forFile] : [])]) {
    const draft = new Draft();
    draft.edit(filePath, [edit]);
    const commented = new Version(draft);
    const { shown, silenced } = countsIn(await commented.lint([target]));
    const isDirective = edit === forFile || silenced > before.silenced;
    if (isDirective && shown < before.shown && commented.parses(filePath)) return outcomeOf(draft);
  }
  return { changes: [], refusals: ["No comment can silence this finding here. Use per-file-ignores in the config."] };
}
