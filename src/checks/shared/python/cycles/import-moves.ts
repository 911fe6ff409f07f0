/** Writes the edits that take names out of a module-level import and import them somewhere else. */
import type { Expression, FunctionFacts, ImportedName } from "../../../../model/facts.js";
import type { Edit } from "../../../../model/finding.js";
import { append } from "../../../../model/graph.js";
import { contains, type Span } from "../../../../model/location.js";
import { dottedName } from "../../../../model/walk.js";
import { boundName, importedNames, insertAt, isImport, type ImportStatement } from "../../../../syntax/python/edits.js";
import { indentUnit, prependToBody, reindent, usualQuote } from "../../../../syntax/python/formatting.js";
import { replace } from "../../edits.js";
import type { PythonFile } from "../file.js";
import { planImport, wantedFrom } from "../import-edits.js";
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
  return `${statement.isLazy ? "lazy " : ""}${from}import ${names.map(spell).join(", ")}`;
}

/** What follows a statement on its line. Undefined if it shares the line with other code. */
export function trailerOf(file: PythonFile, statement: Span): string | undefined {
  const rest = file.text.slice(statement.end, file.lineEnd(statement.end));
  return file.indentBefore(statement.start) === "" && /^\s*(#|$)/.test(rest) ? rest : undefined;
}

export function holdsComment({ facts }: PythonFile, statement: ImportStatement): boolean {
  return facts.comments.some((comment) => contains(statement, comment));
}

function quote(file: PythonFile, annotation: Expression): Edit | undefined {
  const code = file.textOf(annotation);
  const usual = usualQuote(file);
  const marks = /[\r\n]/.test(code) ? [usual.repeat(3)] : [usual, '"', "'"];
  const mark = marks.find((it) => !code.includes(it) && !code.endsWith(it.charAt(0)));
  const body = /[\r\n]/.test(code) ? `(${code})` : code;
  return mark === undefined || code.includes("\\") ? undefined : replace(annotation, mark + body + mark);
}

/** Adds lines to the file's `if TYPE_CHECKING:`, or to a new one below the imports around `anchor`. */
function underTypeChecking(file: PythonFile, anchor: ImportStatement, lines: string[]): Edit[] {
  const { newline, facts } = file;
  const indented = (indent: string) => lines.map((line) => indent + reindent(line, "", indent)).join(newline);
  const block = facts.body.find((it) => it.kind === "if" && /^(\w+\.)?TYPE_CHECKING$/.test(dottedName(it.test) ?? ""));
  const last = block?.kind === "if" ? block.consequent.at(-1) : undefined;
  const indent = last && file.indentBefore(last.start);
  if (last && indent) return [insertAt(file.lineEnd(last.end), newline + indented(indent))];

  const following = facts.body.slice(facts.body.indexOf(anchor));
  const end = following[following.findIndex((it) => !isImport(it)) - 1] ?? anchor;
  const isThere = file
    .importsBefore(end.end)
    .flatMap(importedNames)
    .some((it) => boundName(it) === "TYPE_CHECKING");
  const wanted = wantedFrom("typing.TYPE_CHECKING", "TYPE_CHECKING_");
  const { reference, edits } = isThere ? { reference: "TYPE_CHECKING", edits: [] } : planImport(file, wanted, end.end);
  const text = `${newline}if ${reference}:${newline}${indented(indentUnit(file))}${newline}`;
  return [...edits, insertAt(Math.min(file.lineEnd(end.end) + newline.length, file.text.length), text)];
}

/** Undefined if a comment would be lost, or the code is laid out in a way that leaves no room. */
export function moveImports(file: PythonFile, moves: Move[]): Edit[] | undefined {
  const edits: (Edit | undefined)[] = [];
  const typeLines: string[] = [];
  const localLines = new Map<FunctionFacts, string[]>();

  for (const statement of new Set(moves.map((move) => move.statement))) {
    const own = moves.filter((move) => move.statement === statement);
    const staying = importedNames(statement).filter((name) => !own.some(({ imported }) => imported === name));
    let trailer = trailerOf(file, statement);
    // `lazy` is a syntax error inside a function.
    if (trailer === undefined || statement.isLazy) return undefined;
    const hasComment = holdsComment(file, statement);
    const groups = [undefined, ...new Set(own.flatMap(({ uses }) => uses.functions))]
      .map((place) => ({
        place,
        names: own.filter(({ uses }) => (place ? uses.functions.includes(place) : uses.isType)),
      }))
      .filter(({ names }) => names.length > 0);
    const isWhole = ({ names }: (typeof groups)[number]) => names.length === importedNames(statement).length;
    if (hasComment && !groups.some(isWhole)) return undefined;

    edits.push(staying.length > 0 ? replace(statement, importOf(statement, staying)) : file.removeLines(statement));
    if (staying.length > 0) trailer = "";
    for (const group of groups) {
      const names = group.names.map(({ imported }) => imported);
      const line = (isWhole(group) ? file.textOf(statement) : importOf(statement, names)) + trailer;
      if (group.place) append(localLines, group.place, line);
      else typeLines.push(line);
    }
  }

  const [first] = moves;
  if (first && typeLines.length > 0) edits.push(...underTypeChecking(file, first.statement, typeLines));
  for (const [place, lines] of localLines) edits.push(prependToBody(file, place, lines));
  for (const annotation of new Set(moves.flatMap(({ uses }) => uses.annotations))) edits.push(quote(file, annotation));
  return edits.every((edit) => edit !== undefined) ? edits : undefined;
}
