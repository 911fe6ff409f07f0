import type { ExpressionOf } from "../model/facts.js";
import { NONE, type Contents, type Value } from "../model/values.js";
import { assign } from "./assignment.js";
import { innerScope, inNewScope } from "./definitions.js";
import { NEXT } from "./flow.js";
import { newFrame } from "./frame.js";
import { forEachItem } from "./loops.js";
import { evaluateIterable, evaluateTest } from "./operands.js";
import { runOf, type Run } from "./run.js";

type Comprehension = ExpressionOf<"comprehension">;

function passConditions(run: Run, comprehension: Comprehension, clause: number, from: number, emit: () => void): void {
  const condition = comprehension.clauses[clause]?.conditions[from];
  if (condition) {
    run.when(evaluateTest(run, condition), () => {
      passConditions(run, comprehension, clause, from + 1, emit);
    });
    return;
  }
  const next = comprehension.clauses[clause + 1];
  if (next) runClause(run, comprehension, clause + 1, evaluateIterable(run, next.iterable), emit);
  else emit();
}

function runClause(run: Run, comprehension: Comprehension, clause: number, contents: Contents, emit: () => void): void {
  const target = comprehension.clauses[clause]?.target;
  forEachItem(run, contents, (item) => {
    run.countStep();
    if (target) assign(run, target, item);
    passConditions(run, comprehension, clause, 0, emit);
    return NEXT;
  });
}

export function evaluateComprehension(run: Run, comprehension: Comprehension): Value {
  const { scope, file } = run.frame;
  const { type, key, element, clauses } = comprehension;
  // Even a generator expression takes hold of its first iterable at once, which forces a lazy query.
  const first = clauses[0] && evaluateIterable(run, clauses[0].iterable);
  if (!first) return NONE;

  if (type === "generator") {
    return {
      kind: "deferred",
      type,
      resume(machine, onYield) {
        const consumer = runOf(machine);
        consumer.stack.inFrame(newFrame(file, innerScope(consumer, "function", scope)), () => {
          runClause(consumer, comprehension, 0, first, () => {
            onYield(consumer.evaluate(element));
          });
        });
        return NONE;
      },
    };
  }

  const { branches } = run.effects;
  const result = { keys: [] as Value[], items: [] as Value[], exact: first.exact };
  inNewScope(run, "function", () => {
    runClause(run, comprehension, 0, first, () => {
      if (key) result.keys.push(run.evaluate(key));
      result.items.push(run.evaluate(element));
      result.exact &&= run.effects.branches === branches && clauses.length === 1;
    });
  });
  return run.newCollection(type, { ...result, keys: result.keys.slice(0, result.items.length) });
}
