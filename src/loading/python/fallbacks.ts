/** Code that tries a database, and goes on without one. */
import type { DatabaseUse } from "../../model/effects.js";
import type { Statement } from "../../model/facts.js";
import type { Step } from "../../model/finding.js";
import { contains } from "../../model/location.js";
import { allStatements, dottedName, expressionsIn } from "../../model/walk.js";
import { pythonFacts } from "../../project/python/facts.js";
import type { Workspace } from "../../project/workspace.js";
import { answersWithError } from "../../libraries/python/web/outcomes.js";
import { exceptionNames } from "../../evaluator/exceptions.js";

/** What a missing server, or a missing table, may be caught as. */
const FAILURE = /^(Base)?Exception$|^Error$|Connect|Timeout|Operational|Database|DBAPI|SQL|Redis|Mongo|Peewee|OSError/;

const calls = (statement: Statement, name: RegExp): boolean =>
  expressionsIn([statement]).some((it) => it.kind === "call" && name.test(dottedName(it.callee) ?? ""));

function swallows(statement: Statement, { span }: Step): boolean {
  if (statement.kind === "with")
    return contains(statement, span) && calls(statement, /(^|\.)(suppress|raises|assertRaises\w*)$/);
  if (statement.kind !== "try" || !statement.body.some((inner) => contains(inner, span))) return false;
  const givesUp = (last: Statement | undefined) =>
    last && (last.kind === "raise" || answersWithError(last) || calls(last, /(^|\.)(exit|abort)$/));
  return statement.handlers.some(
    ({ type, body }) => exceptionNames(type).some((name) => FAILURE.test(name)) && !givesUp(body.at(-1)),
  );
}

/** Some caller on the way catches the failure, and does not raise again. */
export function hasFallback(workspace: Workspace, { trace }: DatabaseUse): boolean {
  return trace.some((step) => allStatements(pythonFacts(workspace, step.file).body).some((it) => swallows(it, step)));
}
