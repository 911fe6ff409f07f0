/** Files that do one job and end, though they export something too. */
import type { Statement } from "../../model/facts.js";
import type { Span } from "../../model/location.js";
import { expressionsIn } from "../../model/walk.js";
import { javascriptFacts } from "../../project/javascript/facts.js";
import type { Workspace } from "../../project/workspace.js";

const CLOSES_A_CLIENT =
  /\b\w*(db|database|pool|knex|prisma|sequelize|mongoose(\.connection)?|datasource|sql|redis(client)?|queue)\.(end|quit|close|destroy|\$?disconnect)\(/i;
const SUCCEEDS = /\bprocess\.exit\(0?\)/;
const EXITS = /\bprocess\.exit(\(|Code\b)/;
const WAITS_FOR_A_SIGNAL = /\bprocess\.(on|once)\(/;

function namesDefinedBy(statement: Statement): string[] {
  if (statement.kind === "function") return [statement.definition.name];
  if (statement.kind !== "assign" || statement.value?.kind !== "lambda") return [];
  return statement.targets.flatMap((target) => (target.kind === "name" ? target.name : []));
}

/** The file's own functions that a top-level statement calls for their effect. */
function functionsRunBy(body: Statement[], statement: Statement): Statement[] {
  if (statement.kind !== "expression") return [];
  const called = expressionsIn([statement]).flatMap((each) =>
    each.kind === "call" && each.callee.kind === "name" ? each.callee.name : [],
  );
  return body.filter((each) => namesDefinedBy(each).some((name) => called.includes(name)));
}

export function runsOwnFunction(workspace: Workspace, file: string): boolean {
  const { body } = javascriptFacts(workspace, file);
  return body.some((statement) => functionsRunBy(body, statement).length > 0);
}

/** Its top level calls a function of its own, and then closes the database's client or ends the process. */
export function runsToItsEnd(workspace: Workspace, file: string): boolean {
  const text = workspace.read(file) ?? "";
  if (!CLOSES_A_CLIENT.test(text) && !EXITS.test(text)) return false;
  const textOf = ({ start, end }: Span) => text.slice(start, end);
  const { body } = javascriptFacts(workspace, file);
  return body.some((statement) => {
    const functions = functionsRunBy(body, statement);
    const work = [statement, ...functions].map(textOf).join("\n");
    const ends = CLOSES_A_CLIENT.test(work) || SUCCEEDS.test(work) || EXITS.test(textOf(statement));
    return functions.length > 0 && ends && !WAITS_FOR_A_SIGNAL.test(work);
  });
}
