/** Blocks, and the statements that have them. */
import type { ClassFacts, Expression, FunctionFacts, Handler, Statement, StatementOf } from "../../../model/facts.js";
import type { Span } from "../../../model/location.js";
import { DEDENT, END, INDENT, NAME, NEWLINE } from "../tokens/token-list.js";
import { tokenize } from "../tokens/tokenize.js";
import { chainBranches, type Branch } from "./branches.js";
import { trimmed } from "./build.js";
import { Cursor } from "./cursor.js";
import { withDeferredBody } from "../../deferred-bodies.js";
import { parseArguments, parseExpression, parseItem, parseItems, parseLoopTarget } from "./expressions.js";
import { parseParameters, parseTypeParameters } from "./parameters.js";
import { parseCaseHeader } from "./patterns.js";
import { parseSimpleStatement } from "./simple-statements.js";

type WithItem = StatementOf<"with">["items"][number];

const VARIABLE_NAME = /^(?!_*\p{Lu})\p{XID_Continue}+$/u;

/** The statements on the rest of a line. */
function simpleLine(cursor: Cursor, body: Statement[]): void {
  for (;;) {
    const statement = parseSimpleStatement(cursor);
    const hasMore = cursor.eat(";") && !cursor.at(NEWLINE);
    if (!hasMore) cursor.expect(NEWLINE);
    if (statement) body.push(statement);
    if (!hasMore) return;
  }
}

/** A colon, and the block after it. The tokenizer reports one that is missing. */
function suite(cursor: Cursor): Statement[] {
  cursor.expect(":");
  if (cursor.eat(NEWLINE)) return cursor.eat(INDENT) ? parseBlock(cursor) : [];
  const body: Statement[] = [];
  simpleLine(cursor, body);
  return trimmed(body);
}

function optionalSuite(cursor: Cursor, keyword: string): Statement[] {
  return cursor.eat(keyword) ? suite(cursor) : [];
}

function blockReader(text: string, block: Span): () => Statement[] {
  return () => {
    const cursor = new Cursor(tokenize(text, block), false);
    cursor.take();
    return parseBlock(cursor);
  };
}

function functionDefinition(cursor: Cursor, decorators: Expression[]): FunctionFacts {
  const { start } = cursor;
  const isAsync = cursor.eat("async");
  cursor.expect("def");
  const nameStart = cursor.start;
  const name = cursor.name();
  const nameSpan = { start: nameStart, end: cursor.end };
  const typeParameters = parseTypeParameters(cursor, parseItem);
  cursor.expect("(");
  const parameters = parseParameters(cursor, ")", parseItem);
  cursor.expect(")");
  const returns = cursor.eat("->") ? parseExpression(cursor) : undefined;

  const { yields: outerYields, isSkimming, index } = cursor;
  const isDeferred = cursor.defersBodies && !isSkimming && cursor.peek(2) === INDENT;
  cursor.yields = false;
  cursor.isSkimming ||= isDeferred;
  const body = suite(cursor);
  const { end, yields: isGenerator } = cursor;
  cursor.yields = outerYields;
  cursor.isSkimming = isSkimming;

  const head = { start, end, name, nameSpan, decorators, parameters, isAsync, isGenerator };
  const definition: FunctionFacts = isDeferred
    ? withDeferredBody(head, blockReader(cursor.text, { start: cursor.startOf(index + 2), end }))
    : Object.assign(head, { body });
  if (returns) definition.returns = returns;
  if (typeParameters) definition.typeParameters = typeParameters;
  return definition;
}

function classDefinition(cursor: Cursor, decorators: Expression[]): ClassFacts {
  const { start } = cursor;
  cursor.take();
  const nameStart = cursor.start;
  const name = cursor.name();
  const nameSpan = { start: nameStart, end: cursor.end };
  const typeParameters = parseTypeParameters(cursor, parseItem);
  const bases = cursor.at("(") ? parseArguments(cursor) : [];
  const body = suite(cursor);
  const definition: ClassFacts = { start, end: cursor.end, name, nameSpan, decorators, bases, body };
  if (typeParameters) definition.typeParameters = typeParameters;
  return definition;
}

function definitionStatement(cursor: Cursor): Statement {
  const { start } = cursor;
  const decorators: Expression[] = [];
  while (cursor.eat("@")) {
    decorators.push(parseExpression(cursor));
    cursor.expect(NEWLINE);
  }
  if (cursor.at("class")) {
    const definition = classDefinition(cursor, trimmed(decorators));
    return { kind: "class", start, end: cursor.end, definition };
  }
  const definition = functionDefinition(cursor, trimmed(decorators));
  return { kind: "function", start, end: cursor.end, definition };
}

function ifStatement(cursor: Cursor): Statement[] {
  const branches: Branch[] = [];
  do {
    const { start } = cursor;
    cursor.take();
    branches.push({ start, prelude: [], test: parseExpression(cursor), body: suite(cursor) });
  } while (cursor.at("elif"));
  return chainBranches(branches, optionalSuite(cursor, "else"), cursor.end);
}

