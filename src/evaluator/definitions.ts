import type { ClassFacts, Expression, FunctionFacts } from "../model/facts.js";
import { UNKNOWN, type FunctionValue, type Scope, type Value } from "../model/values.js";
import { partsOf } from "../model/walk.js";
import { resultOf } from "./flow.js";
import { namedPlace } from "./frame.js";
import type { Run } from "./run.js";

const NO_DEFAULTS: ReadonlyMap<string, Value> = new Map();

function mentions(expression: Expression, names: readonly string[]): boolean {
  if (expression.kind === "name") return names.includes(expression.name);
  return partsOf(expression).some((part) => mentions(part, names));
}

/** Type parameters hide outer names, so only the parts that mention none are evaluated. */
function evaluateAnnotation(run: Run, annotation: Expression, typeParameters: readonly string[] = []): void {
  if (typeParameters.length === 0 || !mentions(annotation, typeParameters)) run.evaluate(annotation);
  else for (const part of partsOf(annotation)) evaluateAnnotation(run, part, typeParameters);
}

export function defineFunction(run: Run, facts: FunctionFacts): FunctionValue {
  let defaults: Map<string, Value> | undefined;
  for (const parameter of facts.parameters) {
    if (parameter.default) (defaults ??= new Map()).set(parameter.name, run.evaluate(parameter.default));
  }
  if (run.language.evaluatesAnnotations(run)) {
    for (const annotation of [...facts.parameters.map((parameter) => parameter.annotation), facts.returns])
      if (annotation) evaluateAnnotation(run, annotation, facts.typeParameters);
  }
  const { file, scope } = run.frame;
  return { kind: "function", file, facts, scope, defaults: defaults ?? NO_DEFAULTS, slots: run.newSlots() };
}

/** Runs a `def` or a `class` statement, with its decorators. */
export function executeDefinition(run: Run, facts: FunctionFacts | ClassFacts): void {
  const decorators = facts.decorators.map((expression) => ({ expression, decorator: run.evaluate(expression) }));
  run.at(namedPlace(facts.name, facts.nameSpan), "defining");
  let value = "bases" in facts ? run.language.defineClass(run, facts) : defineFunction(run, facts);
  // If a decorator raises, the name must still be bound: see `evaluate` in expressions.ts.
  for (const { expression, decorator } of decorators.reverse())
    value = resultOf(() => run.language.decorate(run.at(expression, "applying"), decorator, value)) ?? value;
  run.language.writeName(run, facts.name, value);
}

export function innerScope(run: Run, kind: Scope["kind"], parent: Scope): Scope {
  return { kind, module: parent.module, slots: run.newSlots(), parent };
}

/** Runs code of the current frame in a new scope, and returns that scope. */
export function inNewScope(run: Run, kind: Scope["kind"], action: () => void): Scope {
  const { frame } = run;
  const outer = frame.scope;
  const scope = (frame.scope = innerScope(run, kind, outer));
  try {
    action();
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
