/** A module beside a program or a test, which is found before the project's own module of that name. */
import { posix } from "node:path";
import { reachable } from "../../../model/graph.js";
import { contains } from "../../../model/location.js";
import { allStatements } from "../../../model/walk.js";
import { isInside } from "../../../project/paths.js";
import { describeLocation } from "../../../project/positions.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { modulesLoadedBy, pathsLoadedBy } from "../../../project/python/importers.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { pathEditsOf } from "../../../project/python/path-edits.js";
import { programSigns } from "../../../project/python/programs.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { demandFrom, demandIn, type Demand } from "../../../loading/python/sys-path/outside-imports.js";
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

/** The other modules that answer to the name, from the folders that the project or these files have on `sys.path`. */
function namesakesOf(workspace: Workspace, { file, name, project }: TopModule, folders: string[]): string[] {
  return [...new Set([...project.roots, project.directory, ...folders])]
    .flatMap((root) => [posix.join(root, name, "__init__.py"), posix.join(root, `${name}.py`)])
    .filter((other) => other !== file && workspace.isFile(other));
}

/** A program that edits its own path, once and for all and before it imports the name, so that this folder is first. */
function putsFirst(workspace: Workspace, { name, folder, project }: TopModule, start: string): boolean {
  const edits = pathEditsOf(workspace, start, project.directory);
  const { body } = pythonFacts(workspace, start);
  const asked = demandIn(workspace, start, name)?.span.start ?? -1;
  const written = workspace.read(start)?.match(/\bsys\.path\b/g) ?? [];
  return (
    edits[0]?.directory === folder &&
    written.length === edits.length &&
    programSigns(workspace, start).some(({ runAs }) => runAs === "path") &&
    edits.every(({ statement }) => body.includes(statement) && statement.end <= asked) &&
    // Whatever is imported earlier may settle what the name means.
    body.every(
      (each) =>
        each.start >= Math.max(...edits.map((it) => it.statement.start)) ||
        modulesLoadedBy(workspace, start, each).length === 0,
    )
  );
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
    // `-m` would put the same folder first.
    (own.folder === own.project.directory && programSigns(workspace, start).length > 0) ||
    pathEditsOf(workspace, start, own.project.directory).length > 0;
  return by === "program" ? starts.filter(isRunByPath) : starts.filter((start) => putsFirst(workspace, own, start));
}

function reordersPath(workspace: Workspace, starts: string[], known: string[]): boolean {
  const loaded = reachable(starts, (file) => pathsLoadedBy(workspace, file).filter((it) => workspace.isFile(it)));
  return [...loaded].some((file) => !known.includes(file) && textMatches(workspace, file, REORDERS_PATH));
}

/** The import may be a fallback, or be there for when its own file is the program. */
function isForAnotherStart(workspace: Workspace, { file, span }: Demand, starts: string[]): boolean {
  if (starts.includes(file)) return false;
  return allStatements(pythonFacts(workspace, file).body).some(
    (each) => contains(each, span) && (each.kind === "try" || each.kind === "if"),
  );
}

function repeatedNames(workspace: Workspace): Set<string> {
  const names = pythonLayout(workspace).files.map((file) => posix.basename(file.replace(/(\/__init__)?\.py$/, "")));
  return new Set(names.sort().filter((name, index) => name === names[index - 1]));
}

export function hiddenOwnModule(workspace: Workspace, file: string): Problem | undefined {
  const own = topModuleOf(workspace, file);
  if (!own || !workspace.get(repeatedNames).has(own.name)) return undefined;
  const { name, kind, folder, project } = own;

  for (const insertion of insertionsFor(workspace, own)) {
    const programs = insertion.by === "runner" ? [] : insertion.starts;
    const added = programs.flatMap((start) => [
      ...pathEditsOf(workspace, start, project.directory).map(({ directory }) => directory),
      posix.dirname(start),
    ]);
    const others = namesakesOf(workspace, own, added);
    if (others.length === 0) continue;
    const missedBy = (demand: Demand) =>
      others
        // The hidden module's own imports of its name are reached only if it was found after all.
        .filter((it) => programs.includes(demand.file) || !isInside(it.replace(/\/__init__\.py$/, ""), demand.file))
        .flatMap((other) =>
          membersTaken(workspace, demand.file, name)
            .filter((it) => lacks(workspace, own, it) && defines(workspace, other, it))
            .map((member) => ({ other, member })),
        )
        .at(0);
    const starts = certainStarts(workspace, own, insertion);
    const demand = demandFrom(
      workspace,
      starts,
      name,
      (it) => missedBy(it) !== undefined && !isForAnotherStart(workspace, it, starts),
    );
    const missed = demand && missedBy(demand);
    if (!missed || reordersPath(workspace, starts, insertion.by ? [] : starts)) continue;
    return {
      messageId: "hidesOwnModule",
      data: {
        kind,
        other: missed.other.replace(/__init__\.py$/, ""),
        actor: insertion.actor,
        folder: describeFolder(folder),
        place: describeLocation(workspace, demand),
        member: missed.member,
      },
      trace: [{ file: demand.file, span: demand.span, label: `import ${demand.module}` }],
    };
  }
  return undefined;
}
