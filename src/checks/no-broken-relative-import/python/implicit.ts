/** Python 2's implicit relative import: a sibling named as if it were a top-level module. */
import { posix } from "node:path";
import type { ImportedName } from "../../../model/facts.js";
import type { Edit, Finding } from "../../../model/finding.js";
import { reachable } from "../../../model/graph.js";
import { isStart } from "../../../model/loaders.js";
import { spanOf, type Span } from "../../../model/location.js";
import type { ProjectModule } from "../../../model/modules.js";
import { dottedName } from "../../../model/walk.js";
import { insertAt, type ImportStatement } from "../../../syntax/python/edits.js";
import { ancestorsOf, isInside, resolvePath } from "../../../project/paths.js";
import { filesImportingWord, importersOf } from "../../../project/python/importers.js";
import { pythonInvocations } from "../../../project/python/invocations.js";
import { pythonLayout, type PythonVersion } from "../../../project/python/layout.js";
import { pathEditsOf } from "../../../project/python/path-edits.js";
import { isStandardModule } from "../../../project/python/stdlib.js";
import type { Workspace } from "../../../project/workspace.js";
import { looksLikeApp, MANAGE } from "../../../libraries/python/django/files.js";
import { follows } from "../../../libraries/tool.js";
import { initOf } from "../../../runners/python/names.js";
import { actsOnLoad, mayActOnLoad } from "../../../loading/python/content.js";
import { programLoaders, pythonLoaders } from "../../../loading/python/loaders.js";
import { depthOf, importLoadingsOf, type Loading } from "../../../loading/python/module-names.js";
import { absoluteNamesIn, importsIn } from "../../../loading/python/sys-path/outside-imports.js";
import { pythonFilesIn } from "../../../loading/python/sys-path/programs.js";
import { runsLoading } from "../../../loading/python/test-runs/runs.js";
import { offer, replace } from "../../shared/edits.js";
import type { PythonFile } from "../../shared/python/file.js";
import { namesOfferedBy } from "./offered-names.js";

export type ImplicitMessage = "implicit" | "makeExplicit";

/** Between them they have every module of the standard library. */
const PYTHON_VERSIONS: PythonVersion[] = [
  [3, 8],
  [3, 15],
];

