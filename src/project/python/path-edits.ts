import { posix } from "node:path";
import type { Expression, Statement } from "../../model/facts.js";
import { allStatements } from "../../model/walk.js";
import { textMatches } from "../text-search.js";
import { stored } from "../workspace.js";
import { pythonFacts } from "./facts.js";
import type { PathEntry } from "./project.js";
import { qualifiedName, staticPaths } from "./static-values.js";

export interface PathEdit extends PathEntry {
  statement: Statement;
}

interface Addition {
  paths: Expression;
  first: boolean;
}

/** Python's own entries start after the program's folder, and after the few that a project may have inserted. */
const isNearFront = (index: Expression | undefined) =>
  index === undefined || (index.kind === "constant" && (index.value === 0 || index.value === 1));

function additionIn(
  statement: Statement,
  nameOf: (expression: Expression) => string | undefined,
): Addition | undefined {
  const isSysPath = (expression: Expression) => /^(os\.)?sys\.path$/.test(nameOf(expression) ?? "");
  if (statement.kind === "expression" && statement.value.kind === "call") {
    const { callee, args } = statement.value;
    const paths = args.at(-1)?.value;
    if (!paths || callee.kind !== "attribute") return undefined;
    if (callee.name === "insert" && isSysPath(callee.object)) return { paths, first: isNearFront(args[0]?.value) };
    const appends = (callee.name === "append" || callee.name === "extend") && isSysPath(callee.object);
    return appends || callee.name === "addsitedir" ? { paths, first: false } : undefined;
  }
  if (statement.kind === "update")
    return isSysPath(statement.target) ? { paths: statement.value, first: false } : undefined;
  if (statement.kind !== "assign" || !statement.value) return undefined;
  const {
    targets: [target],
    value,
  } = statement;
  if (target?.kind === "index" && target.index.kind === "slice" && target.index.upper && isSysPath(target.object)) {
    return { paths: value, first: isNearFront(target.index.lower) };
  }
  if (value.kind !== "binary" || !target || !isSysPath(target.kind === "index" ? target.object : target))
    return undefined;
  return isSysPath(value.right) ? { paths: value.left, first: true } : { paths: value.right, first: false };
}

/** The folders that a file adds to `sys.path`, in the order in which they end up there. */
export const pathEditsOf = stored("edits of sys.path", (workspace, file, projectDirectory): PathEdit[] => {
  if (!textMatches(workspace, file, /\bsys\.path\b|\baddsitedir\b|\bfrom sys import .*\bpath\b/)) return [];
  // Sphinx runs its config in the config's folder.
  const cwd = posix.basename(file) === "conf.py" ? posix.dirname(file) : projectDirectory;
  let entries: PathEdit[] = [];
  for (const statement of allStatements(pythonFacts(workspace, file).body)) {
    const addition = additionIn(statement, (expression) => qualifiedName(workspace, file, expression));
    if (!addition) continue;
    const added = staticPaths(workspace, file, addition.paths, cwd)
      .filter((directory) => workspace.isDirectory(directory))
      .map((directory): PathEdit => ({ directory, first: addition.first, cause: "edit", source: file, statement }));
    entries = addition.first ? [...added, ...entries] : [...entries, ...added];
  }
  return entries;
});
