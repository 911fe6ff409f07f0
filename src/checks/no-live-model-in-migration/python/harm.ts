/** Whether a query through today's class fails already, will fail later, or is safe. */
import { posix } from "node:path";
import { isA } from "../../../model/machine.js";
import { FALSE, isSame, UNKNOWN, type ClassValue } from "../../../model/values.js";
import { folderOf, isInside } from "../../../project/paths.js";
import { textMatches } from "../../../project/text-search.js";
import { membersOfType, metaOption } from "../../../libraries/python/django/fields.js";
import { AUTH, FIELD } from "../../../libraries/python/django/names.js";
import { textsEndingIn } from "../../../evaluator/python/data-files.js";
import {
  appFolderOf,
  migrationsAfter,
  tableChangesIn,
  type TableChange,
} from "../../../loading/python/django/migration-history.js";
import type { PythonFile } from "../../shared/python/file.js";
import type { LiveQuery } from "./execution.js";

export interface Harm {
  /** For the message. */
  model: string;
  /** What a later migration does that the query trips over. Absent while there is none. */
  change?: TableChange;
}

/** After so many more migrations of its app, databases that have rows are taken to have applied one. */
const SETTLED_AFTER = 4;
/** The usual way to load a fixture with the historical models. */
const REDIRECTS_SERIALIZER = /_get_model|\.apps *= |\bpatch\b/;
/** Django's own tables hardly ever gain a column. */
const STABLE_APPS = /^(auth|contenttypes|sites|sessions|admin|flatpages|redirects)\./;

interface Table {
  name: string;
  /** Whether a migration's folder is that of the model's app. */
  isOwnedBy(migration: string): boolean;
}

function changeAfter(file: PythonFile, tables: readonly Table[], fields?: readonly string[]): TableChange | undefined {
  const { workspace, path } = file;
  const isNeeded = ({ field, isRemoval }: TableChange) =>
    field === undefined || (fields ? fields.includes(field) || fields.includes(`${field}_id`) : !isRemoval);
  for (const later of migrationsAfter(workspace, path)) {
    const names = tables.filter((table) => table.isOwnedBy(later)).map(({ name }) => name.toLowerCase());
    const changes = names.length > 0 ? tableChangesIn(workspace, later) : [];
    const change = changes.find((it) => names.includes(it.model) && isNeeded(it));
    if (change) return change;
  }
  return undefined;
}

function fixtureHarm(file: PythonFile, { trace }: LiveQuery): Harm | undefined {
  const { workspace } = file;
  const sources = [file.path, ...trace.map((step) => step.file)];
  if (sources.some((source) => textMatches(workspace, source, REDIRECTS_SERIALIZER))) return undefined;
  const names = file.expressions.flatMap((it) =>
    it.kind === "constant" && typeof it.value === "string" && /^[\w./-]+$/.test(it.value)
      ? posix.basename(it.value)
      : [],
  );
  const texts = [...new Set(names)].flatMap((name) =>
    (/\.(json|ya?ml)$/.test(name) ? [name] : [`fixtures/${name}.json`, `fixtures/${name}.yaml`]).flatMap((ending) =>
      textsEndingIn(workspace, ending),
    ),
  );
  const labels = texts.flatMap((text) => [...text.matchAll(/\bmodel"?: *["']?(\w+\.\w+)/g)].map(([, it = ""]) => it));
  const own = [...new Set(labels)].filter((label) => !STABLE_APPS.test(label));
  if (labels.length > 0 && own.length === 0) return undefined;
  const tables = own.map((label): Table => {
    const [app, name = ""] = label.split(".");
    return { name, isOwnedBy: (migration) => posix.basename(appFolderOf(migration)) === app };
  });
  return { model: "", change: changeAfter(file, tables) };
}

/** Migrations keep its table in step with its fields. */
function isMigrated(file: PythonFile, model: ClassValue): boolean {
  if (model.source?.file === file.path) return false;
  const answer = file.interpreter.experiment(file.module, (machine) => {
    if (isSame(metaOption(machine, model, "managed") ?? UNKNOWN, FALSE)) return false;
    const isProxyOfStable = ["User", "Group", "Permission"].some((name) => isA(machine, model, `${AUTH}.${name}`));
    return !isProxyOfStable || membersOfType(machine, model, FIELD).length > 0;
  });
  return answer ?? false;
}

function modelHarm(file: PythonFile, query: LiveQuery): Harm | undefined {
  const { model, fields } = query;
  if (!model) return fixtureHarm(file, query);
  if (model.kind === "external") {
    const { topPackages, manageScript } = file.project;
    // A library's users bring their own.
    const isSwappable = query.isThroughUserSetting && topPackages.length > 0 && !manageScript;
    const isStable = model.name.startsWith("django.") && !(isSwappable && model.name === `${AUTH}.User`);
    return isStable || fields ? undefined : { model: model.name.slice(model.name.lastIndexOf(".") + 1) };
  }
  if (!isMigrated(file, model)) return undefined;
  const tables = model.mro.flatMap((type): Table[] => {
    const home = type.kind === "class" ? type.source?.file : undefined;
    if (type.kind !== "class" || home === undefined) return [];
    return [{ name: type.name, isOwnedBy: (migration) => isInside(appFolderOf(migration), home) }];
  });
  const found = changeAfter(file, tables, fields);
  // A field may be removed and then added again.
  const isBack =
    found?.isRemoval && model.mro.some((it) => it.kind === "class" && it.slots.values.has(found.field ?? ""));
  const change = isBack ? undefined : found;
  return change || !fields ? { model: model.name, change } : undefined;
}

function isSettled({ workspace, path }: PythonFile): boolean {
  return migrationsAfter(workspace, path).filter((later) => folderOf(later) === folderOf(path)).length >= SETTLED_AFTER;
}

export function harmOf(file: PythonFile, query: LiveQuery): Harm | undefined {
  const harm = modelHarm(file, query);
  // A library's own migrations have mostly run by the time that the project's do.
  const sparesNewDatabases = query.conditional || query.model?.kind === "external";
  return harm && sparesNewDatabases && isSettled(file) ? undefined : harm;
}
