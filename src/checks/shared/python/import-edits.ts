/** Puts a file's imports right for an edit that starts to use one name and may stop using others. */
import type { Edit } from "../../../model/finding.js";
import { contains, type Span } from "../../../model/location.js";
import { external, isSame, type Value } from "../../../model/values.js";
import { boundName, importedNames, insertAt, type ImportStatement } from "../../../syntax/python/edits.js";
import { namesBoundBy } from "../../../evaluator/python/star-names.js";
import { replace } from "../edits.js";
import type { PythonFile } from "./file.js";

export interface Wanted {
  /** What the name must stand for. */
  value: Value;
  module: string;
  /** Absent to import the module itself. */
  name?: string;
  /** Used if the plain name is taken. */
  alias: string;
}

/** Something of a library's, by its dotted name. */
export function wantedFrom(dotted: string, alias: string): Wanted {
  const dot = dotted.lastIndexOf(".");
  return { value: external(dotted), module: dotted.slice(0, dot), name: dotted.slice(dot + 1), alias };
}

export interface ImportPlan {
  /** How to write the wanted thing. */
  reference: string;
  edits: Edit[];
}

interface Removal {
  name: string;
  statement: ImportStatement;
  edit: Edit;
}

/** The imports whose every use is in the replaced text, and that no other file can be taking from this one. */
function removals(file: PythonFile, replaced: readonly Span[]): Removal[] {
  const rootNames = new Set(replaced.map((span) => file.textOf(span).split(".", 1).join("").trim()));
  const found = file.importsBefore(Infinity).flatMap((statement) =>
    importedNames(statement).flatMap((imported) => {
      const name = boundName(imported);
      if (!rootNames.has(name) || !file.usesOf(name).every((use) => replaced.some((span) => contains(span, use))))
        return [];
      const mention = new RegExp(`\\b${name}\\b`);
      const isQuoted = new RegExp(`["']${name}\\b`).test(file.text);
      if (isQuoted || file.importers.some(({ text }) => mention.test(text))) return [];
      const edit = file.removeImport(statement, imported);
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
  file: PythonFile,
  wanted: Wanted,
  before: number,
  replaced: readonly Span[] = [],
): ImportPlan {
  const removed = removals(file, replaced);
  const edits = removed.map(({ edit }) => edit);
  const bound = file.statements.flatMap(namesBoundBy);
  const imports = file.importsBefore(before);

  for (const name of imports.flatMap(importedNames).map(boundName)) {
    const value = bound.filter((other) => other === name).length === 1 ? file.global(name) : undefined;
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
    return !isBound && (freed > 0 || (file.usesOf(name).length === 0 && !file.global(name)));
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
    return { reference, edits: [...edits.filter((edit) => edit !== removal.edit), replace(old, written)] };
  }
  if (last && last.name !== "*") return { reference, edits: [...edits, insertAt(last.end, `, ${written}`)] };

  const isExternal = (statement: ImportStatement): boolean => {
    const [level, name] =
      statement.kind === "import" ? [0, statement.modules[0]?.name ?? ""] : [statement.level, statement.module];
    return (
      wanted.value.kind !== "external" || (level === 0 && file.layout.resolve(file.path, 0, name).chain.length === 0)
    );
  };
  const line = wanted.name ? `from ${wanted.module} import ${written}` : `import ${written}`;
  return { reference, edits: [...edits, file.addImport(line, before, isExternal)] };
}
