/** The edits that put an import after Django's set-up. */
import type { Statement } from "../../../model/facts.js";
import type { Edit } from "../../../model/finding.js";
import { contains, type Span } from "../../../model/location.js";
import { expressionsIn } from "../../../model/walk.js";
import { boundName, importedNames, insertAt, isImport, type ImportStatement } from "../../../syntax/python/edits.js";
import { indentUnit, prependToBody, reindent } from "../../../syntax/python/formatting.js";
import { modulesLoadedBy } from "../../../project/python/importers.js";
import { bringsModels, SETS_UP } from "../../../libraries/python/django/registry.js";
import { isAppConfig } from "../../../loading/python/django/apps.js";
import { crashIn, EarlyProcess } from "../../../loading/python/django/before-setup.js";
import { listSetting } from "../../../loading/python/django/settings.js";
import { offer, type Fixes } from "../../shared/edits.js";
import { moveImports, trailerOf } from "../../shared/python/cycles/import-moves.js";
import { usesOfImport } from "../../shared/python/cycles/import-uses.js";
import type { PythonFile } from "../../shared/python/file.js";
import { isUsedFromOutside } from "../../shared/python/names.js";

export type FixMessage = "moveBelow" | "setUpAbove" | "moveIntoFunctions" | "moveIntoReady";

const NAMES_SETTINGS =
  /^os\.environ(\.setdefault\(|\[)\s*["']DJANGO_SETTINGS_MODULE["'](,|\] *=)\s*["'][\w.]+["'],?\s*\)?$/;
/** Django cannot be set up before these have run. */
const PREPARES = /configure\(|dotenv|read_env|sys\.path|environ/;

function importAt(file: PythonFile, place: Span): ImportStatement | undefined {
  return file.body.filter(isImport).find((it) => contains(it, place) && trailerOf(file, it) !== undefined);
}

const lineOf = (file: PythonFile, statement: Span): string =>
  file.textOf(statement) + (trailerOf(file, statement) ?? "");

function setsUp(file: PythonFile, statement: Statement): boolean {
  return (
    (statement.kind === "expression" || statement.kind === "assign") &&
    expressionsIn([statement]).some((it) => it.kind === "call" && SETS_UP.has(file.externalName(it.callee) ?? ""))
  );
}

function needsSetUp(file: PythonFile, statement: ImportStatement): boolean {
  const { workspace, path, project } = file;
  const own = modulesLoadedBy(workspace, path, statement);
  if (own.length > 0)
    return own.some((it) => it.file !== undefined && crashIn(new EarlyProcess(workspace).import(it.file)));
  const prefix = statement.kind === "importFrom" ? `${statement.module}.` : "";
  const installed = () => listSetting(workspace, project, "INSTALLED_APPS");
  return importedNames(statement).some(({ name }) => bringsModels(prefix + name, installed));
}

function moveBelowSetUp(file: PythonFile, first: ImportStatement): Fixes<FixMessage> | undefined {
  const rest = file.body.slice(file.body.indexOf(first));
  const setUp = rest.find((it) => setsUp(file, it));
  if (!setUp || trailerOf(file, setUp) === undefined) return undefined;
  const between = rest.slice(0, rest.indexOf(setUp));
  const moved = between.filter(isImport).filter((it) => it === first || needsSetUp(file, it));
  const names = moved.flatMap(importedNames).map(boundName);
  const isNeeded = (name: string) => file.usesOf(name).some(({ start }) => start < setUp.end);
  if (names.some(isNeeded) || moved.some((it) => trailerOf(file, it) === undefined)) return undefined;

  const lines = moved.map((it) => file.newline + lineOf(file, it)).join("");
  const edits = [...moved.map((it) => file.removeLines(it)), insertAt(file.lineEnd(setUp.end), file.newline + lines)];
  const isInert = (it: Statement) =>
    isImport(it)
      ? moved.includes(it) ||
        (modulesLoadedBy(file.workspace, file.path, it).length === 0 &&
          !importedNames(it).some((other) => [...names, "*"].includes(boundName(other))))
      : NAMES_SETTINGS.test(file.textOf(it));
  // A directive above an import would be left behind.
  const isSafe = between.every(isInert) && !names.includes("*") && !file.text.includes("disable-next");
  return offer({ messageId: "moveBelow", edits }, isSafe);
}

function setUpAbove(file: PythonFile, statement: Statement): Fixes<FixMessage> {
  const naming = file.statements.filter((it) => it.kind !== "function" && NAMES_SETTINGS.test(file.textOf(it)));
  const [settings] = naming;
  if (!settings || naming.length > 1) return {};
  const isDone = settings.end < statement.start && file.body.includes(settings);
  if (PREPARES.test(file.text.slice(statement.start).replace(file.textOf(settings), ""))) return {};
  const imported = file.importsBefore(statement.start).flatMap(importedNames).map(boundName);
  const lines = [
    ...(isDone ? ["django"] : ["os", "django"]).flatMap((name) => (imported.includes(name) ? [] : `import ${name}`)),
    ...(isDone ? [] : [file.textOf(settings)]),
    "django.setup()",
    "",
  ];
  const edit = file.insertLineAbove(statement, lines.join(file.newline));
  return edit ? { suggestions: [{ messageId: "setUpAbove", edits: [edit] }] } : {};
}

/** For a file that starts a process. */
export function setUpFirst(file: PythonFile, place: Span): Fixes<FixMessage> {
  const statement = importAt(file, place);
  return statement ? (moveBelowSetUp(file, statement) ?? setUpAbove(file, statement)) : {};
}

function intoReady(file: PythonFile, statement: ImportStatement): Edit | undefined {
  const [config, ...others] = file.body.flatMap((it) =>
    it.kind === "class" && isAppConfig(file.global(it.definition.name)) ? it.definition : [],
  );
  if (!config || others.length > 0) return undefined;
  const line = lineOf(file, statement);
  const ready = config.body.find((it) => it.kind === "function" && it.definition.name === "ready");
  if (ready?.kind === "function") return prependToBody(file, ready.definition, [line]);
  const indent = config.body[0] && file.indentBefore(config.body[0].start);
  if (!indent) return undefined;
  const inner = indent + indentUnit(file);
  const method = ["", "", `${indent}def ready(self):`, `${inner}super().ready()`, inner + reindent(line, "", inner)];
  return insertAt(file.lineEnd(config.end), method.join(file.newline));
}

/** For a module that has to load before Django is set up. */
export function deferImport(file: PythonFile, place: Span): Fixes<FixMessage> {
  const statement = importAt(file, place);
  const names = statement ? importedNames(statement) : [];
  if (!statement || names.some(({ name }) => name === "*")) return {};
  if (names.every((it) => file.usesOf(boundName(it)).length === 0)) {
    const edit = intoReady(file, statement);
    return edit ? { suggestions: [{ messageId: "moveIntoReady", edits: [file.removeLines(statement), edit] }] } : {};
  }
  const moves = names.flatMap((imported) => {
    const uses = usesOfImport(file, boundName(imported));
    return uses && !isUsedFromOutside(file, boundName(imported)) ? { statement, imported, uses } : [];
  });
  const edits = moves.length === names.length ? moveImports(file, moves) : undefined;
  return edits ? { suggestions: [{ messageId: "moveIntoFunctions", edits }] } : {};
}
