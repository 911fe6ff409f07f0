import type { DatabaseUse } from "../../../model/effects.js";
import type { Finding } from "../../../model/finding.js";
import { hasRole, hasSign } from "../../../model/loaders.js";
import type { ClassValue, Value } from "../../../model/values.js";
import type { Workspace } from "../../../project/workspace.js";
import { loadersOf } from "../../../loading/loaders.js";
import { isAppConfig, runReady } from "../../../loading/python/django/apps.js";
import { PythonFile } from "../../shared/python/file.js";
import { findingFor, usesToReport, type ImportTimeOptions } from "../uses.js";
import { lazyFieldFix, type LazyMessage } from "./lazy-fields.js";

export type ImportTimeMessage = "query" | "connection" | "queryInReady" | LazyMessage;

/** A main guard alone is no evidence: it shows that the author expects the file to be imported too. */
function isOnlyAProgram(workspace: Workspace, file: string): boolean {
  const loaders = loadersOf(workspace, file);
  if (hasSign(loaders, "import")) return false;
  const isImportedByATool =
    hasRole(loaders, "test", "testSetup") || loaders.some(({ sign, role }) => sign === "tool" && role === "imported");
  return (
    hasSign(loaders, "command", "setting") ||
    (!isImportedByATool && hasSign(loaders, "shebang", "djangoSetup", "mainFile"))
  );
}

/** A plugin system's own config class descends from `AppConfig`, out of our sight. */
function mayBeAppConfig(value: Value): value is ClassValue {
  if (value.kind !== "class") return false;
  const extendsAConfig = value.mro.some(
    (ancestor) => ancestor.kind === "external" && /(App|Plugin|Admin)Config$/.test(ancestor.name),
  );
  return extendsAConfig || isAppConfig(value);
}

/** The uses that start in this file's own `ready()` code, each under the statement that starts it. */
function usesInReady(file: PythonFile): DatabaseUse[] {
  if (!/\bready\b|Config\b/.test(file.text)) return [];
  const configs = file.body
    .flatMap((it) => (it.kind === "class" && file.global(it.definition.name)) || [])
    .filter(mayBeAppConfig);
  return configs
    .flatMap((config) => runReady(file.workspace, config).databaseUses)
    .flatMap((use) => {
      const trace = use.trace.slice(use.trace.findIndex((step) => step.file === file.path));
      const [start] = trace;
      const statement = start?.file === file.path && file.statementsAround(start.span).at(-1);
      return statement ? { ...use, trace, statement } : [];
    });
}

export function findImportTimeQueries(
  workspace: Workspace,
  path: string,
  options: ImportTimeOptions,
): Finding<ImportTimeMessage>[] {
  const file = new PythonFile(workspace, path);
  const { databaseUses } = file.interpreter.load(file.module);
  const atLoad = usesToReport(databaseUses, options);
  const usesBeside = ({ statement }: DatabaseUse) =>
    databaseUses.filter((it) => it.statement.start === statement.start);
  return [
    ...(atLoad.length === 0 || isOnlyAProgram(workspace, path)
      ? []
      : atLoad.map((use) => ({ ...findingFor(workspace, use, use.kind), ...lazyFieldFix(file, usesBeside(use)) }))),
    ...usesToReport(usesInReady(file), options).map((use) => findingFor(workspace, use, "queryInReady")),
  ];
}
