/** Finds a setting wherever a config writes it, since plugins, functions and merges often hide what it exports. */
import type { Expression, Statement } from "../../model/facts.js";
import { INTRINSIC } from "../../model/javascript/facts.js";
import { dottedName, expressionsOf, partsOf, statementsInScope } from "../../model/walk.js";
import { readJsonWithComments, valueAt } from "../config-files.js";
import type { Workspace } from "../workspace.js";
import { isJavaScript } from "./extensions.js";
import { npmPackages } from "./packages.js";
import { StaticReader, type StaticScope } from "./static-values.js";

/** `a.b["c"] = value`, `{ a: value }` or `a.b.set("c", value)`. */
interface Write {
  keys: string[];
  value: () => unknown;
}

const textOf = (expression: Expression | undefined) =>
  expression?.kind === "constant" && typeof expression.value === "string" ? expression.value : undefined;

function keysOf(target: Expression): string[] {
  if (target.kind === "attribute") return [...keysOf(target.object), target.name];
  if (target.kind === "index") return [...keysOf(target.object), textOf(target.index) ?? ""];
  // Each call of a chain gives the same table back.
  return target.kind === "call" ? keysOf(target.callee).slice(0, -1) : [];
}

function writesOf(expression: Expression): [keys: string[], value: Expression][] {
  if (expression.kind !== "call") return [];
  const args = expression.args.map(({ value }) => value);
  const pairs = args.flatMap((key, position): [string[], Expression][] => {
    const [name, value] = [textOf(key), args[position + 1]];
    return position % 2 === 0 && name !== undefined && value ? [[[name], value]] : [];
  });
  if (dottedName(expression.callee) === INTRINSIC.object) return pairs;
  const keys = keysOf(expression.callee);
  return keys.pop() === "set" ? pairs.map(([name, value]) => [[...keys, ...name], value]) : [];
}

function assignedBy(statement: Statement): [keys: string[], value: Expression][] {
  if (statement.kind !== "assign" || !statement.value) return [];
  const { targets, value } = statement;
  return targets.map((target) => [keysOf(target), value]);
}

function writesIn(module: StaticScope): Write[] {
  const writes: Write[] = [];
  const scopes = [module];
  for (const scope of scopes) {
    const statements = statementsInScope(scope.body);
    const expressions = statements.flatMap(expressionsOf);
    for (const expression of expressions) {
      if (expression.kind === "lambda") scopes.push(scope.enter(expression.definition));
      else for (const part of partsOf(expression)) expressions.push(part);
    }
    for (const [keys, value] of [...statements.flatMap(assignedBy), ...expressions.flatMap(writesOf)])
      writes.push({ keys, value: () => scope.evaluate(value) });
  }
  return writes;
}

/**
 * Each value that a config gives to `first.…rest`, at any depth and in any branch. One that cannot be worked out is
 * `undefined`. `locate` turns the paths in it into the workspace's.
 */
export function settingsIn(workspace: Workspace, file: string, first: string, ...rest: string[]): unknown[] {
  if (!isJavaScript(file)) return [valueAt(readJsonWithComments(workspace, file), first, ...rest)].filter(Boolean);
  const reader = new StaticReader(workspace, npmPackages(workspace).of(file).directory);
  return writesIn(reader.scopeOf(file)).flatMap(({ keys, value }) => {
    if (!keys.includes(first)) return [];
    const nested = keys.slice(keys.lastIndexOf(first) + 1).reduceRight((inner, key) => ({ [key]: inner }), value());
    const found = valueAt(nested, ...rest);
    return found === undefined && rest.length > 0 ? [] : [found];
  });
}
