/** Expressions, by recursive descent. Each holds others, so the rules cannot be split among files. */
import type { Argument, Clause, CollectionType, Expression, ExpressionOf } from "../../../model/facts.js";
import { words } from "../../../model/names.js";
import { FIELD_VALUE_END, NAME, NUMBER, STRING, TEMPLATE } from "../tokens/token-list.js";
import { intern, SOFT_KEYWORDS } from "../tokens/words.js";
import { allOf, comprehension, flattened, MAX_HEIGHT, opaque, trimmed } from "./build.js";
import type { Cursor } from "./cursor.js";
import { parseNumber, parseStrings } from "./literals.js";
import { parseParameters } from "./parameters.js";

type Parser = (cursor: Cursor) => Expression;
type Entry = ExpressionOf<"mapping">["entries"][number];

/** Operators between two operands, from the loosest to the tightest. `not` starts `not in`. */
const TIERS = ["or", "and", "< > <= >= == != <> in not is", "|", "^", "&", "<< >>", "+ -", "* / // % @"];
const TIER_OF = new Map(TIERS.flatMap((tier, index) => words(tier).map((operator) => [intern(operator), index])));
const [OR, AND, COMPARISON, BITWISE_OR] = [0, 1, 2, 3];

const ATOM_STARTS = new Set([NAME, NUMBER, STRING, TEMPLATE, ...SOFT_KEYWORDS, ...words("None ( [ { ` ...")]);
const ITEM_STARTS = new Set([...ATOM_STARTS, ...words("+ - ~ not lambda *")]);

/** Only lambdas and powers nest without brackets and cannot be read in a loop. No code has this many. */
const MAX_NESTING = 400;

export function startsItem(cursor: Cursor): boolean {
  return ITEM_STARTS.has(cursor.kind);
}

function nested(cursor: Cursor, parse: Parser): Expression {
  if (++cursor.nesting > MAX_NESTING) {
    const { start } = cursor;
    const message = `An expression nests more than ${MAX_NESTING} lambdas or powers`;
    cursor.problems.push({ message, kind: "limit", start, end: start });
    cursor.fail();
  }
  const value = parse(cursor);
  cursor.nesting--;
  return value;
}

/** What follows the first item, up to and with any trailing comma. */
function restOfItems(cursor: Cursor, first: Expression, parse: Parser): Expression[] {
  const items = [first];
  while (cursor.eat(",") && startsItem(cursor)) items.push(parse(cursor));
  return items.length === 1 ? items : trimmed(items);
}

/** Items with commas and no brackets of their own: one expression, or a tuple. */
function bareTuple(cursor: Cursor, parse: Parser): Expression {
  const { start } = cursor;
  const first = parse(cursor);
  if (cursor.kind !== "," && first.kind !== "spread") return first;
  const items = restOfItems(cursor, first, parse);
  return { kind: "sequence", start, end: cursor.end, type: "tuple", items };
}

function starred(cursor: Cursor, parse: Parser): Expression {
  const { start } = cursor;
  cursor.take();
  const value = parse(cursor);
  return { kind: "spread", start, end: cursor.end, value };
}

/** An expression in a place where it may be starred. */
function item(cursor: Cursor): Expression {
  return cursor.kind === "*" ? starred(cursor, expression) : expression(cursor);
}

const bitwiseOr: Parser = (cursor) => operation(cursor, BITWISE_OR);

/** Stops before `in`. */
function target(cursor: Cursor): Expression {
  return cursor.kind === "*" ? starred(cursor, bitwiseOr) : bitwiseOr(cursor);
}

export function isAssignable(expression: Expression): boolean {
  if (expression.kind === "sequence") return expression.type !== "set" && expression.items.every(isAssignable);
  if (expression.kind === "spread") return isAssignable(expression.value);
  return expression.kind === "name" || expression.kind === "attribute" || expression.kind === "index";
}

