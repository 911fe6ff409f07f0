/** What a `conftest.py` or a plugin does to collection. */
import { posix } from "node:path";
import type { Expression, Statement } from "../../../model/facts.js";
import { allStatements, dottedName, expressionsIn, statementsInScope } from "../../../model/walk.js";
import { resolvePath } from "../../../project/paths.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { pythonLayout } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { fnmatch } from "../names.js";

const FILE_HOOKS = /^pytest_(collect_(file|directory)|ignore_collect|collection|load_initial_conftests|cmdline_\w+)$/;
const ITEM_HOOKS = /^pytest_pycollect_make(item|module)$/;

export interface Hooks {
  /** It may load, or leave out, any file. */
  choosesFiles: boolean;
  /** It may make a test of anything in a module. */
  choosesItems: boolean;
  /** Whether `collect_ignore` or `collect_ignore_glob` may hold a path. */
  ignores: (path: string) => boolean;
  /** The modules in `pytest_plugins`. */
  plugins: string[];
}

function textOf(expression: Expression): string | undefined {
  return expression.kind === "constant" && typeof expression.value === "string" ? expression.value : undefined;
}

/** All that is ever put in a module-level list. Undefined stands for an item that is not a literal. */
function itemsPutIn(statements: Statement[], name: string): (string | undefined)[] {
  const values = statements.flatMap((statement) => {
    if (statement.kind === "assign" && statement.targets.some((target) => dottedName(target) === name)) {
      return statement.value ?? [];
    }
    if (statement.kind === "update" && dottedName(statement.target) === name) return statement.value;
    if (statement.kind !== "expression" || statement.value.kind !== "call") return [];
    const { callee, args } = statement.value;
    return dottedName(callee)?.startsWith(`${name}.`) ? (args.at(-1)?.value ?? []) : [];
  });
  return values.flatMap((value) => (value.kind === "sequence" ? value.items : [value])).map(textOf);
}

function boundNames(statement: Statement): string[] {
  if (statement.kind === "function") return [statement.definition.name];
  return statement.kind === "importFrom" ? statement.names.map(({ name, alias }) => alias ?? name) : [];
}

/** The modules whose names a file takes with `import *`, directly or not. Undefined stands for one outside the project. */
function starSources(workspace: Workspace, file: string): (string | undefined)[] {
  const sources = new Set<string | undefined>([file]);
  for (const source of sources) {
    if (source === undefined || !/\bimport +\*/.test(workspace.read(source) ?? "")) continue;
    for (const statement of statementsInScope(pythonFacts(workspace, source).body)) {
      if (statement.kind !== "importFrom" || statement.names[0]?.name !== "*") continue;
      const { chain, found } = pythonLayout(workspace).resolve(source, statement.level, statement.module);
      sources.add(found ? chain.at(-1)?.file : undefined);
    }
  }
  return [...sources].slice(1);
}

function hookNamesIn(workspace: Workspace, file: string | undefined): string[] {
  if (file === undefined || !workspace.read(file)?.includes("pytest_")) return [];
  return allStatements(pythonFacts(workspace, file).body).flatMap(boundNames);
}

function readHooks(workspace: Workspace, file: string): Hooks {
  const text = workspace.read(file) ?? "";
  // Most conftest files hold only fixtures, and need not be parsed.
  const body = /collect|pytest_|python_/.test(text) ? pythonFacts(workspace, file).body : [];
  const statements = statementsInScope(body);
  const starred = starSources(workspace, file);
  const names = [file, ...starred].flatMap((source) => hookNamesIn(workspace, source));
  const optionsSet = /addinivalue_line|inicfg|_inicache/.test(text)
    ? expressionsIn(allStatements(body)).map(textOf)
    : [];
  const [paths, globs] = [itemsPutIn(statements, "collect_ignore"), itemsPutIn(statements, "collect_ignore_glob")];
  const resolve = (items: (string | undefined)[]) =>
    items.flatMap((item) => (item === undefined ? undefined : resolvePath(posix.dirname(file), item)) ?? []);
  const [ignoredPaths, ignoredGlobs] = [new Set(resolve(paths)), resolve(globs).map(fnmatch)];

  return {
    choosesFiles:
      names.some((name) => FILE_HOOKS.test(name)) ||
      optionsSet.some((option) => option === "python_files" || option === "testpaths") ||
      [...paths, ...globs].includes(undefined),
    choosesItems:
      starred.includes(undefined) ||
      names.some((name) => ITEM_HOOKS.test(name)) ||
      optionsSet.some((option) => option === "python_classes" || option === "python_functions"),
    ignores: (path) => ignoredPaths.has(path) || ignoredGlobs.some((matches) => matches(path)),
    plugins: itemsPutIn(statements, "pytest_plugins").filter((name) => name !== undefined),
  };
}

export function hooksIn(workspace: Workspace, file: string): Hooks {
  return workspace.summary(readHooks, file);
}
