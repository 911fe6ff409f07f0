/** Where to report a setting that tests need, and how to give it to them. */
import type { Edit } from "../../../model/finding.js";
import { spanOf, type Span } from "../../../model/location.js";
import { external } from "../../../model/values.js";
import { statementsInScope } from "../../../model/walk.js";
import { insertAt } from "../../../syntax/python/edits.js";
import { namesBoundBy } from "../../../evaluator/python/star-names.js";
import type { PythonFile } from "./file.js";
import { planImport } from "./import-edits.js";

/** The name of the first of these settings that the file assigns, or else the import that brings them. */
export function placeOfSetting(file: PythonFile, ...names: string[]): Span {
  const statements = statementsInScope(file.body);
  const assigning = (name: string) =>
    statements.findLast((it) => it.kind === "assign" && namesBoundBy(it).includes(name));
  const star = statements.find((it) => it.kind === "importFrom" && it.names[0]?.name === "*");
  const [first, ...others] = names.map(assigning);
  const found = first ?? star ?? others.find(Boolean) ?? statements[0];
  return spanOf((found?.kind === "assign" ? found.targets[0] : found) ?? { start: 0, end: 0 });
}

/** Ends a settings module with an assignment, which holds only under these runners if any are given. */
export function appendSetting(file: PythonFile, assignment: string, onlyUnder: ("django" | "pytest")[] = []): Edit[] {
  const { text, newline } = file;
  const append = (...lines: string[]) =>
    insertAt(text.length, [...(/[\r\n]$/.test(text) ? [""] : ["", ""]), ...lines, ""].join(newline));
  if (onlyUnder.length === 0) return [append(assignment)];
  const { reference: sys, edits } = planImport(
    file,
    { value: external("sys"), module: "sys", alias: "_sys" },
    Infinity,
  );
  const conditions = { django: `${sys}.argv[1:2] == ["test"]`, pytest: `"pytest" in ${sys}.modules` };
  return [...edits, append(`if ${onlyUnder.map((runner) => conditions[runner]).join(" or ")}:`, `    ${assignment}`)];
}