/** From after a `for` to after its `in`. */
function loopTarget(cursor: Cursor): Expression {
  const targets = bareTuple(cursor, target);
  if (!isAssignable(targets)) cursor.fail();
  cursor.expect("in");
  return targets;
}

/** In a comprehension's clause, an `if` starts the next clause. */
function clauseOperand(cursor: Cursor): Expression {
  return cursor.kind === "lambda" ? lambda(cursor, clauseOperand) : binding(cursor, clauseOperand);
}

function atClause(cursor: Cursor): boolean {
  return cursor.kind === "for" || (cursor.kind === "async" && cursor.peek() === "for");
}

/** Reads the clauses and the closing bracket. */
function restOfComprehension(
  cursor: Cursor,
  start: number,
  type: CollectionType | "generator",
  head: Entry,
  closer: string,
): Expression {
  const clauses: Clause[] = [];
  while (atClause(cursor)) {
    cursor.eat("async");
    cursor.take();
    // Python 2 allows a tuple with no brackets here.
    const clause: Clause = { target: loopTarget(cursor), iterable: bareTuple(cursor, clauseOperand), conditions: [] };
    while (cursor.eat("if")) clause.conditions.push(clauseOperand(cursor));
    clauses.push(clause);
  }
  cursor.expect(closer);
  return comprehension({ start, end: cursor.end }, type, head, trimmed(clauses));
}

function restOfSequence(
  cursor: Cursor,
  start: number,
  type: "list" | "tuple" | "set",
  first: Expression | undefined,
  closer: string,
): Expression {
  if (first && atClause(cursor)) {
    return restOfComprehension(cursor, start, type === "tuple" ? "generator" : type, { value: first }, closer);
  }
  const items = first ? restOfItems(cursor, first, item) : [];
  cursor.expect(closer);
  return { kind: "sequence", start, end: cursor.end, type, items };
}

function parentheses(cursor: Cursor): Expression {
  const { start } = cursor;
  cursor.take();
  const first = cursor.at(")") ? undefined : cursor.at("yield") ? yielding(cursor) : item(cursor);
  return first && first.kind !== "spread" && cursor.eat(")")
    ? first
    : restOfSequence(cursor, start, "tuple", first, ")");
}

function entry(cursor: Cursor): Entry {
  if (cursor.eat("**")) return { value: expression(cursor) };
  return restOfEntry(cursor, expression(cursor));
}

function restOfEntry(cursor: Cursor, key: Expression): Entry {
  cursor.expect(":");
  return { key, value: expression(cursor) };
}

function braces(cursor: Cursor): Expression {
  const { start } = cursor;
  cursor.take();
  const entries: Entry[] = [];
  if (!cursor.at("}")) {
    const key = cursor.at("**") ? undefined : item(cursor);
    if (key && !cursor.at(":")) return restOfSequence(cursor, start, "set", key, "}");
    const first = key ? restOfEntry(cursor, key) : entry(cursor);
    if (atClause(cursor)) return restOfComprehension(cursor, start, "dict", first, "}");
    entries.push(first);
    while (cursor.eat(",") && !cursor.at("}")) entries.push(entry(cursor));
  }
  cursor.expect("}");
  return { kind: "mapping", start, end: cursor.end, entries: trimmed(entries) };
}

/** Before 3.12, a field is read as if it stood in parentheses. */
function field(cursor: Cursor, start: number): Expression {
  const first = cursor.at("yield") ? yielding(cursor) : item(cursor);
  if (atClause(cursor)) {
    const generator = restOfComprehension(cursor, start, "generator", { value: first }, FIELD_VALUE_END);
    cursor.moveTo(cursor.index - 1);
    return generator;
  }
  if (!cursor.at(",")) return first;
  const items = restOfItems(cursor, first, item);
  return { kind: "sequence", start, end: cursor.start, type: "tuple", items };
}

