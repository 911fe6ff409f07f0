/** `x.py` beside a folder `x/`. Only one of them can be imported. */
import { posix } from "node:path";
import { dottedName, statementsInScope } from "../../../model/walk.js";
import { describeLocation } from "../../../project/positions.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { filesImportingWord, importersOf } from "../../../project/python/importers.js";
import { pythonLayout } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { pathLoaders, programLoaders } from "../../../loading/python/loaders.js";
import { hasFixedName } from "../../../loading/python/names.js";
import { importsIn } from "../../../loading/python/sys-path/outside-imports.js";
import type { Problem } from "../problem.js";

function definitionsIn(workspace: Workspace, file: string): Set<string> {
  return new Set(
    statementsInScope(pythonFacts(workspace, file).body).flatMap((statement) => {
      if (statement.kind === "function" || statement.kind === "class") return statement.definition.name;
      return statement.kind === "assign" ? statement.targets.flatMap((target) => dottedName(target) ?? []) : [];
    }),
  );
}

/** A program that starts the package of the same name, and from which nobody tries to import. */
function isLauncher(workspace: Workspace, file: string, packageFile: string): boolean {
  if (!programLoaders(workspace, file).some(({ runAs, sign }) => runAs === "path" || sign === "shebang")) return false;
  const layout = pythonLayout(workspace);
  const twin = layout.moduleOf(packageFile);
  const packageWords = new Set(workspace.read(packageFile)?.match(/\w+/g));
  const own = definitionsIn(workspace, file);
  const isLost = (name: string) => own.has(name) && !packageWords.has(name) && !layout.submodule(twin, name);
  return !importersOf(workspace, packageFile).some((importer) =>
    importsIn(workspace, importer).some(
      (each) =>
        each.kind === "importFrom" &&
        layout.resolve(importer, each.level, each.module).chain.at(-1) === twin &&
        each.names.some(({ name }) => isLost(name)),
    ),
  );
}

/** The module beats a folder with no `__init__.py`, which matters once something imports from that folder. */
function hiddenFolder(workspace: Workspace, file: string, folder: string): Problem | undefined {
  const layout = pythonLayout(workspace);
  const name = posix.basename(folder);
  const holds = (member: string) =>
    [`${member}.py`, `${member}/__init__.py`].some((path) => workspace.isFile(`${folder}/${path}`));
  const ownWords = new Set(workspace.read(file)?.match(/\w+/g));
  if (ownWords.has("__path__")) return undefined;
  for (const importer of filesImportingWord(workspace, name)) {
    for (const statement of importsIn(workspace, importer)) {
      const level = statement.kind === "importFrom" ? statement.level : 0;
      const wanted =
        statement.kind === "importFrom"
          ? statement.names
              .filter((each) => !ownWords.has(each.name))
              .map((each) => `${statement.module}.${each.name}`)
              .concat(statement.module)
          : statement.kind === "import"
            ? statement.modules.map((each) => each.name)
            : [];
      for (const dotted of wanted) {
        const { chain, found } = layout.resolve(importer, level, dotted);
        const member = dotted.split(".").filter(Boolean)[chain.length - Math.min(level, 1)];
        if (found || chain.at(-1)?.path !== file || member === undefined || !holds(member)) continue;
        const place = describeLocation(workspace, { file: importer, span: statement });
        return { messageId: "hidesFolder", data: { folder, member, place } };
      }
    }
  }
  return undefined;
}

export function twinFolder(workspace: Workspace, file: string): Problem | undefined {
  const folder = file.replace(/\.py$/, "");
  if (!workspace.isDirectory(folder) || hasFixedName(file)) return undefined;
  if (pathLoaders(workspace, file).some(({ runAs }) => runAs === "path")) return undefined;
  const packageFile = `${folder}/__init__.py`;
  if (!workspace.isFile(packageFile)) return hiddenFolder(workspace, file, folder);
  if (isLauncher(workspace, file, packageFile)) return undefined;
  return { messageId: "hiddenByPackage", data: { name: pythonLayout(workspace).moduleOf(file).name, folder } };
}
