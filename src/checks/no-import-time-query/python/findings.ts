import type { DatabaseUse } from "../../../model/effects.js";
import type { Finding } from "../../../model/finding.js";
import type { ClassValue, Value } from "../../../model/values.js";
import type { Workspace } from "../../../project/workspace.js";
import { AIRFLOW } from "../../../libraries/python/airflow.js";
import { MIGRATIONS } from "../../../libraries/python/django/files.js";
import { DJANGO } from "../../../libraries/python/django/names.js";
import { follows } from "../../../libraries/tool.js";
import { ensuresSchema } from "../../../libraries/sql.js";
import { isOnlyForPrograms } from "../../../loading/bystanders.js";
import { connectionWitness } from "../../../loading/connection-witnesses.js";
import { isAppConfig } from "../../../loading/python/django/apps.js";
import { pythonUsesAtLoad, usesOfReady } from "../../../loading/python/guards.js";
import { PythonFile } from "../../shared/python/file.js";
import {
  causesAmong,
  findingFor,
  isForEffect,
  lastCallOf,
  purposeFor,
  withWitnesses,
  type Cause,
  type ImportTimeOptions,
  byWhatIsSent,
} from "../uses.js";
import { lazyFieldFix, type LazyMessage } from "./lazy-fields.js";
import { forestallsMigrations } from "./migrated-tables.js";
import { isTolerated } from "./tolerated.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { textMatches } from "../../../project/text-search.js";

export type ImportTimeMessage = "query" | "connection" | "queryInReady" | LazyMessage;

const MAKES_CLIENT = /\b(connect|create_(async_)?engine|create_pool|\w+Database)\(/;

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
    .flatMap((config) => usesOfReady(file.workspace, config))
    .flatMap((use) => {
      const trace = use.trace.slice(use.trace.findIndex((step) => step.file === file.path));
      const [start] = trace;
      const statement = start?.file === file.path && file.statementsAround(start.span).at(-1);
      return statement ? { ...use, trace, statement } : [];
    });
}

/** Making the missing tables is a part of a program's start-up, in whichever of its modules that is done. */
function isProgramsOwnSchema(workspace: Workspace, file: string, use: DatabaseUse): boolean {
  return (
    !workspace.settings.strict &&
    use.library !== DJANGO &&
    ensuresSchema(lastCallOf(workspace, use)) &&
    isOnlyForPrograms(workspace, file) &&
    connectionWitness(workspace, file) === undefined
  );
}

/** Only Django has a test database that comes later, and fields that take callables. */
function wordingOf({ library }: Cause): Record<"harm" | "cure", string> {
  if (library === AIRFLOW)
    return {
      harm: " each time that Airflow parses a DAG",
      cure: "a task, or use a template such as `{{ var.value.name }}`",
    };
  return library === DJANGO
    ? { harm: " before the test database exists", cure: "a function, or pass a callable" }
    : { harm: ", even in a test", cure: "a function that runs on first use" };
}

const BEFORE_MIGRATIONS = {
  harm: ", and so makes the tables before `flask db` can migrate them",
  cure: "a command of its own, or leave the tables to the migrations",
};

function causesAtLoad(workspace: Workspace, file: string, uses: DatabaseUse[], options: ImportTimeOptions): Cause[] {
  const purpose = uses.length > 0 ? purposeFor(workspace, file) : "startUp";
  if (purpose === "startUp") return [];
  const isSetUp = (use: DatabaseUse) => isForEffect(pythonFacts(workspace, file).body, use);
  // Only Django makes the tests' database later. With any other library, test code that prepares one means to.
  const isHarmful = (use: DatabaseUse) =>
    workspace.settings.strict ||
    use.library === DJANGO ||
    (!isTolerated(workspace, file, use) &&
      (purpose === "module" || (purpose === "test" && use.kind === "query" && !isSetUp(use))));
  const makesClient = (each: string) => textMatches(workspace, each, MAKES_CLIENT);
  const sent = uses.map((use) => (use.library === DJANGO ? use : byWhatIsSent(workspace, use, makesClient)));
  // Django has connected by the time that it loads a migration.
  const isConnected = !workspace.settings.strict && follows(MIGRATIONS, file);
  const harmful = sent.filter((use) => isHarmful(use) && !(isConnected && use.kind === "connection"));
  // What else such a statement does, as adding a column or a default row, is a part of the same work.
  const schemas = harmful.filter((use) => isProgramsOwnSchema(workspace, file, use));
  const unasked = harmful.filter((use) => !schemas.some(({ statement }) => statement.start === use.statement.start));
  // A DAG file's variables are its configuration, and move into templates or tasks together.
  return causesAmong(unasked, options, (use) => use.library === AIRFLOW || isSetUp(use)).flatMap((cause) =>
    cause.library === DJANGO
      ? { ...cause, witness: "Django may load it before the test database exists" }
      : withWitnesses(workspace, file, [cause]),
  );
}

export function findImportTimeQueries(
  workspace: Workspace,
  path: string,
  options: ImportTimeOptions,
): Finding<ImportTimeMessage>[] {
  const file = new PythonFile(workspace, path);
  // To try a module's guards loads it again several times, which a program's start-up is not worth.
  const { databaseUses: allUses } = file.interpreter.load(file.module);
  const isStartUp = allUses.length > 0 && purposeFor(workspace, path) === "startUp";
  const databaseUses = isStartUp ? [] : pythonUsesAtLoad(workspace, path);
  const usesBeside = ({ statement }: DatabaseUse) =>
    databaseUses.filter((it) => it.statement.start === statement.start);
  const causes = causesAtLoad(workspace, path, databaseUses, options);
  // It harms even where the rest of a program's start-up does not.
  const early = causes.length === 0 ? allUses.find((use) => forestallsMigrations(workspace, path, use)) : undefined;
  return [
    ...(early ? [findingFor(workspace, { ...early, others: 0 }, "query" as const, BEFORE_MIGRATIONS)] : []),
    ...causes.map((cause) => ({
      ...findingFor(workspace, cause, cause.kind, wordingOf(cause)),
      ...lazyFieldFix(file, usesBeside(cause)),
    })),
    ...causesAmong(usesInReady(file), options, () => false).map((cause) =>
      findingFor(workspace, cause, "queryInReady"),
    ),
  ];
}