function name(cursor: Cursor): Expression {
  const { start } = cursor;
  const name = cursor.name();
  return { kind: "name", start, end: cursor.end, name };
}

function constant(cursor: Cursor, value: boolean | null): Expression {
  const { start } = cursor;
  cursor.take();
  return { kind: "constant", start, end: cursor.end, value };
}

/** Old code defines these for itself: `True, False = 1, 0`. */
function definesBoolean(cursor: Cursor): boolean {
  const isPair = cursor.peek() === "," && cursor.peek(2) === (cursor.at("True") ? "False" : "True");
  return cursor.peek(isPair ? 3 : 1) === "=";
}

function atom(cursor: Cursor): Expression {
  const { start } = cursor;
  switch (cursor.kind) {
    case NAME:
      return name(cursor);
    case STRING:
    case TEMPLATE:
      return parseStrings(cursor, field);
    case NUMBER:
      return parseNumber(cursor);
    case "(":
      return parentheses(cursor);
    case "[":
      cursor.take();
      return restOfSequence(cursor, start, "list", cursor.at("]") ? undefined : item(cursor), "]");
    case "{":
      return braces(cursor);
    case "None":
      return constant(cursor, null);
    case "True":
    case "False":
      return definesBoolean(cursor) ? name(cursor) : constant(cursor, cursor.at("True"));
    case "...":
      cursor.take();
      return opaque({ start, end: cursor.end });
    case "`": {
      cursor.take();
      const value = nested(cursor, items);
      cursor.expect("`");
      return opaque({ start, end: cursor.end }, [value]);
    }
    default:
      return name(cursor);
  }
}

function argument(cursor: Cursor): Argument {
  const { start, kind } = cursor;
  if (kind === "*" || kind === "**") {
    cursor.take();
    const value = expression(cursor);
    return { start, end: cursor.end, value, spread: kind === "*" ? "items" : "entries" };
  }
  if (cursor.peek() === "=" && cursor.atName()) {
    const name = cursor.name();
    cursor.take();
    const value = expression(cursor);
    return { start, end: cursor.end, value, name };
  }
  const value = expression(cursor);
  return { start, end: cursor.end, value };
}

/** With their parentheses. */
function callArguments(cursor: Cursor): Argument[] {
  const { start } = cursor;
  cursor.take();
  const args: Argument[] = [];
  let followsKeyword = false;
  while (cursor.kind !== ")") {
    const next = argument(cursor);
    const isKeyword = next.name !== undefined || next.spread === "entries";
    if (args.length === 0 && !isKeyword && atClause(cursor)) {
      const head: Expression = next.spread
        ? { kind: "spread", start: next.start, end: next.end, value: next.value }
        : next.value;
      const value = restOfComprehension(cursor, start, "generator", { value: head }, ")");
      return [{ start, end: cursor.end, value }];
    }
    if (isKeyword) followsKeyword = true;
    else if (followsKeyword && !next.spread) cursor.reject("positional argument follows keyword argument", next);
    args.push(next);
    if (!cursor.eat(",")) break;
  }
  cursor.expect(")");
  return cursor.isSkimming ? args : trimmed(args);
}

function subscript(cursor: Cursor): Expression {
  const { start } = cursor;
  const lower = cursor.at(":") ? undefined : item(cursor);
  if (lower && !cursor.at(":")) return lower;
  const slice: Expression = { kind: "slice", start, end: start };
  if (lower) slice.lower = lower;
  cursor.take();
  if (startsItem(cursor)) slice.upper = expression(cursor);
  if (cursor.eat(":") && startsItem(cursor)) slice.step = expression(cursor);
  slice.end = cursor.end;
  return slice;
}

function subscripts(cursor: Cursor): Expression {
  const { start } = cursor;
  const first = subscript(cursor);
  if (!cursor.at(",") && first.kind !== "spread") return first;
  const items = [first];
  while (cursor.eat(",") && !cursor.at("]")) items.push(subscript(cursor));
  return { kind: "sequence", start, end: cursor.end, type: "tuple", items: trimmed(items) };
}

