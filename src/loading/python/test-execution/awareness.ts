/** What the way in which a test comes to the database says of its author's mind. */
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { hasTestPath } from "../names.js";
import type { TestUse } from "./execution.js";

/** The label of a call that makes, empties or fills the tables, or that asks for a connection. */
const HANDLES_DATABASE =
  /(?<![a-z])(seed|migrat|truncate|populate|upgrade|flush|connect|ping)|(?<![a-z])(init\w*|reset|clear|clean\w*|set_?up|create|drop|get|open)_?(db|database|tables?|schema|session|conn\w*|engine|redis|collection)(?![a-z])/i;
/** The label of a call on a handle, or of making an object of the database layer. */
const IS_DATABASE_LAYER =
  /(?<![a-z])(db|database|session|conn(ection)?|cursor|engine|redis|mongo\w*)[._]|(DB|Db|Database|Repo(?!r)|Repository|Store|Storage|Cache|Backend|Connect(ion|or)|DAO|Dao|Mongo|Redis|SQL|Sql)\w*[(.]/;
const MAKES_AN_OBJECT = /(^|\.|^entering )[A-Z]\w*\(…?\)$/;

/**
 * Nobody sends a query, prepares tables or calls the database layer by accident.
 * Set-up and tear-down are there to use it, unless they only make the object under test.
 */
export function isDeliberate({ trace }: TestUse, isInTestBody: boolean): boolean {
  const own = trace.filter(({ file }) => hasTestPath(file));
  const handOver = own.at(-1);
  if (!handOver || handOver === trace.at(-1)) return true;
  if (own.some(({ label }) => HANDLES_DATABASE.test(label) || IS_DATABASE_LAYER.test(label))) return true;
  return !isInTestBody && !MAKES_AN_OBJECT.test(handOver.label);
}

const RUNS_ITSELF = /^if __name__ ?== ?["']__main__["']:(?![^]*\b(unittest|pytest)\.main\()/m;
const ASSIGNS_A_STAND_IN = /(?<![.\w])(?!self\b|cls\b)[\w.]+\.(\w+) *= *([\w.]*(Mock|Fake|Stub)|mock_|fake_|lambda\b)/g;

export const usesMocks = (workspace: Workspace, file: string): boolean =>
  textMatches(workspace, file, /\b(patch|mocker|monkeypatch|(Magic|Async)?Mock)\b/);

/** People give a test's name to a program with which they try the real thing, and read what it prints. */
export function isTrial(workspace: Workspace, file: string): boolean {
  const holds = (pattern: RegExp) => textMatches(workspace, file, pattern);
  return !usesMocks(workspace, file) && (holds(RUNS_ITSELF) || !holds(/\bassert|\braises\(/) || holds(/^\s*print\(/m));
}

/** Nothing undoes an assignment, so one in an earlier test may still stand on the way. */
export function mayBeReplaced(workspace: Workspace, file: string, { trace }: TestUse): boolean {
  const onTheWay = new Set(trace.flatMap(({ label }) => label.match(/\w+/g) ?? []));
  return [...(workspace.read(file) ?? "").matchAll(ASSIGNS_A_STAND_IN)].some(([, name = ""]) => onTheWay.has(name));
}

const WRITING_CALL =
  /\.(commit|(insert|update|delete|replace)(_one|_many)?|bulk_\w+|set(ex|nx)?|h(m?set|del|incrby)|incr(by)?|[lr]push|[sxz]add|flush(db|all))\(…?\)$/;
const WRITING_SQL = /\b(insert\s+(or\s+\w+\s+)?into|update\s+\S+\s+set|delete\s+from)\b/i;

export function writesRows(workspace: Workspace, { kind, trace }: TestUse): boolean {
  const last = trace.at(-1);
  if (!last || kind !== "query") return false;
  return (
    WRITING_CALL.test(last.label) ||
    WRITING_SQL.test(workspace.read(last.file)?.slice(last.span.start, last.span.end) ?? "")
  );
}

/** Any object may have these. */
const COMMON_NAME =
  /^(self|cls|get|set|post|put|run|call|execute|create|update|delete|save|close|settings|config|logger)$/;

/** The names by which the application comes to the database. */
export function namesOnTheWay({ trace }: TestUse): Set<string> {
  const labels = trace.filter(({ file }) => !hasTestPath(file)).map(({ label }) => label);
  return new Set(labels.flatMap((label) => label.match(/\w+/g) ?? []).filter((name) => !COMMON_NAME.test(name)));
}
