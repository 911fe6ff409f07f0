/** A file as the top-level module that it is once its folder is on `sys.path`, and what importers want from that name. */
import { posix } from "node:path";
import type { Statement } from "../../../model/facts.js";
import { allStatements, dottedName, expressionsIn, statementsInScope } from "../../../model/walk.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { pythonLayout, type PythonProject } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { namesBoundBy } from "../../../evaluator/python/star-names.js";
import { absoluteNamesIn, importsIn } from "../../../loading/python/sys-path/outside-imports.js";
import { programInsertions, type PathInsertion } from "../../../loading/python/sys-path/programs.js";
import { projectInsertions } from "../../../loading/python/sys-path/projects.js";

export interface TopModule {
  file: string;
  name: string;
  kind: "module" | "package";
  folder: string;
  project: PythonProject;
}

const OF_EVERY_MODULE = /^__(name|file|doc|dict|path|package|spec|loader|class)__$/;
/** A module that may have any name, or that puts another in its place. */
const IS_OPEN = /\bdef __getattr__\b|\b(globals|vars|locals)\(\)|\bsys\.modules\b|\b__path__\b|\bexec\(/;
export const REORDERS_PATH = /\bsys\.path(\.(insert|pop|remove|reverse)\b|\s*=|\[[^\]]*\]\s*=)|\bdel sys\.path\b/;

/** Undefined if no import of its name can get the file alone. */
export function topModuleOf(workspace: Workspace, file: string): TopModule | undefined {
  const isPackage = posix.basename(file) === "__init__.py";
  const stem = isPackage ? posix.dirname(file) : file.replace(/\.py$/, "");
  if (!isPackage && workspace.isFile(`${stem}/__init__.py`)) return undefined;
  // Such a package merges itself with the others of its name.
  if (isPackage && /\b(extend_path|declare_namespace)\(/.test(workspace.read(file) ?? "")) return undefined;
  const folder = posix.dirname(stem);
  const project = pythonLayout(workspace).projectOf(posix.join(folder, "_"));
  return { file, name: posix.basename(stem), kind: isPackage ? "package" : "module", folder, project };
}

export function describeFolder(folder: string): string {
  return folder === "." ? "the root folder" : `${folder}/`;
}

/** What puts its folder first while its name is still free. */
export function insertionsFor(workspace: Workspace, { folder, name }: TopModule): PathInsertion[] {
  return [...projectInsertions(workspace, folder), ...programInsertions(workspace, folder)].filter(
    ({ loaded }) => !loaded?.has(name),
  );
}

/** What a file imports from a top-level name, or reads from it. A star is one of them. */
export function membersTaken(workspace: Workspace, importer: string, name: string): string[] {
  const statements = allStatements(pythonFacts(workspace, importer).body);
  const imports = importsIn(workspace, importer);
  const bound = imports
    .flatMap((each) => (each.kind === "import" ? each.modules : []))
    .flatMap((it) => (it.name === name ? (it.alias ?? name) : []));
  const written = new Set(statements.flatMap((it) => (it.kind === "assign" ? it.targets.map(dottedName) : [])));
  const read = (bound.length > 0 ? expressionsIn(statements) : []).flatMap((each) => {
    const dotted = each.kind === "attribute" && each.object.kind === "name" ? dottedName(each) : undefined;
    const [object = "", member = ""] = dotted?.split(".") ?? [];
    return bound.includes(object) && !written.has(dotted) ? member : [];
  });
  const imported = imports
    .flatMap(absoluteNamesIn)
    .flatMap((dotted) => (dotted.startsWith(`${name}.`) ? dotted.split(".", 2).slice(1) : []));
  return [...imported, ...read];
}

/** Whether the module binds a name itself, or has a submodule of that name. `ignored` are statements that do not count. */
export function defines(workspace: Workspace, file: string, member: string, ignored: Statement[] = []): boolean {
  const layout = pythonLayout(workspace);
  const { body } = pythonFacts(workspace, file);
  const binds = (it: Statement) => !ignored.includes(it) && namesBoundBy(it).includes(member);
  return (
    statementsInScope(body).some(binds) ||
    allStatements(body).some((it) => it.kind === "declare" && it.names.includes(member)) ||
    layout.submodule(layout.moduleOf(file), member) !== undefined
  );
}

/** It is sure that an import of `name` that gets this module finds no such member. */
export function lacks(workspace: Workspace, { file, name }: TopModule, member: string): boolean {
  const imports = importsIn(workspace, file);
  // `from name import member` binds the member only if it is already there.
  const ofItself = imports.filter(
    (it) => it.kind === "importFrom" && it.level === 0 && it.module.split(".")[0] === name,
  );
  const hasStar = imports.some((it) => it.kind === "importFrom" && it.names[0]?.name === "*" && !ofItself.includes(it));
  if (member === "*" || OF_EVERY_MODULE.test(member) || IS_OPEN.test(workspace.read(file) ?? "")) return false;
  if (pythonFacts(workspace, file).syntaxError) return false;
  return !hasStar && !defines(workspace, file, member, ofItself);
}
