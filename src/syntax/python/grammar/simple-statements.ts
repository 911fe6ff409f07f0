/** Statements that have no block. */
import type { Argument, Expression, Statement, StatementOf } from "../../../model/facts.js";
import { words } from "../../../model/names.js";
import { NAME, NEWLINE, NUMBER, STRING, TEMPLATE } from "../tokens/token-list.js";
import { SOFT_KEYWORDS } from "../tokens/words.js";
import { opaque, trimmed } from "./build.js";
import type { Cursor } from "./cursor.js";
import { isAssignable, parseExpression, parseItem, parseItems, parseValue, startsItem } from "./expressions.js";
import { parseImport } from "./imports.js";
import { parseTypeParameters } from "./parameters.js";

const UPDATES = new Set(words("+= -= *= /= //= %= @= &= |= ^= <<= >>= **="));

const isName = (kind: string): boolean => kind === NAME || SOFT_KEYWORDS.has(kind);

function assignment(cursor: Cursor, start: number, first: Expression): Statement {
  if (!isAssignable(first)) cursor.fail();
  const statement: StatementOf<"assign"> = { kind: "assign", start, end: start, targets: [first] };
  if (cursor.eat(":")) statement.annotation = parseItem(cursor);
  while (cursor.at("=")) {
    if (statement.value) {
      if (!isAssignable(statement.value)) cursor.fail();
      statement.targets.push(statement.value);
    }
    cursor.take();
    statement.value = parseValue(cursor);
  }
  statement.end = cursor.end;
  return statement;
}

function update(cursor: Cursor, start: number, target: Expression): Statement {
  if (!isAssignable(target)) cursor.fail();
  if (target.kind === "sequence") cursor.reject("a tuple cannot take an augmented assignment", target);
  const operator = cursor.take().slice(0, -1);
  const valueStart = cursor.start;
  const value = parseValue(cursor);
  if (cursor.at("=") || UPDATES.has(cursor.kind)) {
    while (cursor.eat("=") || (UPDATES.has(cursor.kind) && cursor.take())) parseValue(cursor);
    cursor.reject("assignments cannot be chained here", { start: valueStart, end: cursor.end });
  }
  return { kind: "update", start, end: cursor.end, target, operator, value };
}

/** Whether the tokens that have just been read, from an index, are only plain strings or `...`. */
function isPlaceholder(cursor: Cursor, index: number): boolean {
  if (cursor.peek(index - cursor.index) === "...") return cursor.index === index + 1;
  for (let each = index; each < cursor.index; each++) {
    const start = cursor.startOf(each);
    if (cursor.peek(each - cursor.index) !== STRING || /^r?b/i.test(cursor.text.slice(start, start + 2))) return false;
  }
  return true;
}

/** A docstring or `...` gives nothing. */
function expressionStatement(cursor: Cursor): Statement | undefined {
  const { start, index, kind: first } = cursor;
  const value = parseValue(cursor);
  const { end, kind } = cursor;
  if (kind === "=" || kind === ":") return assignment(cursor, start, value);
  if (kind !== NEWLINE && UPDATES.has(kind)) return update(cursor, start, value);
  if ((first === STRING || first === "...") && isPlaceholder(cursor, index)) return undefined;
  if (value.kind === "bind" && value.start === start) cursor.reject("':=' needs parentheses here", value);
  return { kind: "expression", start, end, value };
}

function argumentOf(cursor: Cursor, parse: (cursor: Cursor) => Expression): Argument {
  const { start } = cursor;
  const value = parse(cursor);
  return { start, end: cursor.end, value };
}

/** Python 2's `print` and `exec` statements are read as calls. */
function asCall(cursor: Cursor, parseArguments: (cursor: Cursor) => Argument[]): Statement {
  const { start } = cursor;
  const name = cursor.take();
  const callee: Expression = { kind: "name", start, end: cursor.end, name };
  const args = parseArguments(cursor);
  const { end } = cursor;
  return { kind: "expression", start, end, value: { kind: "call", start, end, callee, args } };
}

