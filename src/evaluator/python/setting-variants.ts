/** A project often has several settings modules, and which one its tests use may be stated nowhere. */
import { UNKNOWN, type Value } from "../../model/values.js";
import { folderOf } from "../../project/paths.js";
import type { PythonProject } from "../../project/python/layout.js";
import { textMatches } from "../../project/text-search.js";
import type { Workspace } from "../../project/workspace.js";

const MAY_HOLD_SETTINGS = /settings\w*(\/[^/]+)?\.py$|(^|\/)(conftest|run_?tests?\w*)\.py$/;

function filesWithSettings(_: Workspace, project: PythonProject): string[] {
  const named = project.settingsModules.flatMap(({ file }) => file ?? []);
  const folders = new Set(named.map(folderOf));
  const others = project.files.filter(
    (file) => MAY_HOLD_SETTINGS.test(file) || (folders.has(folderOf(file)) && /(^|\/)(\w*test\w*|ci)\.py$/.test(file)),
  );
  return [...new Set([...named, ...others])];
}

/** One value for each file that has a say. Undefined stands for a settings module that leaves the default. */
export function settingVariants(
  workspace: Workspace,
  project: PythonProject,
  name: string,
  globalOf: (file: string) => Value | undefined,
): (Value | undefined)[] {
  if (!/^\w+$/.test(name)) return [UNKNOWN];
  const has = (file: string, pattern: string) => textMatches(workspace, file, new RegExp(pattern, "m"));
  // What one module changes in another's list or dict is not kept.
  const changesInherited = (file: string) =>
    has(file, String.raw`^\s*(del )?${name} *(\[|\.|[+|]=)`) && !has(file, String.raw`^\s*${name} *[:=]`);
  // The evaluator takes a name that is bound on one path to be bound on all.
  const mayLeaveUnset = (file: string) => has(file, String.raw`^[ \t]+${name} *=`) && !has(file, `^${name} *[:=]`);
  const mentioning = workspace
    .getFor(filesWithSettings, project)
    .filter((it) => has(it, String.raw`^[^#\n]*\b${name}\b`));
  const variants = [
    ...project.settingsModules.map(({ file }) => (file === undefined ? undefined : globalOf(file))),
    ...mentioning.map((file) => (changesInherited(file) ? UNKNOWN : (globalOf(file) ?? UNKNOWN))),
    ...mentioning.filter(mayLeaveUnset).map(() => UNKNOWN),
  ];
  return variants.length > 0 ? variants : [undefined];
}
