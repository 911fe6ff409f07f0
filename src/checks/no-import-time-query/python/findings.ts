import type { DatabaseUse } from "../../../model/effects.js";
import type { Finding } from "../../../model/finding.js";
import { hasRole, hasSign } from "../../../model/loaders.js";
import { contains } from "../../../model/location.js";
import type { ClassValue, Value } from "../../../model/values.js";
import { allStatements } from "../../../model/walk.js";
import { pythonFacts } from "../../../project/python/facts.js";
import type { Workspace } from "../../../project/workspace.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { loadersOf } from "../../../loading/loaders.js";
import { isAppConfig, runReady } from "../../../loading/python/django/apps.js";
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
function usesInReady(workspace: Workspace, file: string): DatabaseUse[] {
  const { body } = pythonFacts(workspace, file);
  if (!body.some(({ kind }) => kind === "class") || !/\bready\b|Config\b/.test(workspace.read(file) ?? "")) return [];
  const interpreter = pythonInterpreter(workspace);
  const configs = body
    .flatMap(
      (statement) =>
        (statement.kind === "class" &&
          interpreter.global(interpreter.layout.moduleOf(file), statement.definition.name)) ||
        [],
    )
    .filter(mayBeAppConfig);
  return configs
    .flatMap((config) => runReady(workspace, config).databaseUses)
    .flatMap((use) => {
      const trace = use.trace.slice(use.trace.findIndex((step) => step.file === file));
      const [start] = trace;
      const statement =
        start?.file === file && allStatements(body).findLast((candidate) => contains(candidate, start.span));
      return statement ? { ...use, trace, statement } : [];
    });
}

export function findImportTimeQueries(
  workspace: Workspace,
  file: string,
  options: ImportTimeOptions,
): Finding<ImportTimeMessage>[] {
  const interpreter = pythonInterpreter(workspace);
  const { databaseUses } = interpreter.load(interpreter.layout.moduleOf(file));
  const atLoad = usesToReport(databaseUses, options);
  const fixOf = ({ statement }: DatabaseUse) =>
    lazyFieldFix(
      workspace,
      file,
      databaseUses.filter((use) => use.statement.start === statement.start),
    );
  return [
    ...(atLoad.length === 0 || isOnlyAProgram(workspace, file)
      ? []
      : atLoad.map((use) => ({ ...findingFor(workspace, use, use.kind), ...fixOf(use) }))),
    ...usesToReport(usesInReady(workspace, file), options).map((use) => findingFor(workspace, use, "queryInReady")),
  ];
}
