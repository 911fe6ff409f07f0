import { concatenate, exactly, MAX_ITEMS } from "../model/collections.js";
import type { Expression, ExpressionOf } from "../model/facts.js";
import {
  ANYTHING,
  constant,
  external,
  fromTruth,
  isNone,
  negated,
  NEVER,
  NONE,
  numberOf,
  optionsOf,
  union,
  UNKNOWN,
  type Contents,
  type Value,
} from "../model/values.js";
import { assign } from "./assignment.js";
import { branchValues } from "./branches.js";
import { evaluateComprehension } from "./comprehensions.js";
import { defineFunction } from "./definitions.js";
import { RAISED, STALLED } from "./flow.js";
import { evaluateArguments, evaluateIterable, evaluateTest } from "./operands.js";
import type { Run } from "./run.js";

const SLICE = "builtins.slice";

export function evaluate(run: Run, expression: Expression): Value {
  if (run.stack.depth > 1) return evaluateForm(run, expression);
  try {
    return evaluateForm(run, expression);
  } catch (signal) {
    // A module that really raised would not be in use, so an exception here more likely shows a gap in our model.
    if (signal === RAISED) return UNKNOWN;
    throw signal;
  }
}

/** It makes no closure itself: V8 would then allocate for every expression, whatever its kind. */
function evaluateForm(run: Run, expression: Expression): Value {
  switch (expression.kind) {
    case "constant":
      return expression;
    case "name":
      return run.language.readName(run.at(expression), expression.name);
    case "attribute": {
      const object = evaluate(run, expression.object);
      return run.at(expression).attribute(object, expression.name);
    }
    case "index":
      return evaluateIndex(run, expression);
    case "slice":
      return evaluateSlice(run, expression);
    case "call": {
      const callee = evaluate(run, expression.callee);
      const args = evaluateArguments(run, expression.args);
      return expression.isNew ? run.at(expression).construct(callee, args) : run.at(expression).call(callee, args);
    }
    case "sequence":
      return run.newCollection(expression.type, evaluateItems(run, expression.items));
    case "mapping":
      return run.newCollection("dict", evaluateEntries(run, expression));
    case "spread":
      evaluateIterable(run, expression.value);
      return UNKNOWN;
    case "template":
      return evaluateTemplate(run, expression);
    case "unary":
      return evaluateUnary(run, expression);
    case "binary": {
      const left = evaluate(run, expression.left);
      const right = evaluate(run, expression.right);
      return run.language.binary(run.at(expression), expression.operator, left, right);
    }
    case "logical":
      return evaluateLogical(run, expression);
    case "conditional":
      return evaluateConditional(run, expression);
    case "lambda":
      return defineFunction(run, expression.definition);
    case "comprehension":
      return evaluateComprehension(run, expression);
    case "await": {
      const value = evaluate(run, expression.value);
      const result = run.at(expression.value).settle(value);
      run.frame.hasAwaited = true;
      if (result === NEVER) throw STALLED;
      if (optionsOf(result).includes(NEVER)) run.doubtTheRest();
      return result;
    }
    case "yield":
      return evaluateYield(run, expression.value);
    case "bind": {
      const value = evaluate(run, expression.value);
      assign(run, expression.target, value);
      return value;
    }
    case "opaque":
      for (const part of expression.parts) evaluate(run, part);
      return UNKNOWN;
  }
}

function evaluateIndex(run: Run, expression: ExpressionOf<"index">): Value {
  const object = evaluate(run, expression.object);
  const index = evaluate(run, expression.index);
  return run.at(expression).distribute(object, (option) => run.language.index(run, option, index));
}

function evaluateSlice(run: Run, { lower, upper, step }: ExpressionOf<"slice">): Value {
  const bound = (part: Expression | undefined): Value => (part ? evaluate(run, part) : NONE);
  return run.newInstance(external(SLICE), { start: bound(lower), stop: bound(upper), step: bound(step) });
}