/** An atom, with the attributes, calls and subscripts that follow it. */
function primary(cursor: Cursor): Expression {
  const { start } = cursor;
  for (let object = atom(cursor); ;) {
    const { kind } = cursor;
    if (kind === ".") {
      cursor.take();
      // Python 2 allows it as an attribute.
      const name = cursor.eat("None") ? "None" : cursor.name();
      object = { kind: "attribute", start, end: cursor.end, object, name };
    } else if (kind === "(") {
      const args = callArguments(cursor);
      object = { kind: "call", start, end: cursor.end, callee: object, args };
    } else if (kind === "[") {
      cursor.take();
      const index = subscripts(cursor);
      cursor.expect("]");
      object = { kind: "index", start, end: cursor.end, object, index };
    } else return object;
  }
}

/** Before 3.7, `await` may be a name. */
function awaiting(cursor: Cursor): Expression {
  if (!ATOM_STARTS.has(cursor.peek())) return primary(cursor);
  const { start } = cursor;
  cursor.take();
  const value = nested(cursor, cursor.at("await") ? awaiting : primary);
  return { kind: "await", start, end: cursor.end, value };
}

/** Any number of operators before an operand. */
function prefixed(cursor: Cursor, isPrefix: (kind: string) => boolean, parseOperand: Parser): Expression {
  const prefixes: { start: number; operator: string }[] = [];
  while (isPrefix(cursor.kind)) prefixes.push({ start: cursor.start, operator: cursor.take() });
  return prefixes.reduceRight<Expression>(
    (operand, { start, operator }) => ({ kind: "unary", start, end: cursor.end, operator, operand }),
    parseOperand(cursor),
  );
}

const isSign = (kind: string): boolean => kind === "-" || kind === "+" || kind === "~";
const isNot = (kind: string): boolean => kind === "not";
const negated: Parser = (cursor) => operation(cursor, COMPARISON);

function factor(cursor: Cursor): Expression {
  const { start, kind } = cursor;
  if (kind !== NAME && isSign(kind)) return prefixed(cursor, isSign, factor);
  const left = kind === "await" ? awaiting(cursor) : primary(cursor);
  if (cursor.kind !== "**") return left;
  cursor.take();
  const right = nested(cursor, factor);
  return { kind: "binary", start, end: cursor.end, operator: "**", left, right };
}

function comparisonOperator(cursor: Cursor): string {
  const operator = cursor.take();
  if (operator === "not") cursor.expect("in");
  return operator === "not" ? "not in" : operator === "is" && cursor.eat("not") ? "is not" : operator;
}

/** `a < b < c` is `a < b and b < c`. */
function comparisons(cursor: Cursor, firstStart: number, first: Expression): Expression {
  const tests: Expression[] = [];
  for (let left = first, start = firstStart; TIER_OF.get(cursor.kind) === COMPARISON;) {
    const operator = comparisonOperator(cursor);
    const rightStart = cursor.start;
    const right = operation(cursor, BITWISE_OR);
    tests.push({ kind: "binary", start, end: cursor.end, operator, left, right });
    left = right;
    start = rightStart;
  }
  return allOf(tests) ?? first;
}

/** Operands joined by the operators of a tier, or of tighter ones. */
function operation(cursor: Cursor, loosest: number): Expression {
  const { start } = cursor;
  let left = cursor.kind === "not" && loosest <= COMPARISON ? prefixed(cursor, isNot, negated) : factor(cursor);
  for (;;) {
    const tier = TIER_OF.get(cursor.kind);
    if (tier === undefined || tier < loosest) return left;
    if (tier === COMPARISON) left = comparisons(cursor, start, left);
    else {
      const operator = cursor.take();
      const right = operation(cursor, tier + 1);
      const { end } = cursor;
      left =
        tier > AND
          ? { kind: "binary", start, end, operator, left, right }
          : { kind: "logical", start, end, operator: tier === AND ? "and" : "or", left, right };
    }
  }
}

