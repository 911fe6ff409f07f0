/** Read-only traversals of facts. */
import type { Expression, FunctionFacts, Statement } from "./facts.js";

function present(...parts: (Expression | undefined)[]): Expression[] {
  return parts.filter((part) => part !== undefined);
}

function signatureOf(definition: FunctionFacts): Expression[] {
  const parameters = definition.parameters.flatMap((parameter) => [parameter.default, parameter.annotation]);
  return present(...definition.decorators, ...parameters, definition.returns);
}

/** The blocks of a compound statement, which share its scope. Function and class bodies are not among them. */
export function blocksOf(statement: Statement): Statement[][] {
  switch (statement.kind) {
    case "if":
      return [statement.consequent, statement.alternate];
    case "for":
    case "while":
      return [statement.body, statement.otherwise];
    case "try":
      return [statement.body, ...statement.handlers.map(({ body }) => body), statement.otherwise, statement.final];
    case "with":
      return [statement.body];
    default:
      return [];
  }
}

/** The expressions that a statement holds itself, outside its blocks and bodies. */
export function expressionsOf(statement: Statement): Expression[] {
  switch (statement.kind) {
    case "expression":
    case "return":
    case "raise":
      return present(statement.value);
    case "assign":
      return present(statement.value, ...statement.targets, statement.annotation);
    case "update":
      return [statement.target, statement.value];
    case "delete":
      return statement.targets;
    case "function":
      return signatureOf(statement.definition);
    case "class":
      return [...statement.definition.decorators, ...statement.definition.bases.map(({ value }) => value)];
    case "if":
    case "while":
    case "assert":
      return [statement.test];
    case "for":
      return [statement.iterable, statement.target];
    case "try":
      return statement.handlers.flatMap(({ type }) => present(type));
    case "with":
      return statement.items.flatMap(({ context, target }) => present(context, target));
    default:
      return [];
  }
}

/** An expression's direct parts. A lambda's body is one of them. */
export function partsOf(expression: Expression): Expression[] {
  switch (expression.kind) {
    case "constant":
    case "name":
      return [];
    case "attribute":
      return [expression.object];
    case "index":
      return [expression.object, expression.index];
    case "slice":
      return present(expression.lower, expression.upper, expression.step);
    case "call":
      return [expression.callee, ...expression.args.map(({ value }) => value)];
    case "sequence":
      return expression.items;
    case "mapping":
      return expression.entries.flatMap(({ key, value }) => present(key, value));
    case "spread":
    case "await":
    case "yield":
      return present(expression.value);
    case "template":
    case "opaque":
      return expression.parts;
    case "unary":
      return [expression.operand];
    case "binary":
    case "logical":
      return [expression.left, expression.right];
    case "conditional":
      return [expression.test, expression.consequent, expression.alternate];
    case "lambda":
      return [
        ...signatureOf(expression.definition),
        ...allStatements(expression.definition.body).flatMap(expressionsOf),
      ];
    case "comprehension": {
      const clauses = expression.clauses.flatMap(({ iterable, target, conditions }) => [
        iterable,
        target,
        ...conditions,
      ]);
      return present(...clauses, expression.key, expression.element);
    }
    case "bind":
      return [expression.value, expression.target];
  }
}

type Entry = (definition: FunctionFacts) => boolean;

/** Without `enters`, it stays out of functions and classes. */
function collect(body: Statement[], enters: Entry | undefined, found: Statement[]): Statement[] {
  for (const statement of body) {
    found.push(statement);
    if (statement.kind === "function" || statement.kind === "class") {
      if (enters && (statement.kind === "class" || enters(statement.definition)))
        collect(statement.definition.body, enters, found);
    } else {
      for (const block of blocksOf(statement)) collect(block, enters, found);
    }
  }
  return found;
}

/** The statements of one scope, in source order, including those in its blocks. */
export function statementsInScope(body: Statement[]): Statement[] {
  return collect(body, undefined, []);
}

/** Every statement, in source order, including those in classes and in the functions that `enters` allows. */
export function allStatements(body: Statement[], enters: Entry = () => true): Statement[] {
  return collect(body, enters, []);
}

/** Every expression and subexpression that the statements hold themselves, each before its parts. */
export function expressionsIn(statements: Statement[]): Expression[] {
  const found: Expression[] = [];
  for (const statement of statements) for (const own of expressionsOf(statement)) found.push(own);
  for (const expression of found) for (const part of partsOf(expression)) found.push(part);
  return found;
}

/** `a.b.c` for a chain of attributes on a name. */
export function dottedName(expression: Expression): string | undefined {
  if (expression.kind === "name") return expression.name;
  if (expression.kind !== "attribute") return undefined;
  const object = dottedName(expression.object);
  return object && `${object}.${expression.name}`;
}

/** The function that a decorator names, whether or not it is given arguments. */
export function calleeOf(decorator: Expression): Expression {
  return decorator.kind === "call" ? decorator.callee : decorator;
}
