/** Models that one module uses, and that another may have tied to a database in memory. */
import type { DatabaseUse } from "../../model/effects.js";
import { likelySpecifiers } from "../../project/javascript/importers.js";
import { javascriptLayout } from "../../project/javascript/layout.js";
import type { Workspace } from "../../project/workspace.js";
import { linkerOf } from "../../evaluator/javascript/linking.js";

const IN_MEMORY = /:memory:|mode=memory|["'](sqljs|pg-mem|mongodb-memory-server[\w-]*)["']/;

/** By their text, since the models may be found by a glob, or be tied by a framework. */
function leadToMemory(workspace: Workspace, starts: readonly string[]): boolean {
  const layout = javascriptLayout(workspace);
  const linker = linkerOf(workspace);
  const files = new Set(starts);
  for (const file of files) {
    if (IN_MEMORY.test(workspace.read(file) ?? "")) return true;
    for (const specifier of likelySpecifiers(workspace, file)) {
      const target = linker.targetOf(layout.moduleOf(file), specifier);
      if (target) files.add(target.path);
    }
  }
  return false;
}

/** Leaves out the uses that may be of such a database, in a process that loads these files. */
export function withoutMemory(workspace: Workspace, files: readonly string[], uses: DatabaseUse[]): DatabaseUse[] {
  const bound = uses.filter(({ isBoundElsewhere }) => !isBoundElsewhere);
  return bound.length < uses.length && leadToMemory(workspace, files) ? bound : uses;
}