/** Directly, or through a helper such as pytest's `syspath_prepend`. */
const CHANGES_PATH = /\bsys\.path(\.(insert|append|extend)|(\[.*\])? *\+?=)|sys_?path\w*\(|["']sys\.path["']/g;

interface SearchPaths {
  /** The folders that anything in the workspace puts on `sys.path`. */
  folders: Set<string>;
  /** The files that change it in a way that cannot be followed. */
  obscure: Set<string>;
}

function findSearchPaths(workspace: Workspace): SearchPaths {
  const layout = pythonLayout(workspace);
  const folders = new Set(layout.projects.flatMap(({ roots }) => roots));
  const obscure = new Set<string>();
  for (const { target, command } of pythonInvocations(workspace)) {
    if (target.kind !== "file") folders.add(command.cwd);
    for (const path of command.env.PYTHONPATH?.split(":") ?? []) folders.add(resolvePath(command.cwd, path) ?? ".");
  }
  for (const file of layout.files) {
    const edits = pathEditsOf(workspace, file, layout.projectOf(file).directory);
    for (const { directory } of edits) folders.add(directory);
    const written = workspace.read(file)?.match(CHANGES_PATH) ?? [];
    if (written.length > new Set(edits.map(({ statement }) => statement)).size) obscure.add(file);
  }
  return { folders, obscure };
}

function mayBeOnPath(workspace: Workspace, file: string): boolean {
  const { folders, obscure } = workspace.get(findSearchPaths);
  const runsFirst = (other: string): boolean =>
    other === file || other.includes("settings") || follows(MANAGE, other) || isInside(posix.dirname(other), file);
  return folders.has(posix.dirname(file)) || [...obscure].some(runsFirst);
}

/** Someone asks for the name where this sibling cannot be meant, so a library of that name is in use. */
function isUsedAsLibrary(workspace: Workspace, name: string, sibling: ProjectModule, folder: string): boolean {
  const layout = pythonLayout(workspace);
  const hasOwn = (file: string): boolean =>
    posix.dirname(file) === folder ||
    [`${name}.py`, name].some((entry) => workspace.entries(posix.dirname(file)).has(entry));
  return filesImportingWord(workspace, name).some(
    (file) =>
      (file === sibling.file || !hasOwn(file)) &&
      importsIn(workspace, file).some((it) => absoluteNamesIn(it).some((dotted) => dotted.split(".")[0] === name)) &&
      layout.resolve(file, 0, name).chain.length === 0,
  );
}

/** Whether an absolute import must mean a sibling, which has all the `members` that the file takes from it. */
function meansSibling(file: PythonFile, dotted: string, members: () => string[]): boolean {
  const { workspace, layout, path } = file;
  const [name = ""] = dotted.split(".");
  const { chain, found } = layout.resolve(path, 1, dotted);
  const [sibling, target] = [chain[1], chain.at(-1)];
  if (!found || !target || sibling?.file === undefined || sibling.file === path) return false;
  const { pythonVersion, dependencyModules } = file.project;
  if ((pythonVersion ? [pythonVersion] : PYTHON_VERSIONS).some((it) => isStandardModule(name, it))) return false;
  const [resolved = sibling] = layout.resolve(path, 0, name).chain;
  if (
    dependencyModules.has(name) ||
    resolved !== sibling ||
    isUsedAsLibrary(workspace, name, sibling, posix.dirname(path))
  )
    return false;
  const offered = namesOfferedBy(workspace, target);
  return members().every((member) => member === "*" || offered.has(member) || layout.submodule(target, member));
}

function attributesRead(file: PythonFile, { name, alias }: ImportedName): string[] {
  return file.expressions.flatMap((it) =>
    it.kind === "attribute" && dottedName(it.object) === (alias ?? name) && !it.name.startsWith("__") ? it.name : [],
  );
}

/** It looks like a script that nothing imports, or only such scripts beside it lead to it. */
function isStartedByHand(workspace: Workspace, file: string): boolean {
  const folder = posix.dirname(file);
  const isScript = (each: string): boolean =>
    pythonLoaders(workspace, each).some(isStart) ||
    (!workspace.isFile(initOf(folder)) && mayActOnLoad(workspace, each));
  // A bare name does not resolve until its importer is known to be a program.
  const namedBy = (each: string): string[] =>
    filesImportingWord(workspace, posix.basename(each, ".py")).filter(
      (other) => other !== each && posix.dirname(other) === folder,
    );
  const tops = [...reachable([file], namedBy)].filter((each) => namedBy(each).length === 0);
  return tops.length > 0 && tops.every(isScript);
}

/** Undefined if the file's folder may come first on `sys.path`. Otherwise, whether it never does. */
function isAlwaysInPackage(workspace: Workspace, file: string, loadings: Loading[]): boolean | undefined {
  const folder = posix.dirname(file);
  if (mayBeOnPath(workspace, file) || loadings.some(({ top }) => top === folder)) return undefined;
  const isRegular = workspace.isFile(initOf(folder));
  const mayStartHere = pythonFilesIn(workspace, folder).some(
    (other) =>
      programLoaders(workspace, other).some(({ runAs }) => runAs === "path" || runAs === "unknown") ||
      (!isRegular && runsLoading(workspace, other).length > 0),
  );
  if (loadings.length > 0 || posix.basename(file) === "__init__.py") return !mayStartHere;
  if (mayStartHere) return undefined;
  const imported = importLoadingsOf(workspace, file);
  if (imported.some(({ top }) => depthOf(top, file) === 0)) return undefined;
  const isInApp = ancestorsOf(file).some((each) => looksLikeApp(workspace, each));
  const isLoaded = importersOf(workspace, file).some((it) => posix.dirname(it) !== folder);
  if (isLoaded) return true;
  if (isStartedByHand(workspace, file)) return undefined;
  if (isInApp && pythonLayout(workspace).projectOf(file).usesDjango) return true;
  // Nothing is known to import it, so it may be a program without the signs of one.
  return isRegular && !actsOnLoad(workspace, file) ? true : undefined;
}

function explicitForm({ name, alias }: ImportedName): string | undefined {
  const parts = name.split(".");
  const last = parts.pop() ?? name;
  // `import a.b` binds `a`, and no one relative import does that.
  if (parts.length > 0 && alias === undefined) return undefined;
  return `from .${parts.join(".")} import ${last}${alias === undefined || alias === last ? "" : ` as ${alias}`}`;
}

function editsFor(file: PythonFile, statement: ImportStatement, siblings: Span[]): Edit[] | undefined {
  if (statement.kind === "importFrom") return [insertAt(statement.moduleSpan.start, ".")];
  const lines = statement.modules.map((it) => (siblings.includes(it) ? explicitForm(it) : `import ${file.textOf(it)}`));
  const indent = file.indentBefore(statement.start);
  const text = lines.join(indent === undefined ? "; " : file.newline + indent);
  return lines.includes(undefined) ? undefined : [replace(statement, text)];
}

function assumesPython2(file: PythonFile): boolean {
  const [major] = file.project.pythonVersion ?? [];
  return major === 2 && !file.text.includes("absolute_import");
}

export function findImplicit(
  file: PythonFile,
  statement: ImportStatement,
  loadings: () => Loading[],
): Finding<ImplicitMessage>[] {
  const siblings: (Span & { name: string })[] =
    statement.kind === "import"
      ? statement.modules.filter((it) => meansSibling(file, it.name, () => attributesRead(file, it)))
      : [{ ...statement.moduleSpan, name: statement.module }].filter(({ name }) =>
          meansSibling(file, name, () => statement.names.map((it) => it.name)),
        );
  if (siblings.length === 0 || assumesPython2(file)) return [];
  const isSafe = isAlwaysInPackage(file.workspace, file.path, loadings());
  if (isSafe === undefined) return [];

  const edits = editsFor(file, statement, siblings);
  const fixes = edits && offer({ messageId: "makeExplicit", edits }, isSafe);
  return siblings.map((sibling) => ({
    messageId: "implicit",
    data: { name: sibling.name.split(".", 1).join("") },
    span: spanOf(sibling),
    ...fixes,
  }));
}
