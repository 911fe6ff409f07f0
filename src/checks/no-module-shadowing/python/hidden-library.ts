/** A module of the project that is found before the standard library's, or a dependency's, of the same name. */
import { describeLocation } from "../../../project/positions.js";
import { filesImportingWord } from "../../../project/python/importers.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { isFoundBeforePath, isStandardModule } from "../../../project/python/stdlib.js";
import type { Workspace } from "../../../project/workspace.js";
import {
  BEFORE_APPLICATION,
  BY_DJANGO,
  NEVER_IMPORTED,
  SELDOM_IMPORTED,
  SOMETIMES_BUILT_IN,
  WELL_KNOWN,
} from "../../../libraries/python/known-imports.js";
import { isIdleData } from "../../../loading/bystanders.js";
import { demandFrom, demandIn, type Demand } from "../../../loading/python/sys-path/outside-imports.js";
import type { PathInsertion } from "../../../loading/python/sys-path/programs.js";
import type { Problem } from "../problem.js";
import {
  defines,
  describeFolder,
  insertionsFor,
  lacks,
  membersTaken,
  topModuleOf,
  type TopModule,
} from "./top-module.js";

interface Hidden {
  owner: string;
  isCommon: boolean;
  /** It is only a well-known name, so an import has to show that the library is in use. */
  isUndeclared?: boolean;
}

function hiddenBy({ name, kind, project }: TopModule): Hidden | undefined {
  if (isFoundBeforePath(name, project.pythonVersion) || SOMETIMES_BUILT_IN.has(name) || NEVER_IMPORTED.has(name)) {
    return undefined;
  }
  if (isStandardModule(name, project.pythonVersion)) {
    return { owner: "the standard library", isCommon: !SELDOM_IMPORTED.has(name) };
  }
  const distribution = project.dependencyModules.get(name) ?? (name === "django" && project.manageScript && name);
  if (distribution) return { owner: `the dependency ${distribution}`, isCommon: false };
  // A package of such a name is the library itself, or a copy of it.
  if (!WELL_KNOWN.has(name) || kind === "package") return undefined;
  return { owner: "the library of that name", isCommon: false, isUndeclared: true };
}

function demandUnder(
  workspace: Workspace,
  { reach, starts }: PathInsertion,
  own: TopModule,
  { isUndeclared }: Hidden,
): Demand | undefined {
  const { file, name } = own;
  const isLetDown = (demand: Demand) =>
    isUndeclared ? provesLibrary(workspace, own, demand) : !meansOwnModule(workspace, file, demand, name);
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
  const members = membersTaken(workspace, demand.file, name);
  return members.length > 0 && members.every((member) => defines(workspace, file, member));
}

/** For a library that the project does not declare: the import is shown to mean it, and not the project's module. */
function provesLibrary(workspace: Workspace, own: TopModule, { file, module }: Demand): boolean {
  const imported = module.split(".", 1).join("");
  if (imported !== own.name) return pythonLayout(workspace).resolve(file, 0, imported).chain.length === 0;
  return file !== own.file && membersTaken(workspace, file, own.name).some((member) => lacks(workspace, own, member));
}

function describeVictim(
  workspace: Workspace,
  { name, project }: TopModule,
  { by, starts }: PathInsertion,
  demand: Demand | undefined,
): string {
  if (!demand) {
    const loadsDjango = by !== "program" || demandFrom(workspace, starts, "django") !== undefined;
    const isDjangos = project.manageScript !== undefined && BY_DJANGO.has(name) && loadsDjango;
    return isDjangos ? `Django's own import of \`${name}\`` : `every import of \`${name}\`, in libraries too,`;
  }
  const place = describeLocation(workspace, demand);
  return demand.module.split(".")[0] === name
    ? `the import of \`${name}\` at ${place}`
    : `\`${demand.module}\`, which is imported at ${place} and needs \`${name}\`,`;
}

export function hiddenLibrary(workspace: Workspace, file: string): Problem | undefined {
  const own = topModuleOf(workspace, file);
  const hidden = own && hiddenBy(own);
  if (!hidden) return undefined;
  const { name, kind, folder } = own;

  let chosen: { insertion: PathInsertion; demand?: Demand } | undefined;
  for (const insertion of insertionsFor(workspace, own)) {
    const demand = demandUnder(workspace, insertion, own, hidden);
    if (demand) {
      chosen = { insertion, demand };
      break;
    }
    if (hidden.isUndeclared) continue;
    if (insertion.reach === "application" || (insertion.reach === "program" && hidden.isCommon))
      chosen ??= { insertion };
  }
  if (!chosen || (hidden.isUndeclared && isIdleData(workspace, file))) return undefined;

  const { insertion, demand } = chosen;
  const trace = demand && [{ file: demand.file, span: demand.span, label: `import ${demand.module}` }];
  return {
    messageId: "hidesLibrary",
    data: {
      kind,
      name,
      owner: hidden.owner,
      actor: insertion.actor,
      folder: describeFolder(folder),
      victim: describeVictim(workspace, own, insertion, demand),
    },
    trace,
    isLatent: !demand && SELDOM_IMPORTED.has(name) && !BEFORE_APPLICATION.has(name),
  };
}