function printed(cursor: Cursor): Argument[] {
  const { start } = cursor;
  const file = cursor.eat(">>") && { ...argumentOf(cursor, parseExpression), start, name: "file" };
  const args = file ? [] : [argumentOf(cursor, parseExpression)];
  while (cursor.eat(",") && startsItem(cursor)) args.push(argumentOf(cursor, parseExpression));
  return file ? [...args, file] : args;
}

function wholeExpressionStatement(cursor: Cursor): Statement | undefined {
  const statement = expressionStatement(cursor);
  if (!cursor.at(NEWLINE) && !cursor.at(";")) cursor.fail();
  return statement;
}

/** Python 3's reading comes first. */
function print(cursor: Cursor): Statement {
  const modern = cursor.peek() === ">>" ? undefined : cursor.attempt(wholeExpressionStatement);
  return modern ?? asCall(cursor, printed);
}

function typeAlias(cursor: Cursor): Statement {
  const { start } = cursor;
  cursor.take();
  const nameStart = cursor.start;
  const name = cursor.name();
  const targets: Expression[] = [{ kind: "name", start: nameStart, end: cursor.end, name }];
  parseTypeParameters(cursor, parseItem);
  cursor.expect("=");
  const value = opaque(argumentOf(cursor, parseItem));
  return { kind: "assign", start, end: cursor.end, targets, value };
}

function declaration(cursor: Cursor): Statement {
  const { start } = cursor;
  const scope = cursor.take() === "global" ? "global" : "nonlocal";
  const names = [cursor.name()];
  while (cursor.eat(",")) names.push(cursor.name());
  return { kind: "declare", start, end: cursor.end, scope, names };
}

function listed(cursor: Cursor): Expression[] {
  const expressions = [parseExpression(cursor)];
  while (cursor.eat(",") && startsItem(cursor)) expressions.push(parseExpression(cursor));
  return trimmed(expressions);
}

function raise(cursor: Cursor): Statement {
  const { start } = cursor;
  cursor.take();
  // Python 2 lists the exception's argument after it.
  const [value] = startsItem(cursor) ? listed(cursor) : [];
  if (value && cursor.eat("from")) parseExpression(cursor);
  return value ? { kind: "raise", start, end: cursor.end, value } : { kind: "raise", start, end: cursor.end };
}

/** `pass`, a docstring and `...` give nothing. */
export function parseSimpleStatement(cursor: Cursor): Statement | undefined {
  const { start, kind } = cursor;
  switch (kind) {
    case NAME:
      return expressionStatement(cursor);
    case "import":
    case "from":
      return parseImport(cursor);
    case "return": {
      cursor.take();
      if (!startsItem(cursor)) return { kind, start, end: cursor.end };
      const value = parseItems(cursor);
      return { kind, start, end: cursor.end, value };
    }
    case "pass":
      cursor.take();
      return undefined;
    case "break":
    case "continue":
      cursor.take();
      return { kind, start, end: cursor.end };
    case "raise":
      return raise(cursor);
    case "assert": {
      cursor.take();
      const test = parseExpression(cursor);
      if (cursor.eat(",")) parseExpression(cursor);
      return { kind, start, end: cursor.end, test };
    }
    case "del": {
      cursor.take();
      const targets = listed(cursor);
      return { kind: "delete", start, end: cursor.end, targets };
    }
    case "global":
      return declaration(cursor);
    case "nonlocal":
      return isName(cursor.peek()) ? declaration(cursor) : expressionStatement(cursor);
    case "type":
      return isName(cursor.peek()) ? typeAlias(cursor) : expressionStatement(cursor);
    case "lazy":
      return ["import", "from"].includes(cursor.peek()) ? parseImport(cursor) : expressionStatement(cursor);
    case "print":
      return print(cursor);
    case "exec": {
      const isStatement = isName(cursor.peek()) || [STRING, TEMPLATE, NUMBER, "`"].includes(cursor.peek());
      return isStatement ? asCall(cursor, () => [argumentOf(cursor, parseItems)]) : expressionStatement(cursor);
    }
    default:
      return expressionStatement(cursor);
  }
}
