/** Writes the edits that take names out of a module-level import and import them somewhere else. */
import type { Expression, FunctionFacts, ImportedName } from "../../../../model/facts.js";
import type { Edit } from "../../../../model/finding.js";
import { contains } from "../../../../model/location.js";
import { external } from "../../../../model/values.js";
import { dottedName } from "../../../../model/walk.js";
import {
  boundName,
  importedNames,
  insertAt,
  isImport,
  type ImportStatement,
  type PythonEditor,
} from "../../../../syntax/python/edits.js";
import { indentUnit, prependToBody, reindent, usualQuote } from "../../../../syntax/python/formatting.js";
import type { Workspace } from "../../../../project/workspace.js";
import { replace } from "../../edits.js";
import { editorFor, planImport } from "../import-edits.js";
import type { ImportUses } from "./import-uses.js";

export interface Move {
  statement: ImportStatement;
  imported: ImportedName;
  uses: ImportUses;
}

export function spell({ name, alias }: Pick<ImportedName, "name" | "alias">): string {
  return alias === undefined ? name : `${name} as ${alias}`;
}

export function importOf(statement: ImportStatement, names: ImportedName[]): string {
  const from = statement.kind === "import" ? "" : `from ${".".repeat(statement.level)}${statement.module} `;
  return `${from}import ${names.map(spell).join(", ")}`;
}

/** What follows a statement on its line. Undefined if it shares the line with other code. */
export function trailerOf(editor: PythonEditor, statement: ImportStatement): string | undefined {
  const rest = editor.text.slice(statement.end, editor.lineEnd(statement.end));
  return editor.indentBefore(statement.start) === "" && /^\s*(#|$)/.test(rest) ? rest : undefined;
}

export function holdsComment({ facts }: PythonEditor, statement: ImportStatement): boolean {
  return facts.comments.some((comment) => contains(statement, comment));
}

function quote(editor: PythonEditor, annotation: Expression): Edit | undefined {
  const code = editor.text.slice(annotation.start, annotation.end);
  const usual = usualQuote(editor);
  const marks = /[\r\n]/.test(code) ? [usual.repeat(3)] : [usual, '"', "'"];
  const mark = marks.find((it) => !code.includes(it) && !code.endsWith(it.charAt(0)));
  const body = /[\r\n]/.test(code) ? `(${code})` : code;
  return mark === undefined || code.includes("\\") ? undefined : replace(annotation, mark + body + mark);
}

/** Adds lines to the file's `if TYPE_CHECKING:`, or to a new one below the imports around `anchor`. */
function underTypeChecking(workspace: Workspace, file: string, anchor: ImportStatement, lines: string[]): Edit[] {
  const editor = editorFor(workspace, file);
  const { newline, facts } = editor;
  const indented = (indent: string) => lines.map((line) => indent + reindent(line, "", indent)).join(newline);
  const block = facts.body.find((it) => it.kind === "if" && /^(\w+\.)?TYPE_CHECKING$/.test(dottedName(it.test) ?? ""));
  const last = block?.kind === "if" ? block.consequent.at(-1) : undefined;
  const indent = last && editor.indentBefore(last.start);
  if (last && indent) return [insertAt(editor.lineEnd(last.end), newline + indented(indent))];

  const following = facts.body.slice(facts.body.indexOf(anchor));
  const end = following[following.findIndex((it) => !isImport(it)) - 1] ?? anchor;
  const isThere = editor
    .importsBefore(end.end)
    .flatMap(importedNames)
    .some((it) => boundName(it) === "TYPE_CHECKING");
  const wanted = {
    value: external("typing.TYPE_CHECKING"),
    module: "typing",
    name: "TYPE_CHECKING",
    alias: "TYPE_CHECKING_",
  };
  const { reference, edits } = isThere
    ? { reference: wanted.name, edits: [] }
    : planImport(workspace, file, wanted, end.end);
  const text = `${newline}if ${reference}:${newline}${indented(indentUnit(editor))}${newline}`;
  return [...edits, insertAt(Math.min(editor.lineEnd(end.end) + newline.length, editor.text.length), text)];
}

/** Undefined if a comment would be lost, or the code is laid out in a way that leaves no room. */
export function moveImports(workspace: Workspace, file: string, moves: Move[]): Edit[] | undefined {
  const editor = editorFor(workspace, file);
  const { text, newline } = editor;
  const edits: (Edit | undefined)[] = [];
  const typeLines: string[] = [];
  const localLines = new Map<FunctionFacts, string[]>();

  for (const statement of new Set(moves.map((move) => move.statement))) {
    const own = moves.filter((move) => move.statement === statement);
    const staying = importedNames(statement).filter((name) => !own.some(({ imported }) => imported === name));
    let trailer = trailerOf(editor, statement);
    if (trailer === undefined) return undefined;
    const hasComment = holdsComment(editor, statement);
    const groups = [undefined, ...new Set(own.flatMap(({ uses }) => uses.functions))]
      .map((place) => ({
        place,
        names: own.filter(({ uses }) => (place ? uses.functions.includes(place) : uses.isType)),
      }))
      .filter(({ names }) => names.length > 0);
    const isWhole = ({ names }: (typeof groups)[number]) => names.length === importedNames(statement).length;
    if (hasComment && !groups.some(isWhole)) return undefined;

    if (staying.length > 0) {
      edits.push(replace(statement, importOf(statement, staying)));
      trailer = "";
    } else {
      edits.push(
        replace(
          { start: statement.start, end: Math.min(editor.lineEnd(statement.end) + newline.length, text.length) },
          "",
        ),
      );
    }
    for (const group of groups) {
      const { place, names } = group;
      const line =
        (isWhole(group)
          ? text.slice(statement.start, statement.end)
          : importOf(
              statement,
              names.map(({ imported }) => imported),
            )) + trailer;
      if (place) localLines.set(place, [...(localLines.get(place) ?? []), line]);
      else typeLines.push(line);
    }
  }

  const [first] = moves;
  if (first && typeLines.length > 0) edits.push(...underTypeChecking(workspace, file, first.statement, typeLines));
  for (const [place, lines] of localLines) edits.push(prependToBody(editor, place, lines));
  for (const annotation of new Set(moves.flatMap(({ uses }) => uses.annotations)))
    edits.push(quote(editor, annotation));
  return edits.every((edit) => edit !== undefined) ? edits : undefined;
}
