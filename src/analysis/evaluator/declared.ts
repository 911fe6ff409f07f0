/** The functions that `settings.hermetic.databaseFunctions` declares to use the database. */
import type { FunctionValue } from "../../model/values.js";
import type { Run } from "./run.js";

/** In place of a library's name. */
export const DECLARED = "settings";

/** Logs a query if the dotted name is declared. `path#name` is the same as `path.name`. */
export function usesDeclared(run: Run, name: string | undefined): boolean {
  const isDeclared = run.options.declaredQueries?.some((declared) => declared.replace("#", ".") === name) ?? false;
  if (isDeclared) run.useDatabase("query", DECLARED);
  return isDeclared;
}

/** Its module, then the class or the variable that holds it. */
export function declaredNameOf({ scope, facts }: FunctionValue): string {
  const variable = [...scope.slots.values].find(([, value]) => value.kind === "function" && value.facts === facts)?.[0];
  return [scope.module.name, scope.definedClass?.name, facts.name || variable].filter(Boolean).join(".");
}
