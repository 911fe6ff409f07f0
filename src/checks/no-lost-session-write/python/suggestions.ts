/** Edits that save a lost change. The test then runs with another session than before, so none is a fix. */
import type { Statement } from "../../../model/facts.js";
import type { Edit } from "../../../model/finding.js";
import type { Span } from "../../../model/location.js";
import { blocksOf, expressionsIn } from "../../../model/walk.js";
import { statementsAround } from "../../../project/python/statements.js";
import { replace } from "../../shared/edits.js";
import type { PythonFile } from "../../shared/python/file.js";
import type { Write } from "./session-run.js";

/** A statement, and those after it in its block. */
export function statementsFrom(file: PythonFile, statement: Span): Statement[] {
  const parent = statementsAround(file.workspace, file.path, statement).at(-2);
  const blocks = parent?.kind === "function" ? [parent.definition.body] : parent ? blocksOf(parent) : [];
  const block = blocks.find((each) => each.some(({ start }) => start === statement.start)) ?? [];
  return block.filter(({ start }) => start >= statement.start);
}

function saveBelow(file: PythonFile, statement: Span, session: string, otherCopy: string): Edit | undefined {
  const [, next] = statementsFrom(file, statement);
  const save = file.textOf(statement).startsWith("await ") ? `await ${session}.asave()` : `${session}.save()`;
  if (next && file.textOf(next) === `${otherCopy}.save()`) return replace(next, save);
  const endsLine = /^\s*(#|$)/.test(file.text.slice(statement.end, file.lineEnd(statement.end)));
  return endsLine && file.indentBefore(statement.start) !== undefined
    ? file.insertLineBelow(statement, save)
    : undefined;
}

/** For statements in a row, each of which changes a copy of its own. */
export function keepAndSave(file: PythonFile, first: Write, statements: Statement[]): Edit[] | undefined {
  const [source, last] = [file.textOf(first.receiver), statements.at(-1)];
  const around = statementsAround(file.workspace, file.path, first.statement).find(({ kind }) => kind === "function");
  let name = "session";
  while (new RegExp(String.raw`(?<![.\w"'])${name}\b`).test(around ? file.textOf(around) : file.text))
    name = `client_${name}`;
  const keep = file.insertLineAbove(first.statement, `${name} = ${source}`);
  const save = last && saveBelow(file, last, name, source);
  const reads = expressionsIn(statements).filter((it) => file.textOf(it) === source);
  return keep && save && !source.startsWith("await")
    ? [keep, ...reads.map((it) => replace(it, name)), save]
    : undefined;
}

/** For a copy that a variable keeps. `source` is the code that took it. */
export function saveKept(file: PythonFile, last: Write, source: string): Edit[] | undefined {
  const save = saveBelow(file, last.statement, file.textOf(last.receiver), source);
  return save && [save];
}
