/** Statements with which an author protects the real database. They count whether or not we can decide them. */
import type { Statement } from "../../model/facts.js";

const ADDRESS =
  /(database|db|mongo\w*|redis|engine|conn(ection)?|bind)[._]?(url|uri|name|path|host|file)|(?<![\w.])(url|uri|dsn|database|host(name)?)\b|_UR[LI]\b|connection_?string/i;
const SAFE_WORD = /["'`/][^"'`/A-Z\s]*(test|prod|memory|localhost|tmp)/;
const LOOKS_FOR_TEST =
  /\.(includes|(ends|starts)[wW]ith|match)\(\s*["'`/][_-]?test|["'][_-]?test\w*["'] (not )?in (?!sys\.)|\/[^/\s]*test[^/\s]*\/i?\.test\(/;
const ONLY_PRESENCE = /^(not |!)?[\w.]+(\(["']\w+["']\)|\[["']\w+["']\])?( is( not)? None| [!=]==? (undefined|null))?$/;
const STOPS = /\b(raise|throw|exit|skip|skipTest|fail)\b/;
const ASSERTS = /^(assert|expect\(|self\.assert)/;
const BEGINS =
  /\b(begin|begin_nested|startTransaction|beginTransaction|transaction)\(\)|["'`](BEGIN|START TRANSACTION)\b/i;

/** `text` is that of the statement's file. */
export function checksTheAddress(statement: Statement, text: string, isTestCode: boolean): boolean {
  if (statement.kind !== "if") {
    const isAssertion = isTestCode && (statement.kind === "assert" || statement.kind === "expression");
    const code = isAssertion ? text.slice(statement.start, statement.end) : "";
    return ASSERTS.test(code) && ADDRESS.test(code) && /test|memory|te?mp|prod/i.test(code);
  }
  const condition = text.slice(statement.test.start, statement.test.end);
  const namesAddress = ADDRESS.test(condition) && !ONLY_PRESENCE.test(condition);
  const looksForTest = LOOKS_FOR_TEST.test(condition) && !/env\b(?!\.\w*(DB|DATABASE|UR))|argv/i.test(condition);
  if (!namesAddress && !looksForTest && !(isTestCode && /safe|is_?test_?d/i.test(condition))) return false;
  const code = text.slice(statement.start, statement.end);
  if (!isTestCode) return STOPS.test(code) && (looksForTest || (SAFE_WORD.test(condition) && /test/i.test(code)));
  return !namesAddress || looksForTest || SAFE_WORD.test(condition) || STOPS.test(code);
}

/** Whether a statement of the tests begins a transaction that they roll back, or rolls it back. */
export function transactionStep({ kind, start, end }: Statement, text: string): "begins" | "ends" | undefined {
  if (kind !== "assign" && kind !== "expression") return undefined;
  const code = text.slice(start, end);
  if (code.includes("\n")) return undefined;
  if (BEGINS.test(code) && /rollback/i.test(text)) return "begins";
  return /rollback/i.test(code) && !/session\.|migrate\./.test(code) ? "ends" : undefined;
}
