/** Finds a project's module-level classes by something in their text, without loading any module. */
import type { ClassFacts } from "../../model/facts.js";
import { statementsInScope } from "../../model/walk.js";
import { pythonFacts } from "../../project/python/facts.js";
import { pythonLayout } from "../../project/python/layout.js";
import { fileIndex } from "../../project/text-search.js";
import type { Workspace } from "../../project/workspace.js";
import { classKeysNamed, type ClassKeys } from "../../model/class-keys.js";

function classesIn(workspace: Workspace, file: string): ClassFacts[] {
  return statementsInScope(pythonFacts(workspace, file).body).flatMap((statement) =>
    statement.kind === "class" ? statement.definition : [],
  );
}

const index = fileIndex(
  "declared classes",
  (workspace) => pythonLayout(workspace).files,
  (workspace, file, name) => workspace.getFor(classesIn, file).flatMap((facts) => classKeysNamed(name).of(facts)),
);

/** Those of the project that `near` belongs to. */
export function classesWithKey(
  workspace: Workspace,
  near: string,
  keysOf: ClassKeys,
  key: string,
): { file: string; facts: ClassFacts }[] {
  const layout = pythonLayout(workspace);
  const project = layout.projectOf(near);
  return index
    .filesWith(workspace, key, keysOf.name)
    .filter((file) => layout.projectOf(file) === project)
    .flatMap((file) =>
      workspace.getFor(classesIn, file).flatMap((facts) => (keysOf.of(facts).includes(key) ? { file, facts } : [])),
    );
}
