/** The functions that may change a client's session and not save it, judged by their text alone. */
import type { Expression, FunctionFacts, Statement } from "../../../model/facts.js";
import { allStatements, dottedName, expressionsIn, statementsInScope } from "../../../model/walk.js";
import { CHANGES_SESSION } from "../../../libraries/python/django/sessions.js";
import type { PythonFile } from "../../shared/python/file.js";
import { CHANGES_VALUE } from "./session-run.js";

const READS_SESSION = /\.session$|\.asession\(\)$/;

function withoutSubscripts(expression: Expression): Expression {
  return expression.kind === "index" ? withoutSubscripts(expression.object) : expression;
}

/** The objects whose contents a statement may change, itself or through a helper. */
function changedBy(statement: Statement): Expression[] {
  if (statement.kind === "assign" || statement.kind === "delete" || statement.kind === "update") {
    const targets = statement.kind === "update" ? [statement.target] : statement.targets;
    return targets.filter(({ kind }) => kind === "index").map(withoutSubscripts);
  }
  if (statement.kind !== "expression") return [];
  const call = statement.value.kind === "await" ? statement.value.value : statement.value;
  if (call.kind !== "call" || !("name" in call.callee) || call.callee.name.startsWith("assert")) return [];
  const { callee, args } = call;
  const changes = callee.kind === "attribute" && (CHANGES_SESSION.test(callee.name) || CHANGES_VALUE.test(callee.name));
  return changes ? [withoutSubscripts(callee.object)] : args.map(({ value }) => value).filter((it) => "object" in it);
}

function isSuspect(file: PythonFile, { body }: FunctionFacts): boolean {
  const statements = statementsInScope(body);
  const holders = statements.flatMap((it) =>
    it.kind === "assign" && it.value && READS_SESSION.test(file.textOf(it.value)) ? it.targets.map(dottedName) : [],
  );
  const saves = expressionsIn(statements).filter((it) => it.kind === "attribute" && /^a?save$/.test(it.name));
  return statements.flatMap(changedBy).some((object) => {
    const text = file.textOf(object);
    if (object.kind !== "name" && !holders.includes(text))
      return /session(\(\))?$/.test(text) && !/req\w*\./.test(text);
    const isSaved = saves.some((save) => save.start > object.start && file.textOf(save).startsWith(`${text}.`));
    return !isSaved && (holders.includes(text) || text.endsWith("session"));
  });
}

export function suspectsIn(file: PythonFile): FunctionFacts[] {
  const mentionsSession = (definition: FunctionFacts) => file.textOf(definition).includes("session");
  return allStatements(file.body, mentionsSession)
    .flatMap((statement) => (statement.kind === "function" ? statement.definition : []))
    .filter((definition) => mentionsSession(definition) && isSuspect(file, definition));
}
