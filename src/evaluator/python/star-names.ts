import type { Expression, Statement } from "../../model/facts.js";
import type { ProjectModule } from "../../model/modules.js";
import { UNKNOWN_NAMES } from "../../model/values.js";
import { expressionsIn, statementsInScope } from "../../model/walk.js";
import { pythonFacts } from "../../project/python/facts.js";
import { pythonLayout } from "../../project/python/layout.js";
import type { Workspace } from "../../project/workspace.js";

/** Each module of a longer chain would copy the names of all the rest. */
const MAX_STAR_SOURCES = 150;

function targetNames(target: Expression | undefined): string[] {
  if (target?.kind === "name") return [target.name];
  if (target?.kind === "spread") return targetNames(target.value);
  return target?.kind === "sequence" ? target.items.flatMap(targetNames) : [];
}

/** The names that a statement binds itself, star imports aside. */
export function namesBoundBy(statement: Statement): string[] {
  switch (statement.kind) {
    case "assign":
      return statement.value ? statement.targets.flatMap(targetNames) : [];
    case "update":
    case "for":
      return targetNames(statement.target);
    case "with":
      return statement.items.flatMap(({ target }) => targetNames(target));
    case "function":
    case "class":
      return [statement.definition.name];
    case "import":
      return statement.modules.map(({ name, alias }) => alias ?? name.split(".", 1).join(""));
    case "importFrom":
      return statement.names.flatMap(({ name, alias }) => (name === "*" ? [] : [alias ?? name]));
    default:
      return [];
  }
}

/** `__all__`, if it is one literal list that nothing else touches. */
function literalExports(statements: Statement[]): string[] | undefined {
  const [only, ...others] = statements.filter((statement) => namesBoundBy(statement).includes("__all__"));
  if (others.length > 0 || only?.kind !== "assign" || only.value?.kind !== "sequence") return undefined;
  const calls = statements.filter(({ kind }) => kind === "expression");
  if (expressionsIn(calls).some((part) => part.kind === "name" && part.name === "__all__")) return undefined;
  const names = only.value.items.map((item) => (item.kind === "constant" ? item.value : undefined));
  return names.every((name) => typeof name === "string") ? names : undefined;
}

/**
 * The names that `from module import *` may bind, read from the text so that the module need not load.
 * `UNKNOWN_NAMES` is among them if there may be more.
 */
export function findStarNames(workspace: Workspace, start: ProjectModule): string[] {
  const layout = pythonLayout(workspace);
  const names = new Set<string>();
  const sources = new Set([start]);
  for (const module of sources) {
    const facts = module.file === undefined ? undefined : pythonFacts(workspace, module.file);
    if (!facts || facts.syntaxError) names.add(UNKNOWN_NAMES);
    const statements = statementsInScope(facts?.body ?? []);
    const listed = literalExports(statements);
    for (const name of listed ?? statements.flatMap(namesBoundBy)) if (listed ?? !name.startsWith("_")) names.add(name);
    if (listed) continue;

    if (/\b(globals|locals|vars|exec)\(/.test(workspace.read(module.path) ?? "")) names.add(UNKNOWN_NAMES);
    for (const statement of statements) {
      if (statement.kind !== "importFrom" || statement.names[0]?.name !== "*") continue;
      const { chain, found } = layout.resolve(module.path, statement.level, statement.module);
      const source = found ? chain.at(-1) : undefined;
      if (source && sources.size < MAX_STAR_SOURCES) sources.add(source);
      else names.add(UNKNOWN_NAMES);
    }
  }
  return [...names];
}
