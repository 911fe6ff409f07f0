/** A folder with no `__init__.py` and a standard module's name. The standard module wins wherever the folder is on the path. */
import { posix } from "node:path";
import { contains, spanOf } from "../../../model/location.js";
import { allStatements } from "../../../model/walk.js";
import { isInside } from "../../../project/paths.js";
import { describeLocation } from "../../../project/positions.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { filesImportingWord } from "../../../project/python/importers.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { isStandardModule } from "../../../project/python/stdlib.js";
import type { Workspace } from "../../../project/workspace.js";
import { lacksSubmodule } from "../../../libraries/python/standard-members.js";
import { isIdleData } from "../../../loading/bystanders.js";
import { absoluteModulesIn, importsIn } from "../../../loading/python/sys-path/outside-imports.js";
import type { Problem } from "../problem.js";

/** The first import that means a module of the folder, and that nothing is ready to see fail. */
function findFailingImport(workspace: Workspace, folder: string) {
  const name = posix.basename(folder);
  for (const importer of filesImportingWord(workspace, name)) {
    if (!isInside(posix.dirname(folder), importer) || workspace.read(importer)?.includes("sys.modules")) continue;
    const guards = allStatements(pythonFacts(workspace, importer).body).filter(({ kind }) => /^(try|if)$/.test(kind));
    for (const statement of importsIn(workspace, importer)) {
      for (const module of absoluteModulesIn(statement)) {
        const [top, part = ""] = module.split(".");
        const file = `${posix.join(posix.dirname(folder), module.replaceAll(".", "/"))}.py`;
        if (top !== name || part === "" || !lacksSubmodule(name, part) || !workspace.isFile(file)) continue;
        if (guards.some((guard) => contains(guard, statement)) || isIdleData(workspace, importer)) continue;
        return { file, module, at: { file: importer, span: spanOf(statement) } };
      }
    }
  }
  return undefined;
}

export function lostFolder(workspace: Workspace, file: string): Problem | undefined {
  const { pythonVersion } = pythonLayout(workspace).projectOf(file);
  const names = file.split("/").slice(0, -1);
  for (const [depth, name] of names.entries()) {
    if (!isStandardModule(name, pythonVersion)) continue;
    const folder = names.slice(0, depth + 1).join("/");
    if (workspace.isFile(`${folder}/__init__.py`) || workspace.isFile(`${folder}.py`)) continue;
    const found = workspace.getFor(findFailingImport, folder);
    if (found?.file !== file) continue;
    return {
      messageId: "lostFolder",
      data: { folder, name, module: found.module, place: describeLocation(workspace, found.at) },
      trace: [{ ...found.at, label: `import ${found.module}` }],
    };
  }
  return undefined;
}
