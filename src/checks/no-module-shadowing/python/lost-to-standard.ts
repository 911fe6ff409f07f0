/** A module that an import means and cannot get, since the standard library's of that name is found first. */
import { describeLocation } from "../../../project/positions.js";
import { spanOf } from "../../../model/location.js";
import { filesImportingWord } from "../../../project/python/importers.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { pathEditsOf } from "../../../project/python/path-edits.js";
import { isFoundBeforePath } from "../../../project/python/stdlib.js";
import type { Workspace } from "../../../project/workspace.js";
import { hasKnownMembers, standardModuleLacks } from "../../../libraries/python/standard-members.js";
import { isIdleData } from "../../../loading/bystanders.js";
import { absoluteModulesIn, importsIn } from "../../../loading/python/sys-path/outside-imports.js";
import type { Problem } from "../problem.js";
import { defines, describeFolder, insertionsFor, membersTaken, topModuleOf, type TopModule } from "./top-module.js";

/** Why the standard module wins, if the importer has the folder on its path at all. */
function reasonFor(workspace: Workspace, own: TopModule, importer: string): string | undefined {
  const { name, folder, project } = own;
  const edit = pathEditsOf(workspace, importer, project.directory).find(({ directory }) => directory === folder);
  const isFirst = insertionsFor(workspace, own).length > 0;
  if (isFoundBeforePath(name, project.pythonVersion))
    return edit || isFirst || project.roots.includes(folder) ? "Python never looks for it on sys.path" : undefined;
  const isAppended = edit && !edit.first && !isFirst && folder !== project.directory;
  return isAppended ? `${describeFolder(folder)} is added at the end of sys.path` : undefined;
}

export function lostToStandard(workspace: Workspace, file: string): Problem | undefined {
  const own = topModuleOf(workspace, file);
  if (!own || !hasKnownMembers(own.name) || (own.project.pythonVersion?.[0] ?? 3) < 3) return undefined;
  const { name, kind } = own;
  for (const importer of filesImportingWord(workspace, name)) {
    if (importer === file || pythonLayout(workspace).projectOf(importer) !== own.project) continue;
    const member = membersTaken(workspace, importer, name).find(
      (it) => standardModuleLacks(name, it) && defines(workspace, file, it),
    );
    const reason = member && reasonFor(workspace, own, importer);
    if (!reason || isIdleData(workspace, importer)) continue;
    // It may patch the name in, or be ready for the failure.
    if (/\bsys\.modules\b|\bexcept\b.*\b(Import|ModuleNotFound)Error\b/.test(workspace.read(importer) ?? "")) continue;
    const statement = importsIn(workspace, importer).find((each) =>
      absoluteModulesIn(each).some((module) => module.split(".")[0] === name),
    );
    if (!statement) continue;
    const at = { file: importer, span: spanOf(statement) };
    return {
      messageId: "lostToStandard",
      data: { kind, name, member, reason, place: describeLocation(workspace, at) },
      trace: [{ ...at, label: `import ${name}` }],
    };
  }
  return undefined;
}
