/** What the way in which a test comes to the database says of its author's mind. */
import { hasTestPath } from "../names.js";
import type { TestUse } from "./execution.js";

/** The label of a call that makes, empties or fills the tables, or that asks for a connection. */
const HANDLES_DATABASE =
  /(?<![a-z])(seed|migrat|truncate|populate|upgrade|flush|connect|ping)|(?<![a-z])(init\w*|reset|clear|clean\w*|set_?up|create|drop|get|open)_?(db|database|tables?|schema|session|conn\w*|engine|redis|collection)(?![a-z])/i;
/** The label of a call on a handle, or of making an object of the database layer. */
const IS_DATABASE_LAYER =
  /(?<![a-z])(db|database|session|conn(ection)?|cursor|engine|redis|mongo\w*)[._]|(DB|Db|Database|Repo|Repository|Store|Storage|DAO|Dao|Mongo|Redis|SQL|Sql)\w*[(.]/;
const MAKES_AN_OBJECT = /(^|\.)[A-Z]\w*\(…?\)$/;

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