function binding(cursor: Cursor, parseValue: Parser): Expression {
  const { start } = cursor;
  const target = operation(cursor, OR);
  if (cursor.kind !== ":=" || target.kind !== "name") return target;
  cursor.take();
  const value = nested(cursor, parseValue);
  return { kind: "bind", start, end: cursor.end, target, value };
}

function lambda(cursor: Cursor, parseBody: Parser): Expression {
  const { start, yields: outerYields } = cursor;
  cursor.take();
  const nameSpan = { start, end: cursor.end };
  const parameters = parseParameters(cursor, ":", (inner) => nested(inner, expression));
  cursor.expect(":");
  cursor.yields = false;
  const value = nested(cursor, parseBody);
  const { end, yields: isGenerator } = cursor;
  cursor.yields = outerYields;
  const body = [{ kind: "return" as const, start: value.start, end: value.end, value }];
  return {
    kind: "lambda",
    start,
    end,
    definition: {
      start,
      end,
      name: "<lambda>",
      nameSpan,
      decorators: [],
      parameters,
      body,
      isAsync: false,
      isGenerator,
    },
  };
}

/** `a if b else c if d else e`, from its first `if`. */
function conditionals(cursor: Cursor, firstStart: number, first: Expression): Expression {
  const arms: { start: number; test: Expression; consequent: Expression }[] = [];
  let last = first;
  for (let start = firstStart; cursor.eat("if");) {
    arms.push({ start, test: operation(cursor, OR), consequent: last });
    cursor.expect("else");
    start = cursor.start;
    last = cursor.at("lambda") ? lambda(cursor, expression) : operation(cursor, OR);
  }
  return arms.reduceRight<Expression>(
    (alternate, { start, test, consequent }) => ({
      kind: "conditional",
      start,
      end: cursor.end,
      test,
      consequent,
      alternate,
    }),
    last,
  );
}

function expression(cursor: Cursor): Expression {
  const { start } = cursor;
  if (cursor.kind === "lambda") return lambda(cursor, expression);
  const value = binding(cursor, expression);
  return cursor.kind === "if" ? conditionals(cursor, start, value) : value;
}

function items(cursor: Cursor): Expression {
  return bareTuple(cursor, item);
}

function yielding(cursor: Cursor): Expression {
  const { start } = cursor;
  cursor.take();
  cursor.yields = true;
  if (cursor.eat("from")) {
    const from = cursor.start;
    const value = expression(cursor);
    const { end } = cursor;
    return { kind: "yield", start, end, value: { kind: "spread", start: from, end, value } };
  }
  if (!startsItem(cursor)) return { kind: "yield", start, end: cursor.end };
  const value = items(cursor);
  return { kind: "yield", start, end: cursor.end, value };
}

/** Makes a rule fit for statements to use, by bounding the height of what it gives. */
function outermost(parse: Parser): Parser {
  return (cursor) => {
    const { index } = cursor;
    const value = parse(cursor);
    return cursor.index - index > MAX_HEIGHT && !cursor.isSkimming ? flattened(value) : value;
  };
}

export const parseExpression = outermost(expression);
/** It may be starred. */
export const parseItem = outermost(item);
/** One expression, or a tuple with no brackets. */
export const parseItems = outermost(items);
/** What may stand on the right of an assignment. */
export const parseValue = outermost((cursor) => (cursor.kind === "yield" ? yielding(cursor) : items(cursor)));
export const parseLoopTarget = outermost(loopTarget);
/** A literal, a name or a sum of them. */
export const parseOperand = outermost((cursor) => operation(cursor, BITWISE_OR + 1));

export function parseArguments(cursor: Cursor): Argument[] {
  const args = callArguments(cursor);
  for (const each of args) each.value = flattened(each.value);
  return args;
}
