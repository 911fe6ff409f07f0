/** Finds a project's module-level classes by something in their text, without loading any module. */
import { remember } from "../../model/cache.js";
import type { ClassFacts } from "../../model/facts.js";
import type { ClassKeys } from "../../model/machine.js";
import { statementsInScope } from "../../model/walk.js";
import { pythonFacts } from "../../project/python/facts.js";
import { pythonLayout } from "../../project/python/layout.js";
import { fileIndex, type FileIndex } from "../../project/text-search.js";
import type { Workspace } from "../../project/workspace.js";

function classesIn(workspace: Workspace, file: string): ClassFacts[] {
  return statementsInScope(pythonFacts(workspace, file).body).flatMap((statement) =>
    statement.kind === "class" ? statement.definition : [],
  );
}

const indexes = new Map<ClassKeys, FileIndex>();

/** Those of the project that `near` belongs to. */
export function classesWithKey(
  workspace: Workspace,
  near: string,
  keysOf: ClassKeys,
  key: string,
): { file: string; facts: ClassFacts }[] {
  const index = remember(indexes, keysOf, () =>
    fileIndex(
      (view) => pythonLayout(view).files,
      (view, file) => view.getFor(classesIn, file).flatMap(keysOf),
    ),
  );
  const layout = pythonLayout(workspace);
  const project = layout.projectOf(near);
  return index
    .filesWith(workspace, key)
    .filter((file) => layout.projectOf(file) === project)
    .flatMap((file) =>
      workspace.getFor(classesIn, file).flatMap((facts) => (keysOf(facts).includes(key) ? { file, facts } : [])),
    );
}