function evaluateTemplate(run: Run, { parts }: ExpressionOf<"template">): Value {
  const pieces = parts.map((part) => {
    const value = evaluate(run, part);
    return run.at(part, "formatting").format(value);
  });
  return run.joinTexts(pieces);
}

function evaluateConditional(run: Run, { test, consequent, alternate }: ExpressionOf<"conditional">): Value {
  const truth = evaluateTest(run, test);
  if (truth !== undefined) return evaluate(run, truth ? consequent : alternate);
  return branchValues(run, [() => evaluate(run, consequent), () => evaluate(run, alternate)]);
}

function evaluateItems(run: Run, expressions: readonly Expression[]): Contents {
  const items: Value[] = [];
  let exact = true;
  for (const expression of expressions) {
    if (expression.kind !== "spread") {
      items.push(evaluate(run, expression));
      continue;
    }
    const more = evaluateIterable(run, expression.value);
    for (const item of more.items) items.push(item);
    exact &&= more.exact;
  }
  return { kind: "contents", items, exact };
}

function evaluateEntries(run: Run, { entries }: ExpressionOf<"mapping">): Contents {
  const keys: Value[] = [];
  const items: Value[] = [];
  let exact = true;
  for (const { key, value } of entries) {
    if (key) {
      keys.push(evaluate(run, key));
      items.push(evaluate(run, value));
      continue;
    }
    const spread = concatenate({ ...exactly([]), keys: [] }, run.contentsOf(evaluate(run, value)) ?? ANYTHING);
    // What is gathered is already too much, and will be cut short.
    if (items.length > MAX_ITEMS) continue;
    for (const item of spread.items) items.push(item);
    for (const spreadKey of spread.keys ?? []) keys.push(spreadKey);
    exact &&= spread.exact;
  }
  return { kind: "contents", keys, items, exact };
}

function evaluateUnary(run: Run, { operator, operand }: ExpressionOf<"unary">): Value {
  if (operator === "not") return fromTruth(negated(evaluateTest(run, operand)));
  const number = numberOf(evaluate(run, operand));
  return operator === "-" && number !== undefined ? constant(-number) : UNKNOWN;
}

/** Whatever its operands are. Python's `==` is not among these, since it may return anything. */
function isBoolean(expression: Expression): boolean {
  if (expression.kind === "logical") return isBoolean(expression.right) && isBoolean(expression.left);
  return expression.kind === "binary" && (expression.operator === "===" || expression.operator === "!==");
}

function evaluateLogical(run: Run, { operator, left, right }: ExpressionOf<"logical">): Value {
  const first = evaluate(run, left);
  if (operator === "??") {
    const present = optionsOf(first).filter((option) => !isNone(option));
    if (present.length === 0) return evaluate(run, right);
    const isCertain = optionsOf(first).every(
      (option) => !isNone(option) && option.kind !== "unknown" && option.kind !== "external",
    );
    return isCertain ? first : branchValues(run, [() => union(present), () => evaluate(run, right)]);
  }
  const decisive = operator === "or";
  const truth = run.at(left, "testing").truth(first);
  if (truth !== undefined) return truth === decisive ? first : evaluate(run, right);
  const kept = isBoolean(left)
    ? [constant(decisive)]
    : optionsOf(first).filter((option) => option.kind !== "constant" || Boolean(option.value) === decisive);
  return branchValues(run, [() => union(kept), () => evaluate(run, right)]);
}

function evaluateYield(run: Run, yielded: Expression | undefined): Value {
  const { onYield } = run.frame;
  if (yielded?.kind === "spread") {
    const { items, exact } = evaluateIterable(run, yielded.value);
    for (const item of exact ? items : [...items, UNKNOWN]) onYield?.(item);
  } else {
    const value = yielded ? evaluate(run, yielded) : NONE;
    onYield?.(value);
  }
  return UNKNOWN;
}
