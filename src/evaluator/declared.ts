/** The functions that `settings.hermetic.databaseFunctions` declares to use the database. */
import { STATIC } from "../model/javascript/facts.js";
import { external, type Ancestor, type FunctionValue, type Value } from "../model/values.js";
import type { Run } from "./run.js";

/** In place of a library's name. */
export const DECLARED = "settings";

/** `path#name` is the same as `path.name`. A package's default export goes by the package's own name. */
export function canonical(declared: string): string {
  return declared
    .replace(/^\.\//, "")
    .replace(/#default\b/, "")
    .replace(/(?<=.)#/, ".");
}

function isDeclared({ options }: Run, name: string | undefined): boolean {
  return options.declaredQueries?.some((declared) => canonical(declared) === name) ?? false;
}

/** Logs a query if the dotted name is declared. */
export function usesDeclared(run: Run, name: string | undefined): boolean {
  const uses = isDeclared(run, name);
  if (uses) run.useDatabase("query", DECLARED);
  return uses;
}

/** A declared method of an external class, which is otherwise unknown. */
export function declaredMethod(run: Run, ancestors: readonly Ancestor[], name: string): Value | undefined {
  if (!run.options.declaredQueries) return undefined;
  const names = ancestors.flatMap((ancestor) => (ancestor.kind === "external" ? `${ancestor.name}.${name}` : []));
  const found = names.find((qualified) => isDeclared(run, qualified));
  return found === undefined ? undefined : external(found);
}

/** Its module, then the class or the variable that holds it. */
export function declaredNameOf({ scope, facts }: FunctionValue): string {
  const variable = [...scope.slots.values].find(([, value]) => value.kind === "function" && value.facts === facts)?.[0];
  const name = facts.name || variable?.replace(STATIC, "");
  return [scope.module.name, scope.definedClass?.name, name].filter(Boolean).join(".");
}
