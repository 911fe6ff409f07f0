/** Imports a name from the module that defines it, and not through a package's `__init__.py`. */
import type { ImportedName, StatementOf } from "../../../../model/facts.js";
import { append } from "../../../../model/graph.js";
import type { ProjectModule } from "../../../../model/modules.js";
import { statementsInScope } from "../../../../model/walk.js";
import { boundName } from "../../../../syntax/python/edits.js";
import { pythonFacts } from "../../../../project/python/facts.js";
import { modulesLoadedBy } from "../../../../project/python/importers.js";
import type { Workspace } from "../../../../project/workspace.js";
import type { Rewrite } from "../../cycle-fixes.js";
import { replace } from "../../edits.js";
import { PythonFile } from "../file.js";
import { changes } from "../names.js";
import { holdsComment, importOf, spell, trailerOf } from "./import-moves.js";

type FromImport = StatementOf<"importFrom">;

interface Origin {
  module: ProjectModule;
  name: string;
}

interface Bypass extends Rewrite {
  origins: Origin[];
}

const MAX_HOPS = 8;

/** Where a package's `__init__.py` gets a name from, if one unconditional import is all that binds it. */
function nextOrigin(workspace: Workspace, { module, name }: Origin): Origin | undefined {
  if (module.file === undefined || !module.directories) return undefined;
  const file = new PythonFile(workspace, module.file);
  const origins = file.statements.flatMap((statement): (Origin | undefined)[] => {
    if (statement.kind !== "importFrom") return changes(statement, name) ? [undefined] : [];
    const source = file.sourceOf(statement);
    const isStar = statement.names[0]?.name === "*" && (!source || file.interpreter.starNames(source).includes(name));
    const original = isStar ? name : statement.names.find((it) => boundName(it) === name)?.name;
    if (original === undefined) return [];
    return [
      source && source.path !== module.path && file.body.includes(statement)
        ? { module: source, name: original }
        : undefined,
    ];
  });
  return origins.length === 1 ? origins[0] : undefined;
}

function originOf(workspace: Workspace, start: Origin): Origin {
  let origin = start;
  for (let hop = 0; hop < MAX_HOPS; hop++) origin = nextOrigin(workspace, origin) ?? origin;
  return origin;
}

/** A name that the package has before it imports anything of the project is there for any importer. */
function isDefinedFirst(workspace: Workspace, { path }: ProjectModule, name: string): boolean {
  const first = statementsInScope(pythonFacts(workspace, path).body).find(
    (statement) => changes(statement, name) || modulesLoadedBy(workspace, path, statement).length > 0,
  );
  return first !== undefined && modulesLoadedBy(workspace, path, first).length === 0;
}

export function bypassBarrel(file: PythonFile, statement: FromImport): Bypass | undefined {
  const { workspace, layout } = file;
  const barrel = file.sourceOf(statement);
  const trailer = trailerOf(file, statement);
  if (!barrel?.file || !barrel.directories || trailer === undefined) return undefined;

  const staying: ImportedName[] = [];
  const origins: Origin[] = [];
  const loadedBy = (level: number, dotted: string) =>
    layout.resolve(file.path, level, dotted).chain.filter((it) => !layout.parentsOf(file.module).includes(it));
  const loads = loadedBy(statement.level, statement.module);
  const lines = new Map<string, string[]>();
  for (const imported of statement.names) {
    const origin = originOf(workspace, { module: barrel, name: imported.name });
    if (origin.module === barrel) {
      const submodule = layout.submodule(barrel, imported.name);
      if (!submodule && !isDefinedFirst(workspace, barrel, imported.name)) return undefined;
      staying.push(imported);
      if (submodule) loads.push(submodule);
      continue;
    }
    const below = origin.module.name.startsWith(`${barrel.name}.`) && origin.module.name.slice(barrel.name.length + 1);
    const [level, dotted] = below
      ? [statement.level, [statement.module, below].filter(Boolean).join(".")]
      : [0, origin.module.name];
    if (layout.imported(file.path, level, dotted)?.path !== origin.module.path || origin.module.path === file.path)
      return undefined;
    origins.push(origin);
    loads.push(...loadedBy(level, dotted));
    const path = ".".repeat(level) + dotted;
    const alias = origin.name === imported.name ? imported.alias : boundName(imported);
    append(lines, path, spell({ name: origin.name, alias }));
  }

  const [only, ...others] = lines.keys();
  if (only === undefined) return undefined;
  const bypass = { statement, loads: loads.map(({ path }) => path), origins };
  const keepsNames = origins.every(({ name }, position) => name === statement.names[position]?.name);
  if (others.length + staying.length === 0 && keepsNames)
    return { ...bypass, edit: replace(statement.moduleSpan, only) };
  if (holdsComment(file, statement)) return undefined;
  const written = [...lines].map(([path, names]) => `from ${path} import ${names.join(", ")}`);
  if (staying.length > 0) written.unshift(importOf(statement, staying));
  return { ...bypass, edit: replace(statement, written.join(trailer + file.newline)) };
}
