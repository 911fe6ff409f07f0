/** Puts a file's imports right for an edit that starts to use one name and may stop using others. */
import type { Edit } from "../../../model/finding.js";
import { contains, type Span } from "../../../model/location.js";
import { isSame, type Value } from "../../../model/values.js";
import { allStatements } from "../../../model/walk.js";
import {
  boundName,
  importedNames,
  insertAt,
  PythonEditor,
  type ImportStatement,
} from "../../../syntax/python/edits.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { importersOf } from "../../../project/python/importers.js";
import type { Workspace } from "../../../project/workspace.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { namesBoundBy } from "../../../evaluator/python/star-names.js";

export interface Wanted {
  /** What the name must stand for. */
  value: Value;
  module: string;
  /** Absent to import the module itself. */
  name?: string;
  /** Used if the plain name is taken. */
  alias: string;
}

export interface ImportPlan {
  /** How to write the wanted thing. */
  reference: string;
  edits: Edit[];
}

export function editorFor(workspace: Workspace, file: string): PythonEditor {
  return new PythonEditor(workspace.read(file) ?? "", pythonFacts(workspace, file));
}

interface Removal {
  name: string;
  statement: ImportStatement;
  edit: Edit;
}

/** The imports whose every use is in the replaced text, and that no other file can be taking from this one. */
function removals(workspace: Workspace, file: string, editor: PythonEditor, replaced: readonly Span[]): Removal[] {
  const rootNames = new Set(
    replaced.map(({ start, end }) => editor.text.slice(start, end).split(".", 1).join("").trim()),
  );
  const found = editor.importsBefore(Infinity).flatMap((statement) =>
    importedNames(statement).flatMap((imported) => {
      const name = boundName(imported);
      if (!rootNames.has(name) || !editor.usesOf(name).every((use) => replaced.some((span) => contains(span, use))))
        return [];
      const mention = new RegExp(`\\b${name}\\b`);
      const isQuoted = new RegExp(`["']${name}\\b`).test(editor.text);
      if (isQuoted || importersOf(workspace, file).some((importer) => mention.test(workspace.read(importer) ?? "")))
        return [];
      const edit = editor.removeImport(statement, imported);
      return edit ? { name, statement, edit } : [];
    }),
  );
  // Two removals from one statement could overlap.
  return found.filter(
    ({ statement }, position) => found.findIndex((other) => other.statement === statement) === position,
  );
}

/** `before` is where the name is first needed. `replaced` is the text that the caller's own edits remove. */
export function planImport(
  workspace: Workspace,
  file: string,
  wanted: Wanted,
  before: number,
  replaced: readonly Span[] = [],
): ImportPlan {
  const interpreter = pythonInterpreter(workspace);
  const editor = editorFor(workspace, file);
  const removed = removals(workspace, file, editor, replaced);
  const edits = removed.map(({ edit }) => edit);
  const bound = allStatements(editor.facts.body).flatMap(namesBoundBy);
  const imports = editor.importsBefore(before);

  for (const name of imports.flatMap(importedNames).map(boundName)) {
    const value =
      bound.filter((other) => other === name).length === 1
        ? interpreter.global(interpreter.layout.moduleOf(file), name)
        : undefined;
    if (!value) continue;
    const others = removed.filter((removal) => removal.name !== name).map(({ edit }) => edit);
    if (isSame(value, wanted.value)) return { reference: name, edits: others };
    if (wanted.name && value.kind === "external" && value.name === wanted.module)
      return { reference: `${name}.${wanted.name}`, edits: others };
  }

  const plain = wanted.name ?? wanted.module;
  const isFree = (name: string): boolean => {
    const freed = removed.filter((removal) => removal.name === name).length;
    const isBound = bound.filter((other) => other === name).length > freed;
    return (
      !isBound &&
      (freed > 0 || (editor.usesOf(name).length === 0 && !interpreter.global(interpreter.layout.moduleOf(file), name)))
    );
  };
  let reference = isFree(plain) ? plain : wanted.alias;
  while (!isFree(reference)) reference += "_";
  const written = reference === plain ? plain : `${plain} as ${reference}`;

  const sibling = imports.findLast(
    (statement) => statement.kind === "importFrom" && statement.level === 0 && statement.module === wanted.module,
  );
  const last = wanted.name && sibling && importedNames(sibling).at(-1);
  const removal = removed.find(({ statement }) => statement === sibling);
  if (sibling && removal) {
    const old = importedNames(sibling).find((imported) => boundName(imported) === removal.name) ?? sibling;
    return {
      reference,
      edits: [...edits.filter((edit) => edit !== removal.edit), { start: old.start, end: old.end, text: written }],
    };
  }
  if (last && last.name !== "*") return { reference, edits: [...edits, insertAt(last.end, `, ${written}`)] };

  const isExternal = (statement: ImportStatement): boolean => {
    const [level, name] =
      statement.kind === "import" ? [0, statement.modules[0]?.name ?? ""] : [statement.level, statement.module];
    return (
      wanted.value.kind !== "external" || (level === 0 && interpreter.layout.resolve(file, 0, name).chain.length === 0)
    );
  };
  const line = wanted.name ? `from ${wanted.module} import ${written}` : `import ${written}`;
  return { reference, edits: [...edits, editor.addImport(line, before, isExternal)] };
}
