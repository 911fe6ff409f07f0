/** A module of the project that is found before the standard library's, or a dependency's, of the same name. */
import { posix } from "node:path";
import { allStatements, dottedName, expressionsIn, statementsInScope } from "../../../model/walk.js";
import { describeLocation } from "../../../project/positions.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { filesImportingWord } from "../../../project/python/importers.js";
import { pythonLayout, type PythonProject } from "../../../project/python/layout.js";
import { isFoundBeforePath, isStandardModule } from "../../../project/python/stdlib.js";
import type { Workspace } from "../../../project/workspace.js";
import {
  BEFORE_APPLICATION,
  BY_DJANGO,
  NEVER_IMPORTED,
  SELDOM_IMPORTED,
  SOMETIMES_BUILT_IN,
} from "../../../libraries/python/known-imports.js";
import { namesBoundBy } from "../../../evaluator/python/star-names.js";
import {
  absoluteNamesIn,
  demandFrom,
  demandIn,
  importsIn,
  type Demand,
} from "../../../loading/python/sys-path/outside-imports.js";
import { programInsertions, type PathInsertion } from "../../../loading/python/sys-path/programs.js";
import { projectInsertions } from "../../../loading/python/sys-path/projects.js";
import type { Problem } from "../problem.js";

function hiddenBy(name: string, project: PythonProject): { owner: string; isCommon: boolean } | undefined {
  if (isFoundBeforePath(name, project.pythonVersion) || SOMETIMES_BUILT_IN.has(name) || NEVER_IMPORTED.has(name)) {
    return undefined;
  }
  if (isStandardModule(name, project.pythonVersion)) {
    return { owner: "the standard library", isCommon: !SELDOM_IMPORTED.has(name) };
  }
  const distribution = project.dependencyModules.get(name) ?? (name === "django" && project.manageScript && name);
  return distribution ? { owner: `the dependency ${distribution}`, isCommon: false } : undefined;
}

function demandUnder(
  workspace: Workspace,
  { reach, starts }: PathInsertion,
  file: string,
  name: string,
): Demand | undefined {
  const isLetDown = (demand: Demand) => !meansOwnModule(workspace, file, demand, name);
  if (reach !== "application") return demandFrom(workspace, starts, name, isLetDown);
  const layout = pythonLayout(workspace);
  const importers = filesImportingWord(workspace, name).filter(
    (each) => layout.projectOf(each) === layout.projectOf(file),
  );
  for (const each of [...starts, ...importers]) {
    const demand = demandIn(workspace, each, name);
    if (demand && isLetDown(demand)) return demand;
  }
  return undefined;
}

/** All that the importer takes from the name is in the project's module, so it gets what it wants. */
function meansOwnModule(workspace: Workspace, file: string, demand: Demand, name: string): boolean {
  if (demand.module.split(".")[0] !== name || demand.file === file) return false;
  const layout = pythonLayout(workspace);
  const own = layout.moduleOf(file);
  const { body } = pythonFacts(workspace, demand.file);
  const imports = importsIn(workspace, demand.file);
  const isBound = imports.some(
    (each) => each.kind === "import" && each.modules.some((it) => it.name === name && !it.alias),
  );
  const read = isBound ? expressionsIn(allStatements(body)).flatMap((each) => dottedName(each) ?? []) : [];
  const members = [...imports.flatMap(absoluteNamesIn), ...read].flatMap((dotted) =>
    dotted.startsWith(`${name}.`) ? dotted.split(".", 2).slice(1) : [],
  );
  const defined = new Set(statementsInScope(pythonFacts(workspace, file).body).flatMap(namesBoundBy));
  const isOwn = (member: string) => defined.has(member) || layout.submodule(own, member) !== undefined;
  return members.length > 0 && members.every(isOwn);
}

function describeVictim(
  workspace: Workspace,
  name: string,
  demand: Demand | undefined,
  project: PythonProject,
): string {
  if (!demand) {
    const isDjangos = project.manageScript !== undefined && BY_DJANGO.has(name);
    return isDjangos ? `Django's own import of \`${name}\`` : `every import of \`${name}\`, in libraries too,`;
  }
  const place = describeLocation(workspace, demand);
  return demand.module.split(".")[0] === name
    ? `the import of \`${name}\` at ${place}`
    : `\`${demand.module}\`, which is imported at ${place} and needs \`${name}\`,`;
}

export function hiddenLibrary(workspace: Workspace, file: string): Problem | undefined {
  const isPackage = posix.basename(file) === "__init__.py";
  const stem = isPackage ? posix.dirname(file) : file.replace(/\.py$/, "");
  const [folder, name] = [posix.dirname(stem), posix.basename(stem)];
  const project = pythonLayout(workspace).projectOf(posix.join(folder, "_"));
  const hidden = hiddenBy(name, project);
  if (!hidden || (!isPackage && workspace.isFile(`${stem}/__init__.py`))) return undefined;
  // Such a package merges itself with the others of its name.
  if (isPackage && /\b(extend_path|declare_namespace)\(/.test(workspace.read(file) ?? "")) return undefined;

  const insertions = [...projectInsertions(workspace, folder), ...programInsertions(workspace, folder)].filter(
    ({ loaded }) => !loaded?.has(name),
  );
  let chosen: { insertion: PathInsertion; demand?: Demand } | undefined;
  for (const insertion of insertions) {
    const demand = demandUnder(workspace, insertion, file, name);
    if (demand) {
      chosen = { insertion, demand };
      break;
    }
    if (insertion.reach === "application" || (insertion.reach === "program" && hidden.isCommon))
      chosen ??= { insertion };
  }
  if (!chosen) return undefined;

  const { insertion, demand } = chosen;
  const trace = demand && [{ file: demand.file, span: demand.span, label: `import ${demand.module}` }];
  return {
    messageId: "hidesLibrary",
    data: {
      kind: isPackage ? "package" : "module",
      name,
      owner: hidden.owner,
      actor: insertion.actor,
      folder: folder === "." ? "the root folder" : `${folder}/`,
      victim: describeVictim(workspace, name, demand, project),
    },
    trace,
    isLatent: !demand && SELDOM_IMPORTED.has(name) && !BEFORE_APPLICATION.has(name),
  };
}
