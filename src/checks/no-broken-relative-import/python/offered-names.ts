/** The names that a module may offer, read from its text. */
import type { Statement } from "../../../model/facts.js";
import type { ProjectModule } from "../../../model/modules.js";
import { UNKNOWN_NAMES } from "../../../model/values.js";
import { dottedName, expressionsIn, statementsInScope } from "../../../model/walk.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { statementsNear } from "../../../project/python/statements.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { namesBoundBy } from "../../../evaluator/python/star-names.js";

const MAKES_NAMES = /\b(globals|locals|vars|exec|execfile|initpkg|_convert_)\(|\bsys\.modules\b|\bglobal_enum\b/;

function namesIn(workspace: Workspace, file: string, statement: Statement): readonly string[] {
  if (statement.kind !== "importFrom") return namesBoundBy(statement);
  if (statement.names[0]?.name !== "*") {
    // In its own `__init__.py`, `from . import name` needs the name to be there already.
    const isOwn = statement.level === 1 && statement.module === "" && /(^|\/)__init__\.py$/.test(file);
    return isOwn ? statement.names.flatMap(({ alias }) => alias ?? []) : namesBoundBy(statement);
  }
  const source = pythonLayout(workspace).imported(file, statement.level, statement.module);
  if (source?.file === undefined) return [UNKNOWN_NAMES];
  const interpreter = pythonInterpreter(workspace);
  const names = interpreter.starNames(source);
  // A computed `__all__` may list anything, and a package's star import brings the submodules that have loaded.
  const isListed = workspace.read(source.file)?.includes("__all__");
  const listed = isListed ? (interpreter.exportedNames(source) ?? [UNKNOWN_NAMES]) : [];
  const members = (source.directories ?? []).flatMap((folder) => [...workspace.entries(folder).keys()]);
  return [...names, ...listed, ...members.map((entry) => entry.replace(/\.py$/, ""))];
}

const namesOffered = stored("names offered", (workspace, file) => {
  const { body, syntaxError } = pythonFacts(workspace, file);
  const own = statementsInScope(body);
  const declarations = ["global", "nonlocal"].flatMap((word) => statementsNear(workspace, file, word));
  const names = new Set([
    ...own.flatMap((statement) => namesIn(workspace, file, statement)),
    ...expressionsIn(own).flatMap((it) => (it.kind === "bind" && dottedName(it.target)) || []),
    ...declarations.flatMap((statement) => (statement.kind === "declare" ? statement.names : [])),
  ]);
  if (syntaxError || names.has("__getattr__") || MAKES_NAMES.test(workspace.read(file) ?? "")) names.add(UNKNOWN_NAMES);
  return [...names];
});

/** `UNKNOWN_NAMES` is among them if there may be more. Submodules are not. */
export function namesOfferedBy(workspace: Workspace, { file, directories }: ProjectModule): ReadonlySet<string> {
  if (file !== undefined) return new Set(namesOffered(workspace, file));
  const isNamespace = directories?.every((folder) =>
    [...workspace.entries(folder).keys()].every((entry) => !entry.startsWith("__init__.")),
  );
  return new Set(isNamespace ? [] : [UNKNOWN_NAMES]);
}
