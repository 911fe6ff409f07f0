/** Imports a name from the module that defines it, and not through a package's `__init__.py`. */
import type { ImportedName, StatementOf } from "../../../../model/facts.js";
import type { Edit } from "../../../../model/finding.js";
import type { ProjectModule } from "../../../../model/modules.js";
import { allStatements, statementsInScope } from "../../../../model/walk.js";
import { boundName } from "../../../../syntax/python/edits.js";
import { pythonFacts } from "../../../../project/python/facts.js";
import { modulesLoadedBy } from "../../../../project/python/importers.js";
import { pythonLayout } from "../../../../project/python/layout.js";
import type { Workspace } from "../../../../project/workspace.js";
import { pythonInterpreter } from "../../../../evaluator/python/interpreter.js";
import { replace } from "../../edits.js";
import { editorFor } from "../import-edits.js";
import { changes } from "../names.js";
import { holdsComment, importOf, spell, trailerOf } from "./import-moves.js";

type FromImport = StatementOf<"importFrom">;

interface Origin {
  module: ProjectModule;
  name: string;
}

export interface Bypass {
  edit: Edit;
  /** All that the new statements load or take names from. */
  loads: ProjectModule[];
  origins: Origin[];
}

const MAX_HOPS = 8;

export function sourceOf(workspace: Workspace, file: string, { level, module }: FromImport): ProjectModule | undefined {
  const { chain, found } = pythonLayout(workspace).resolve(file, level, module);
  return found ? chain.at(-1) : undefined;
}

/** Where a package's `__init__.py` gets a name from, if one unconditional import is all that binds it. */
function nextOrigin(workspace: Workspace, { module, name }: Origin): Origin | undefined {
  const { file, directories } = module;
  if (file === undefined || !directories) return undefined;
  const { body } = pythonFacts(workspace, file);
  const origins = allStatements(body).flatMap((statement): (Origin | undefined)[] => {
    if (statement.kind !== "importFrom") return changes(statement, name) ? [undefined] : [];
    const source = sourceOf(workspace, file, statement);
    const isStar =
      statement.names[0]?.name === "*" && (!source || pythonInterpreter(workspace).starNames(source).includes(name));
    const original = isStar ? name : statement.names.find((it) => boundName(it) === name)?.name;
    if (original === undefined) return [];
    return [
      source && source.path !== module.path && body.includes(statement)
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

export function bypassBarrel(workspace: Workspace, file: string, statement: FromImport): Bypass | undefined {
  const layout = pythonLayout(workspace);
  const editor = editorFor(workspace, file);
  const barrel = sourceOf(workspace, file, statement);
  const trailer = trailerOf(editor, statement);
  if (!barrel?.file || !barrel.directories || trailer === undefined) return undefined;

  const staying: ImportedName[] = [];
  const origins: Origin[] = [];
  const loads = layout
    .resolve(file, statement.level, statement.module)
    .chain.filter((it) => !layout.parentsOf(layout.moduleOf(file)).includes(it));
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
    const { chain, found } = layout.resolve(file, level, dotted);
    if (!found || chain.at(-1)?.path !== origin.module.path || origin.module.path === file) return undefined;
    origins.push(origin);
    loads.push(...chain.filter((it) => !layout.parentsOf(layout.moduleOf(file)).includes(it)));
    const path = ".".repeat(level) + dotted;
    const alias = origin.name === imported.name ? imported.alias : boundName(imported);
    lines.set(path, [...(lines.get(path) ?? []), spell({ name: origin.name, alias })]);
  }

  const [only, ...others] = lines.keys();
  if (only === undefined) return undefined;
  if (
    others.length + staying.length === 0 &&
    origins.every(({ name }, position) => name === statement.names[position]?.name)
  )
    return { edit: replace(statement.moduleSpan, only), loads, origins };
  if (holdsComment(editor, statement)) return undefined;
  const written = [...lines].map(([path, names]) => `from ${path} import ${names.join(", ")}`);
  if (staying.length > 0) written.unshift(importOf(statement, staying));
  return { edit: replace(statement, written.join(trailer + editor.newline)), loads, origins };
}
