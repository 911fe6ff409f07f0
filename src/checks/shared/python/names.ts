/** The names that a file's code binds and reads, and who else relies on them. */
import type { Expression, ExpressionOf, Statement } from "../../../model/facts.js";
import { dottedName, expressionsIn, partsOf } from "../../../model/walk.js";
import { importedNames, isImport } from "../../../syntax/python/edits.js";
import { namesBoundBy } from "../../../evaluator/python/star-names.js";
import type { PythonFile } from "./file.js";

export type Name = ExpressionOf<"name">;

/** An expression and all its parts. */
export function within(expression: Expression): Expression[] {
  const found = [expression];
  for (const part of found) found.push(...partsOf(part));
  return found;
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

/** Whether anything but the file's own code may look a global up in it: an import, `__all__`, an attribute or a patch. */
export function isUsedFromOutside(file: PythonFile, name: string): boolean {
  const ownName = file.module.name.split(".").at(-1) ?? "";
  const isThisModule = (other: PythonFile, expression: Expression, aliases: string[]): boolean => {
    const value = expression.kind === "name" && other.lookUp(expression);
    if (value && value.kind === "module") return value.module.path === file.path;
    return aliases.includes(dottedName(expression)?.split(".").at(-1) ?? "");
  };

  return file.filesMentioning(name).some((other) => {
    const { statements } = other;
    const aliases = [ownName];
    for (const statement of statements.filter(isImport)) {
      const names = importedNames(statement);
      aliases.push(...names.flatMap((it) => (it.name.split(".").at(-1) === ownName && it.alias) || []));
      if (statement.kind === "import" || !names.some((it) => it.name === name || it.name === "*")) continue;
      if (other.sourceOf(statement)?.path === file.path) return true;
    }
    const isName = (it: Expression | undefined) => it?.kind === "constant" && it.value === name;
    const listing = statements.filter((it) => other.path === file.path && /^__all__\b/.test(file.textOf(it)));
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
      return path === file.module.name || isThisModule(other, object.value, aliases);
    });
  });
}
