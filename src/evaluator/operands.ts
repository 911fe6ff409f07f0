/** Evaluates an expression for the part that it plays: as a test, as an iterable, as arguments. */
import type { Argument, Expression } from "../model/facts.js";
import type { Arguments } from "../model/machine.js";
import { ANYTHING, stringOf, UNKNOWN, type Contents, type Value } from "../model/values.js";
import type { Run } from "./run.js";

export function evaluateTest(run: Run, test: Expression): boolean | undefined {
  if (test.kind !== "logical" || test.operator === "??") {
    const value = run.evaluate(test);
    return run.at(test, "testing").truth(value);
  }
  const decisive = test.operator === "or";
  const left = evaluateTest(run, test.left);
  if (left !== undefined) return left === decisive ? left : evaluateTest(run, test.right);
  const right: (boolean | undefined)[] = [];
  run.maybe(() => right.push(evaluateTest(run, test.right)));
  return right[0] === decisive ? decisive : undefined;
}

export function evaluateIterable(run: Run, iterable: Expression): Contents {
  const value = run.evaluate(iterable);
  return run.at(iterable, "iterating over").iterate(value);
}

export function evaluateArguments(run: Run, args: readonly Argument[]): Arguments {
  const positional: Value[] = [];
  let keywords: Map<string, Value> | undefined;
  let open = false;
  for (const { value, name, spread } of args) {
    if (spread === "items") {
      const { items, exact } = evaluateIterable(run, value);
      if (exact && !open) for (const item of items) positional.push(item);
      else open = true;
    } else if (spread === "entries") {
      const { keys, items, exact } = run.contentsOf(run.evaluate(value)) ?? ANYTHING;
      open ||= !exact;
      for (const [position, key] of (keys ?? []).entries()) {
        const keyword = stringOf(key);
        if (keyword === undefined) open = true;
        else (keywords ??= new Map()).set(keyword, items[position] ?? UNKNOWN);
      }
    } else if (name !== undefined) {
      (keywords ??= new Map()).set(name, run.evaluate(value));
    } else {
      const item = run.evaluate(value);
      if (!open) positional.push(item);
    }
  }
  return { positional, keywords, open };
}