function matchStatement(cursor: Cursor): Statement[] {
  const { start } = cursor;
  cursor.take();
  const value = parseItems(cursor);
  cursor.expect(":");
  cursor.expect(NEWLINE);
  const cases: Branch[] = [];
  if (cursor.eat(INDENT)) {
    while (!cursor.eat(DEDENT)) {
      try {
        cases.push({ ...parseCaseHeader(cursor), body: suite(cursor) });
      } catch (error) {
        skipStatement(cursor, error);
      }
    }
  }
  return [{ kind: "expression", start, end: value.end, value }, ...chainBranches(cases, [], cursor.end)];
}

function whileStatement(cursor: Cursor): Statement {
  const { start } = cursor;
  cursor.take();
  const test = parseExpression(cursor);
  const body = suite(cursor);
  const otherwise = optionalSuite(cursor, "else");
  return { kind: "while", start, end: cursor.end, test, body, otherwise };
}

function forStatement(cursor: Cursor): Statement {
  const { start } = cursor;
  cursor.eat("async");
  cursor.take();
  const target = parseLoopTarget(cursor);
  const iterable = parseItems(cursor);
  const body = suite(cursor);
  const otherwise = optionalSuite(cursor, "else");
  return { kind: "for", start, end: cursor.end, target, iterable, body, otherwise };
}

/** From after `except` up to its colon. */
function caughtBy(cursor: Cursor): Omit<Handler, "body"> {
  cursor.eat("*");
  if (cursor.at(":")) return {};
  const { start } = cursor;
  const type = parseItems(cursor);
  if (cursor.eat("as")) {
    // Python 2 also binds attributes and tuples.
    const target = parseExpression(cursor);
    return target.kind === "name" ? { type, name: target.name } : { type };
  }
  // `except A, b` binds a name in Python 2, and lists two types from 3.14. Classes start with a capital.
  const isBare = type.kind === "sequence" && type.start === start && cursor.peek(-2) === ",";
  const [first, second, third] = isBare && type.end === type.items[1]?.end ? type.items : [];
  const bindsName = second?.kind === "name" && !third && VARIABLE_NAME.test(second.name);
  return bindsName ? { asList: type, type: first, name: second.name } : { type };
}

function tryStatement(cursor: Cursor): Statement {
  const { start } = cursor;
  cursor.take();
  const body = suite(cursor);
  const next = cursor.start;
  const handlers: Handler[] = [];
  while (cursor.eat("except")) {
    const caught = caughtBy(cursor);
    handlers.push({ body: suite(cursor), ...caught });
  }
  const otherwise = optionalSuite(cursor, "else");
  if (handlers.length === 0 && !cursor.at("finally")) {
    cursor.reject("expected 'except' or 'finally' block", { start: next, end: next });
  }
  const final = optionalSuite(cursor, "finally");
  return { kind: "try", start, end: cursor.end, body, handlers: trimmed(handlers), otherwise, final };
}

function withItem(cursor: Cursor): WithItem {
  const context = parseExpression(cursor);
  return cursor.eat("as") ? { context, target: parseItem(cursor) } : { context };
}

function withItems(cursor: Cursor): WithItem[] {
  const items = [withItem(cursor)];
  while (cursor.eat(",") && !cursor.at(")")) items.push(withItem(cursor));
  return trimmed(items);
}

/** The parentheses may also be those of the first item alone. */
function withItemsInParentheses(cursor: Cursor): WithItem[] {
  cursor.take();
  const items = withItems(cursor);
  cursor.expect(")");
  if (!cursor.at(":")) cursor.fail();
  return items;
}

function withStatement(cursor: Cursor): Statement {
  const { start } = cursor;
  const isAsync = cursor.eat("async");
  cursor.take();
  const items = (cursor.at("(") ? cursor.attempt(withItemsInParentheses) : undefined) ?? withItems(cursor);
  const body = suite(cursor);
  return { kind: "with", start, end: cursor.end, items, body, isAsync };
}

/** Undefined at a line of simple statements. */
function compoundStatement(cursor: Cursor): Statement | Statement[] | undefined {
  const isAsync = cursor.at("async") && ["def", "for", "with"].includes(cursor.peek());
  switch (isAsync ? cursor.peek() : cursor.kind) {
    case "def":
    case "class":
    case "@":
      return definitionStatement(cursor);
    case "if":
      return ifStatement(cursor);
    case "for":
      return forStatement(cursor);
    case "while":
      return whileStatement(cursor);
    case "try":
      return tryStatement(cursor);
    case "with":
      return withStatement(cursor);
    case "match":
      // It is a keyword only at the start of a line that ends in a colon.
      return cursor.peek(cursor.restOfLine() - 1) === ":" ? matchStatement(cursor) : undefined;
    default:
      return undefined;
  }
}

/** Leaves out a line that cannot be read, with its block. */
function skipStatement(cursor: Cursor, error: unknown): void {
  cursor.recover(error);
  if (cursor.eat(INDENT)) parseBlock(cursor);
}

/** Reads statements up to and with the end of the block, or of the text. */
export function parseBlock(cursor: Cursor): Statement[] {
  const body: Statement[] = [];
  while (cursor.kind !== END && !cursor.eat(DEDENT)) {
    try {
      const compound = cursor.kind === NAME ? undefined : compoundStatement(cursor);
      if (Array.isArray(compound)) body.push(...compound);
      else if (compound) body.push(compound);
      else simpleLine(cursor, body);
    } catch (error) {
      skipStatement(cursor, error);
    }
  }
  return trimmed(body);
}
