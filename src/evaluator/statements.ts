import type { Statement, StatementOf } from "../model/facts.js";
import { NEVER, NONE, type Scope } from "../model/values.js";
import { assign } from "./assignment.js";
import { branch, DO_NOTHING } from "./branches.js";
import { runPostponed } from "./calls.js";
import { executeDefinition } from "./definitions.js";
import { executeTry } from "./exceptions.js";
import { BREAK, CONTINUE, NEXT, RAISE, RAISED, RETURN, SKIPS_REST, STALLED, STALLS, type Flow } from "./flow.js";
import { executeFor, executeWhile } from "./loops.js";
import { evaluateTest } from "./operands.js";
import type { Run } from "./run.js";

export function executeBlock(run: Run, block: readonly Statement[], from = 0): Flow {
  let exits: Flow = 0;
  for (let position = from; position < block.length; position++) {
    const flow = executeStatement(run, block[position] as Statement);
    exits |= flow & ~(NEXT | RAISE);
    if (!(flow & NEXT)) return exits || RAISE;
    if (flow & SKIPS_REST && position + 1 < block.length) {
      return exits | (run.shouldStop() ? NEXT : executeRest(run, block, position + 1));
    }
  }
  return exits | NEXT;
}

/** Runs what follows an early exit that may have been taken. */
function executeRest(run: Run, block: readonly Statement[], from: number): Flow {
  let flow = NEXT;
  branch(run, [() => (flow = executeBlock(run, block, from)), DO_NOTHING]);
  return flow & ~RAISE;
}

function executeStatement(run: Run, statement: Statement): Flow {
  const { frame } = run;
  const outer = frame.statement;
  const isLoadTime = run.stack.depth === 1;
  frame.statement = statement;
  run.countStep();
  if (isLoadTime) run.renewBudget();
  try {
    return executeForm(run, statement);
  } catch (signal) {
    if (signal === RAISED) return isLoadTime ? NEXT : RAISE;
    if (signal instanceof RangeError && isLoadTime) {
      run.doubtTheRest();
      run.passLimit(`A value is too large or too deep to follow (${signal.message})`);
      return NEXT;
    }
    if (signal !== STALLED) throw signal;
    frame.returns.push(run.language.promiseOf?.(run, NEVER) ?? NEVER);
    return RETURN | STALLS;
  } finally {
    if (isLoadTime) runPostponed(run);
    frame.statement = outer;
  }
}

function executeForm(run: Run, statement: Statement): Flow {
  switch (statement.kind) {
    case "expression":
      run.evaluate(statement.value);
      return NEXT;
    case "assign":
      executeAssignment(run, statement);
      return NEXT;
    case "update": {
      const { target, operator } = statement;
      const left = run.evaluate(target);
      const right = run.evaluate(statement.value);
      assign(run, target, run.language.update(run.at(statement.value, "iterating over"), operator, left, right));
      return NEXT;
    }
    case "delete":
      for (const target of statement.targets) assign(run, target, undefined);
      return NEXT;
    case "import":
    case "importFrom":
    case "require":
      run.language.executeImport(run, statement);
      return NEXT;
    case "function":
    case "class":
      executeDefinition(run, statement.definition);
      return NEXT;
    case "if":
      return executeIf(run, statement);
    case "for":
      return executeFor(run, statement);
    case "while":
      return executeWhile(run, statement);
    case "try":
      return executeTry(run, statement);
    case "with":
      return executeWith(run, statement, 0);
    case "return": {
      const value = statement.value ? run.evaluate(statement.value) : NONE;
      run.frame.returns.push(value);
      return RETURN;
    }
    case "raise":
      if (statement.value) run.evaluate(statement.value);
      return RAISE;
    case "assert":
      if (evaluateTest(run, statement.test) !== true && run.effects.catcher === "expectation") run.effects.noteRaise();
      return NEXT;
    case "break":
      return BREAK;
    case "continue":
      return CONTINUE;
    case "declare":
      redirectNames(run.frame.scope, statement);
      return NEXT;
  }
}

function executeIf(run: Run, { test, consequent, alternate }: StatementOf<"if">): Flow {
  const truth = evaluateTest(run, test);
  if (truth !== undefined) return executeBlock(run, truth ? consequent : alternate);
  if (run.language.isRuledOut?.(run, consequent)) return executeBlock(run, alternate);
  if (run.language.isRuledOut?.(run, alternate)) return executeBlock(run, consequent);
  const otherwise = alternate.length === 0 ? DO_NOTHING : () => executeBlock(run, alternate);
  return branch(run, [() => executeBlock(run, consequent), otherwise]);
}

function executeAssignment(run: Run, { targets, value, annotation }: StatementOf<"assign">): void {
  if (value) {
    const result = run.evaluate(value);
    for (const target of targets) assign(run.at(value, "iterating over"), target, result);
  }
  if (annotation && run.frame.scope.kind !== "function" && run.language.evaluatesAnnotations(run))
    run.evaluate(annotation);
}

function executeWith(run: Run, statement: StatementOf<"with">, position: number): Flow {
  const item = statement.items[position];
  if (!item) return executeBlock(run, statement.body);
  const context = run.evaluate(item.context);
  let flow: Flow = 0;
  run.at(item.context, "entering").within(context, (entered) => {
    if (item.target) assign(run, item.target, entered);
    const inner = executeWith(run, statement, position + 1);
    if (inner === RAISE) throw RAISED;
    flow |= inner;
    run.at(item.context, "entering");
  });
  // No flow means that the context manager swallowed an exception.
  return flow || NEXT;
}

function redirectNames(scope: Scope, { scope: where, names }: StatementOf<"declare">): void {
  for (const name of names) {
    let target = scope.parent;
    while (target?.parent && (where === "global" || target.kind === "class" || !target.slots.values.has(name))) {
      target = target.parent;
    }
    if (target) (scope.redirects ??= new Map()).set(name, target);
  }
}
