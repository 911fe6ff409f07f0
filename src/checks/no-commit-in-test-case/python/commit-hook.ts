import { expressionsIn } from "../../../model/walk.js";
import { statementsNear } from "../../../project/python/statements.js";
import type { Workspace } from "../../../project/workspace.js";

const HOOK = "on_commit";

/** Whether a file's code names `on_commit`. Comments often do, in tests that need not be run. */
export function usesCommitHook(workspace: Workspace, file: string): boolean {
  if (!workspace.read(file)?.includes(HOOK)) return false;
  const statements = statementsNear(workspace, file, HOOK);
  return (
    statements.some((it) => it.kind === "importFrom" && it.names.some(({ name }) => name === HOOK)) ||
    expressionsIn(statements).some((it) => (it.kind === "constant" ? it.value : "name" in it && it.name) === HOOK)
  );
}
