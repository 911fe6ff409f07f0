/** Searches of a file's statements that leave most function bodies unparsed. */
import type { Statement } from "../../model/facts.js";
import { contains, type Span } from "../../model/location.js";
import { allStatements } from "../../model/walk.js";
import type { Workspace } from "../workspace.js";
import { pythonFacts } from "./facts.js";

/** Every statement, in source order, except those in a function whose text lacks a word. */
export function statementsNear(workspace: Workspace, file: string, word: string): Statement[] {
  const text = workspace.read(file) ?? "";
  return allStatements(pythonFacts(workspace, file).body, ({ start, end }) => text.slice(start, end).includes(word));
}

/** Outermost first. */
export function statementsAround(workspace: Workspace, file: string, place: Span): Statement[] {
  const around = pythonFacts(workspace, file).body.filter((statement) => contains(statement, place));
  return allStatements(around, (definition) => contains(definition, place)).filter((it) => contains(it, place));
}
