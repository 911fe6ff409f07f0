import type { ClassFacts, Expression, FunctionFacts } from "../model/facts.js";
import { UNKNOWN, type FunctionValue, type Scope, type Value } from "../model/values.js";
import { RAISED } from "./flow.js";
import { namedPlace } from "./frame.js";
import type { Run } from "./run.js";

export function defineFunction(run: Run, facts: FunctionFacts): FunctionValue {
  const defaults = new Map<string, Value>();
  for (const parameter of facts.parameters) {
    if (parameter.default) defaults.set(parameter.name, run.evaluate(parameter.default));
  }
  if (!facts.typeParameters?.length && run.language.evaluatesAnnotations(run)) {
    for (const { annotation } of facts.parameters) if (annotation) run.evaluate(annotation);
    if (facts.returns) run.evaluate(facts.returns);
  }
  const { file, scope } = run.frame;
  return { kind: "function", file, facts, scope, defaults, slots: run.newSlots() };
}

function applyDecorator(run: Run, expression: Expression, decorator: Value, target: Value): Value {
  try {
    return run.language.decorate(run.at(expression, "applying"), decorator, target);
  } catch (signal) {
    // The name must still be bound: see `evaluate` in expressions.ts.
    if (signal !== RAISED) throw signal;
    return target;
  }
}

/** Runs a `def` or a `class` statement, with its decorators. */
export function executeDefinition(run: Run, facts: FunctionFacts | ClassFacts): void {
  const decorators = facts.decorators.map((expression) => ({ expression, decorator: run.evaluate(expression) }));
  run.at(namedPlace(facts.name, facts.nameSpan), "defining");
  let value = "bases" in facts ? run.language.defineClass(run, facts) : defineFunction(run, facts);
  for (const { expression, decorator } of decorators.reverse())
    value = applyDecorator(run, expression, decorator, value);
  run.language.writeName(run, facts.name, value);
}

export function executeClassBody(run: Run, facts: ClassFacts): Scope {
  const { frame } = run;
  const outer = frame.scope;
  const scope: Scope = { kind: "class", module: outer.module, slots: run.newSlots(), parent: outer };
  frame.scope = scope;
  try {
    run.execute(facts.body);
  } finally {
    frame.scope = outer;
  }
  return scope;
}

/** The class in whose body the running code is written. */
export function homeClass(run: Run): Value {
  let scope: Scope | undefined = run.frame.scope;
  while (scope && !scope.definedClass) scope = scope.parent;
  return scope?.definedClass ?? UNKNOWN;
}
