/** The statements that a setting is made from. Two values that cannot be worked out are still equal if these are. */
import type { Expression, Statement } from "../../../model/facts.js";
import { reachable } from "../../../model/graph.js";
import { allStatements, blocksOf, expressionsOf, partsOf, statementsInScope } from "../../../model/walk.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { pythonLayout } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { namesBoundBy } from "../../../evaluator/python/star-names.js";

export interface SourceStatement {
  file: string;
  statement: Statement;
  /** The names and strings in it, and in the conditions around it. */
  words: string[];
}

/** A settings module, and the modules that it takes settings from, nearest first. */
export function settingsChain(workspace: Workspace, file: string): string[] {
  const importedBy = (importer: string) =>
    statementsInScope(pythonFacts(workspace, importer).body).flatMap((it) =>
      it.kind === "importFrom" && it.names.some(({ name }) => !/[a-z]/.test(name))
        ? (pythonLayout(workspace).imported(importer, it.level, it.module)?.file ?? [])
        : [],
    );
  return [...reachable([file], importedBy)];
}

/** `A`, `"b"` for `A["b"].update(…)`. */
function pathOf(expression: Expression): string[] {
  if (expression.kind === "name") return [expression.name];
  if (expression.kind === "call") return expression.callee.kind === "attribute" ? pathOf(expression.callee.object) : [];
  if (expression.kind !== "index") return [];
  return [...pathOf(expression.object), expression.index.kind === "constant" ? String(expression.index.value) : ""];
}

function changedPaths(statement: Statement): string[][] {
  if (statement.kind === "assign" || statement.kind === "delete") return statement.targets.map(pathOf);
  if (statement.kind === "update") return [pathOf(statement.target)];
  if (statement.kind === "function") return [[statement.definition.name]];
  // Of a method's call, only a setting's own counts: `env.read_env()` is no part of every value that `env` gives.
  const path = statement.kind === "expression" ? pathOf(statement.value) : [];
  return /^[A-Z_]+$/.test(path[0] ?? "") ? [path] : [];
}

function wordsIn(expression: Expression, ignoredKeys: readonly string[]): string[] {
  if (expression.kind === "constant") return typeof expression.value === "string" ? [expression.value] : [];
  const isKept = ({ key }: { key?: Expression }) =>
    key?.kind !== "constant" || !ignoredKeys.includes(String(key.value));
  const parts = partsOf(
    expression.kind === "mapping" ? { ...expression, entries: expression.entries.filter(isKept) } : expression,
  );
  return [...("name" in expression ? [expression.name] : []), ...parts.flatMap((it) => wordsIn(it, ignoredKeys))];
}

interface Placed {
  file: string;
  statement: Statement;
  conditions: Expression[];
}

function placedIn(file: string, block: Statement[], conditions: Expression[] = []): Placed[] {
  return block.flatMap((statement) => [
    { file, statement, conditions },
    ...blocksOf(statement).flatMap((inner) => placedIn(file, inner, [...conditions, ...expressionsOf(statement)])),
  ]);
}

/** Those that change the setting come first. What is stored under `ignoredKeys` is left out. */
export function sourceOfSetting(
  workspace: Workspace,
  chain: readonly string[],
  setting: string,
  ignoredKeys: readonly string[] = [],
): SourceStatement[] {
  const placed = chain.flatMap((file) => placedIn(file, pythonFacts(workspace, file).body));
  const changes = ({ statement, conditions }: Placed, name: string): boolean => {
    // A loop may change the setting's entries through its own variable.
    const loopsOver = statement.kind === "assign" && name === setting && conditions.length > 0;
    const paths = changedPaths(statement).filter((path) => !path.some((key) => ignoredKeys.includes(key)));
    if (paths.some(([root]) => root === name)) return true;
    if (statement.kind === "for") return namesBoundBy(statement).includes(name);
    return loopsOver && paths.some((path) => path.length > 1) && conditions.some((it) => pathOf(it)[0] === name);
  };
  const found = new Map<Statement, SourceStatement>();
  const names = new Set([setting]);
  for (const name of names) {
    for (const { file, statement, conditions } of placed.filter((it) => changes(it, name))) {
      if (found.has(statement)) continue;
      const own = statement.kind === "function" ? allStatements([statement]) : [statement];
      const words = [...conditions, ...own.flatMap(expressionsOf)].flatMap((it) => wordsIn(it, ignoredKeys));
      found.set(statement, { file, statement, words });
      for (const word of words) if (/^\w+$/.test(word)) names.add(word);
    }
  }
  return [...found.values()];
}

/** Whether a name or a string in the source speaks of tests, as `TESTING` and `"pytest" in sys.modules` do. */
export function asksAboutTests(source: readonly SourceStatement[]): boolean {
  return source.some(({ words }) => words.some((word) => /(?<![a-z])(py|unit)?test|^CI$/i.test(word)));
}
