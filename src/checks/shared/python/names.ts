/** What a file's names stand for, and who else relies on them. */
import type { Expression, ExpressionOf, Statement } from "../../../model/facts.js";
import { contains, type Span } from "../../../model/location.js";
import type { Value } from "../../../model/values.js";
import { allStatements, dottedName, expressionsIn, partsOf } from "../../../model/walk.js";
import { pythonFacts } from "../../../project/python/facts.js";
import type { Workspace } from "../../../project/workspace.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { namesBoundBy } from "../../../evaluator/python/star-names.js";
import { filesMentioning } from "./references.js";

export type Name = ExpressionOf<"name">;

/** An expression and all its parts. */
export function within(expression: Expression): Expression[] {
  const found = [expression];
  for (const part of found) found.push(...partsOf(part));
  return found;
}

export function expressionsOfFile(workspace: Workspace, file: string): Expression[] {
  return expressionsIn(allStatements(pythonFacts(workspace, file).body));
}

/** The statements around a place, outermost first. */
export function statementsAround(body: Statement[], place: Span): Statement[] {
  return allStatements(body).filter((statement) => contains(statement, place));
}

/** The names that a lambda or a comprehension binds for its own use. */
export function localsOf(expression: Expression): string[] {
  if (expression.kind === "lambda") return expression.definition.parameters.map(({ name }) => name);
  if (expression.kind !== "comprehension") return [];
  return expression.clauses
    .flatMap(({ target }) => within(target))
    .flatMap((it) => (it.kind === "name" ? it.name : []));
}

/** The names that an expression takes from around it. `isNested` ones are read in a scope of their own. */
export function freeNames(expression: Expression, isNested = false): { use: Name; isNested: boolean }[] {
  if (expression.kind === "name") return [{ use: expression, isNested }];
  const locals = localsOf(expression);
  const opensScope = expression.kind === "lambda" || expression.kind === "comprehension";
  const outside = expression.kind === "comprehension" ? expression.clauses[0]?.iterable : undefined;
  return partsOf(expression).flatMap((part) =>
    part === outside || !opensScope
      ? freeNames(part, isNested)
      : freeNames(part, true).filter(({ use }) => !locals.includes(use.name)),
  );
}

/** Binds, unbinds or declares the name. */
export function changes(statement: Statement, name: string): boolean {
  if (statement.kind === "declare") return statement.names.includes(name);
  if (statement.kind === "delete") return statement.targets.some((target) => dottedName(target) === name);
  if (statement.kind === "try") return statement.handlers.some((handler) => handler.name === name);
  return namesBoundBy(statement).includes(name);
}

/** What a dotted name stands for once its module has loaded. */
export function valueOf(workspace: Workspace, file: string, expression: Expression): Value | undefined {
  const interpreter = pythonInterpreter(workspace);
  const module = interpreter.layout.moduleOf(file);
  if (expression.kind === "name")
    return (
      interpreter.global(module, expression.name) ??
      interpreter.experiment(module, (machine) => machine.variable(expression.name))
    );
  const object = expression.kind === "attribute" && valueOf(workspace, file, expression.object);
  return object ? interpreter.experiment(module, (machine) => machine.attribute(object, expression.name)) : undefined;
}

/** Whether anything but the file's own code may look a global up in it: an import, `__all__`, an attribute or a patch. */
export function isUsedFromOutside(workspace: Workspace, file: string, name: string): boolean {
  const { layout } = pythonInterpreter(workspace);
  const module = layout.moduleOf(file);
  const ownName = module.name.split(".").at(-1) ?? "";
  const isThisModule = (other: string, expression: Expression, aliases: string[]): boolean => {
    const value = expression.kind === "name" && valueOf(workspace, other, expression);
    if (value && value.kind === "module") return value.module.path === file;
    return aliases.includes(dottedName(expression)?.split(".").at(-1) ?? "");
  };

  return filesMentioning(workspace, name).some((other) => {
    const statements = allStatements(pythonFacts(workspace, other).body);
    const aliases = [ownName];
    for (const statement of statements) {
      if (statement.kind !== "import" && statement.kind !== "importFrom") continue;
      const names = statement.kind === "import" ? statement.modules : statement.names;
      aliases.push(...names.flatMap((it) => (it.name.split(".").at(-1) === ownName && it.alias) || []));
      if (statement.kind === "import" || !names.some((it) => it.name === name || it.name === "*")) continue;
      const { chain, found } = layout.resolve(other, statement.level, statement.module);
      if (found && chain.at(-1)?.path === file) return true;
    }
    const isName = (it: Expression | undefined) => it?.kind === "constant" && it.value === name;
    const listing = statements.filter(
      (it) => other === file && /^__all__\b/.test(workspace.read(file)?.slice(it.start, it.start + 8) ?? ""),
    );
    if (expressionsIn(listing).some(isName)) return true;
    return expressionsIn(statements).some((it) => {
      if (it.kind === "attribute") return it.name === name && isThisModule(other, it.object, aliases);
      // A patch's path may be put together from a prefix.
      if (it.kind === "constant")
        return (
          [`.${ownName}.${name}.`, `.${ownName}:${name}.`].some((path) => `.${String(it.value)}.`.includes(path)) ||
          `${String(it.value)}.`.startsWith(`.${name}.`)
        );
      const [object, ...rest] = it.kind === "call" ? it.args : [];
      if (!object || !rest.some((arg) => isName(arg.value) || arg.name === name)) return false;
      const path = object.value.kind === "constant" ? object.value.value : undefined;
      return path === module.name || isThisModule(other, object.value, aliases);
    });
  });
}

/** The dotted name of something from outside the project, such as `builtins.property`. */
export function externalName(workspace: Workspace, file: string, expression: Expression): string | undefined {
  const value = valueOf(workspace, file, expression);
  return value?.kind === "external" ? value.name : undefined;
}
