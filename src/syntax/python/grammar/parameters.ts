import type { Expression, Parameter } from "../../../model/facts.js";
import { trimmed } from "./build.js";
import type { Cursor } from "./cursor.js";

type ValueParser = (cursor: Cursor) => Expression;

/** Python 2 unpacks an argument into `(a, (b, c))`. */
function skipTuple(cursor: Cursor): void {
  cursor.expect("(");
  do {
    if (cursor.at("(")) skipTuple(cursor);
    else if (!cursor.at(")")) cursor.name();
  } while (cursor.eat(","));
  cursor.expect(")");
}

function parseName(cursor: Cursor): string {
  if (!cursor.at("(")) return cursor.name();
  const { start } = cursor;
  skipTuple(cursor);
  return cursor.text.slice(start, cursor.end);
}

/** Stops at `closer`. That of a lambda is a colon, so it has no annotations. */
export function parseParameters(cursor: Cursor, closer: ")" | ":", parseValue: ValueParser): Parameter[] {
  const parameters: Parameter[] = [];
  let plainRole: Parameter["role"] = "positional";
  while (!cursor.at(closer)) {
    const { start } = cursor;
    let role: Parameter["role"] = plainRole;
    if (cursor.eat("**")) role = "restKeywords";
    else if (cursor.eat("*")) [role, plainRole] = ["rest", "keywordOnly"];
    const isSeparator = role === "rest" ? !cursor.atName() : role !== "restKeywords" && cursor.eat("/");
    if (!isSeparator) {
      const parameter: Parameter = { start, end: start, name: parseName(cursor), role };
      if (closer === ")" && cursor.eat(":")) parameter.annotation = parseValue(cursor);
      if (role !== "restKeywords" && cursor.eat("=")) parameter.default = parseValue(cursor);
      parameter.end = cursor.end;
      if (role === "positional" && !parameter.default && parameters.at(-1)?.default) {
        cursor.reject("parameter without a default follows parameter with a default", parameter);
      }
      parameters.push(parameter);
    }
    if (!cursor.eat(",")) break;
  }
  return trimmed(parameters);
}

/** The names in `[T: bound = default, *Ts, **P]`, if that comes next. */
export function parseTypeParameters(cursor: Cursor, parseValue: ValueParser): string[] | undefined {
  if (!cursor.eat("[")) return undefined;
  const names: string[] = [];
  do {
    if (!cursor.eat("*")) cursor.eat("**");
    names.push(cursor.name());
    if (cursor.eat(":")) parseValue(cursor);
    if (cursor.eat("=")) parseValue(cursor);
  } while (cursor.eat(",") && !cursor.at("]"));
  cursor.expect("]");
  return names;
}
