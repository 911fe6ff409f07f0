/** A module beside a program or a test, which is found before the project's own module of that name. */
import { posix } from "node:path";
import { reachable } from "../../../model/graph.js";
import { isInside } from "../../../project/paths.js";
import { describeLocation } from "../../../project/positions.js";
import { pathsLoadedBy } from "../../../project/python/importers.js";
import { pathEditsOf } from "../../../project/python/path-edits.js";
import { programSigns } from "../../../project/python/programs.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { demandFrom, type Demand } from "../../../loading/python/sys-path/outside-imports.js";
import type { PathInsertion } from "../../../loading/python/sys-path/programs.js";
import type { Problem } from "../problem.js";
import {
  defines,
  describeFolder,
  insertionsFor,
  lacks,
  membersTaken,
  REORDERS_PATH,
  topModuleOf,
  type TopModule,
} from "./top-module.js";

/** The other modules that answer to the name, from the folders that the project has on `sys.path`. */
function namesakesOf(workspace: Workspace, { file, name, project }: TopModule): string[] {
  return [...new Set([...project.roots, project.directory])]
    .flatMap((root) => [posix.join(root, name, "__init__.py"), posix.join(root, `${name}.py`)])
    .filter((other) => other !== file && workspace.isFile(other));
}

/** The files that run first, if the folder is sure to be first by then. A main guard is not enough: `-m` may be the way. */
function certainStarts(workspace: Workspace, own: TopModule, { by, starts }: PathInsertion): string[] {
  if (by === "runner") {
    // Whatever is imported earlier settles what the name means.
    const others = starts.filter((start) => !isInside(own.folder, start));
    return own.project.usesDjango || demandFrom(workspace, others, own.name) ? [] : starts;
  }
  const isRunByPath = (start: string) =>
    programSigns(workspace, start).some(({ sign, runAs }) => sign === "command" && runAs === "path") ||
    pathEditsOf(workspace, start, own.project.directory).length > 0;
  return by === "program" ? starts.filter(isRunByPath) : [];
}

function reordersPath(workspace: Workspace, starts: string[]): boolean {
  const loaded = reachable(starts, (file) => [...pathsLoadedBy(workspace, file)].filter((it) => workspace.isFile(it)));
  return [...loaded].some((file) => textMatches(workspace, file, REORDERS_PATH));
}

export function hiddenOwnModule(workspace: Workspace, file: string): Problem | undefined {
  const own = topModuleOf(workspace, file);
  const [other] = own ? namesakesOf(workspace, own) : [];
  if (!own || other === undefined) return undefined;
  const { name, kind, folder } = own;
  const missedBy = (demand: Demand) =>
    membersTaken(workspace, demand.file, name).find((it) => lacks(workspace, own, it) && defines(workspace, other, it));
  // The hidden module's own imports of its name are reached only if it was found after all.
  const isOutside = (demand: Demand) => !isInside(other.replace(/\/__init__\.py$/, ""), demand.file);

  for (const insertion of insertionsFor(workspace, own)) {
    const starts = certainStarts(workspace, own, insertion);
    const demand = demandFrom(workspace, starts, name, (it) => isOutside(it) && missedBy(it) !== undefined);
    if (!demand || reordersPath(workspace, starts)) continue;
    return {
      messageId: "hidesOwnModule",
      data: {
        kind,
        other: other.replace(/__init__\.py$/, ""),
        actor: insertion.actor,
        folder: describeFolder(folder),
        place: describeLocation(workspace, demand),
        member: missedBy(demand) ?? "",
      },
      trace: [{ file: demand.file, span: demand.span, label: `import ${demand.module}` }],
    };
  }
  return undefined;
}
