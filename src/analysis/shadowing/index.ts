import type { Finding } from "../../model/finding.js";
import type { Workspace } from "../../project/workspace.js";
import { hiddenLibrary } from "./hidden-library.js";
import type { ShadowingMessage } from "./problem.js";
import { testCollision } from "./test-collisions.js";
import { twinFolder } from "./twins.js";

/** At most one finding, on the file's first line, since each is cured by renaming or moving the file. */
export function findPythonShadowing(workspace: Workspace, file: string): Finding<ShadowingMessage>[] {
  const problem = hiddenLibrary(workspace, file) ?? twinFolder(workspace, file) ?? testCollision(workspace, file);
  if (!problem) return [];
  return [{ ...problem, span: { start: 0, end: /^.*/.exec(workspace.read(file) ?? "")?.[0].length ?? 0 } }];
}
