/** `x.py` beside a folder `x/`. Only one of them can be imported. */
import { posix } from "node:path";
import type { Statement } from "../../../model/facts.js";
import { dottedName, statementsInScope } from "../../../model/walk.js";
import { isImport } from "../../../syntax/python/edits.js";
import { describeLocation } from "../../../project/positions.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { filesImportingWord, importersOf } from "../../../project/python/importers.js";
import { pythonInvocations } from "../../../project/python/invocations.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { TEST_FILE } from "../../../project/python/search-path.js";
import type { Workspace } from "../../../project/workspace.js";
import { SERVER_COMMANDS } from "../../../libraries/python/servers.js";
import { namesBoundBy } from "../../../evaluator/python/star-names.js";
import { pathLoaders, programLoaders } from "../../../loading/python/loaders.js";
import { hasFixedName } from "../../../loading/python/names.js";
import { absoluteNamesIn, importsIn } from "../../../loading/python/sys-path/outside-imports.js";
import { mergedFolder } from "../case-folders.js";
import type { Problem } from "../problem.js";
import { lacks, topModuleOf } from "./top-module.js";

function definitionsIn(workspace: Workspace, file: string): Set<string> {
  return new Set(
    statementsInScope(pythonFacts(workspace, file).body).flatMap((statement) => {
      if (statement.kind === "function" || statement.kind === "class") return statement.definition.name;
      return statement.kind === "assign" ? statement.targets.flatMap((target) => dottedName(target) ?? []) : [];
    }),
  );
}

/** Something tries to import one of the file's names, and gets the package, which lacks it. */
function isMissed(workspace: Workspace, own: ReadonlySet<string>, packageFile: string): boolean {
  const layout = pythonLayout(workspace);
  const twin = layout.moduleOf(packageFile);
  const packageWords = new Set(workspace.read(packageFile)?.match(/\w+/g));
  const isLost = (name: string) => own.has(name) && !packageWords.has(name) && !layout.submodule(twin, name);
  return importersOf(workspace, packageFile).some((importer) =>
    importsIn(workspace, importer).some(
      (each) =>
        each.kind === "importFrom" &&
        layout.resolve(importer, each.level, each.module).chain.at(-1) === twin &&
        each.names.some(({ name }) => isLost(name)),
    ),
  );
}

/** `gunicorn app:app` asks the package for what only the file has. */
function isMissedByServer(workspace: Workspace, own: ReadonlySet<string>, packageFile: string): boolean {
  const lacking = topModuleOf(workspace, packageFile);
  return pythonInvocations(workspace).some(
    ({ target, args, command }) =>
      target.kind !== "file" &&
      SERVER_COMMANDS.has(target.name) &&
      command.cwd === lacking?.folder &&
      !args.some((word) => /^--(chdir|app-dir|pythonpath)/.test(word)) &&
      args.some((word) => {
        const [module, member = ""] = word.split(/[:(]/);
        return module === lacking.name && own.has(member) && lacks(workspace, lacking, member);
      }),
  );
}

/** A program that starts the package of the same name, and from which nobody tries to import. */
function isLauncher(workspace: Workspace, file: string, packageFile: string): boolean {
  if (!programLoaders(workspace, file).some(({ runAs, sign }) => runAs === "path" || sign === "shebang")) return false;
  const own = definitionsIn(workspace, file);
  return !isMissed(workspace, own, packageFile) && !isMissedByServer(workspace, own, packageFile);
}

/** A stub or a shim has no code to lose. One that is named as a test still stops unittest's discovery. */
function isHollow(workspace: Workspace, file: string, packageFile: string): boolean {
  const { body, syntaxError } = pythonFacts(workspace, file);
  const isInert = (statement: Statement): boolean =>
    isImport(statement) ||
    (statement.kind === "expression" && statement.value.kind === "constant") ||
    (statement.kind === "assign" && statement.targets.every((target) => dottedName(target) === "__all__"));
  if (syntaxError || posix.basename(file).startsWith("test") || TEST_FILE.test(file) || !body.every(isInert))
    return false;
  return !isMissed(workspace, new Set(body.flatMap(namesBoundBy)), packageFile);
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
  const data = { name: pythonLayout(workspace).moduleOf(file).name, folder };
  return { messageId: "hiddenByPackage", data, isLatent: isHollow(workspace, file, packageFile) };
}

function firstByFoldedPath(workspace: Workspace): Map<string, string> {
  return new Map(
    pythonLayout(workspace)
      .files.toSorted()
      .reverse()
      .map((file) => [file.toLowerCase(), file]),
  );
}

export function pythonCaseTwin(workspace: Workspace, file: string): Problem | undefined {
  const other = workspace.get(firstByFoldedPath).get(file.toLowerCase()) ?? file;
  // It makes no difference which of two equal files a checkout holds.
  if (workspace.read(other) === workspace.read(file)) return undefined;
  return { messageId: "sameNameButCase", data: { other } };
}

/** Python compares a folder's name with the import letter by letter, whatever the file system does. */
export function pythonCaseFolder(workspace: Workspace, file: string): Problem | undefined {
  const victimOf = (target: string, folder: string) => {
    const importers = target.endsWith(".py") ? importersOf(workspace, target) : [];
    const name = posix.basename(folder);
    for (const importer of importers) {
      const statement = importsIn(workspace, importer).find((each) =>
        [...absoluteNamesIn(each), each.kind === "importFrom" ? each.module : ""].some((it) =>
          it.split(".").includes(name),
        ),
      );
      if (statement) return describeLocation(workspace, { file: importer, span: statement });
    }
    return undefined;
  };
  return mergedFolder(workspace, file, victimOf, "Python cannot find");
}
