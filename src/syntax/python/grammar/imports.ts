import type { ImportedName, Statement } from "../../../model/facts.js";
import { trimmed } from "./build.js";
import type { Cursor } from "./cursor.js";

function dottedName(cursor: Cursor): string {
  let name = cursor.name();
  while (cursor.eat(".")) name += `.${cursor.name()}`;
  return name;
}

function importedName(cursor: Cursor): ImportedName {
  const { start } = cursor;
  const name = dottedName(cursor);
  if (!cursor.eat("as")) return { start, end: cursor.end, name };
  const alias = cursor.name();
  return { start, end: cursor.end, name, alias };
}

function importedNames(cursor: Cursor, isInParentheses: boolean): ImportedName[] {
  const names = [importedName(cursor)];
  while (cursor.eat(",")) {
    if (cursor.atName()) names.push(importedName(cursor));
    else {
      const { end } = cursor;
      if (!isInParentheses && cursor.restOfLine() === 0) {
        cursor.reject("trailing comma not allowed without parentheses", { start: end, end });
      } else if (!isInParentheses) cursor.fail();
      break;
    }
  }
  if (isInParentheses) cursor.expect(")");
  return trimmed(names);
}

function importFrom(cursor: Cursor, start: number): Statement & { kind: "importFrom" } {
  const moduleStart = cursor.start;
  let level = 0;
  while (cursor.at(".") || cursor.at("...")) level += cursor.take().length;
  const module = level > 0 && cursor.at("import") ? "" : dottedName(cursor);
  const moduleSpan = { start: moduleStart, end: cursor.end };
  cursor.expect("import");
  const star = cursor.start;
  const names = cursor.eat("*")
    ? [{ start: star, end: cursor.end, name: "*" }]
    : importedNames(cursor, cursor.eat("("));
  return { kind: "importFrom", start, end: cursor.end, level, module, moduleSpan, names };
}

function importModules(cursor: Cursor, start: number): Statement & { kind: "import" } {
  const modules = importedNames(cursor, false);
  return { kind: "import", start, end: cursor.end, modules };
}

/** From `import`, `from` or the `lazy` before either. */
export function parseImport(cursor: Cursor): Statement {
  const { start } = cursor;
  const isLazy = cursor.eat("lazy");
  const statement = cursor.take() === "from" ? importFrom(cursor, start) : importModules(cursor, start);
  if (isLazy) statement.isLazy = true;
  return statement;
}
