/** A module of the project that is found before the standard library's, or a dependency's, of the same name. */
import { posix } from "node:path";
import { isInside } from "../../../project/paths.js";
import { describeLocation } from "../../../project/positions.js";
import { filesImportingWord } from "../../../project/python/importers.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { isFoundBeforePath, isStandardModule } from "../../../project/python/stdlib.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import {
  BEFORE_APPLICATION,
  BY_DJANGO,
  LANDMARKS,
  NEVER_IMPORTED,
  SELDOM_IMPORTED,
  SOMETIMES_BUILT_IN,
  WELL_KNOWN,
} from "../../../libraries/python/known-imports.js";
import { isIdleData } from "../../../loading/bystanders.js";
import { documentedInsertions } from "../../../loading/python/sys-path/documented.js";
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

const STANDS_IN = /(^|[/_])(tests?|testing|mocks?|stubs?|fakes?|shims?)([/_]|$)/;
/** A build writes these. */
const GENERATED = /^_|version|_pb2|^(gen|generated|protos?)$/;

/** All that a package asks of its own name is missing from it, as in a wrapper that is named after what it wraps. */
function wrapsNamesake(workspace: Workspace, own: TopModule): boolean {
  const inside = filesImportingWord(workspace, own.name).filter((each) => isInside(posix.dirname(own.file), each));
  const members = new Set<string>();
  for (const member of inside.flatMap((each) => submodulesAsked(workspace, each))) {
    if (!member.startsWith(`${own.name}.`)) continue;
    const part = member.slice(own.name.length + 1);
    if (!members.has(part) && !lacks(workspace, own, part)) return false;
    members.add(part);
  }
  return [...members].filter((member) => !GENERATED.test(member)).length > 1;
}

const submodulesAsked = stored("submodules asked for", (workspace, file): string[] => {
  return [...new Set(workspace.read(file)?.match(/(?<=^[ \t]*(from|import) )\w+\.\w+/gm))];
});

function hiddenBy(workspace: Workspace, own: TopModule): Hidden | undefined {
  const { name, kind, project, folder } = own;
  if (isFoundBeforePath(name, project.pythonVersion) || SOMETIMES_BUILT_IN.has(name) || NEVER_IMPORTED.has(name)) {
    return undefined;
  }
  if (isStandardModule(name, project.pythonVersion)) {
    return { owner: "the standard library", isCommon: !SELDOM_IMPORTED.has(name) };
  }
  const distribution = project.dependencyModules.get(name) ?? (name === "django" && project.manageScript && name);
  if (distribution) return { owner: `the dependency ${distribution}`, isCommon: false };
  const isKnown = WELL_KNOWN.has(name) || LANDMARKS.has(name);
  // A package of such a name may be the library itself, or stand in for it on purpose.
  const isMeant = () => project.topPackages.some((it) => it.name === name) || STANDS_IN.test(folder);
  const isOnPath = folder === project.directory || project.roots.includes(folder);
  const isLibrary =
    kind === "module" ? isKnown : !isMeant() && (isKnown || (isOnPath && wrapsNamesake(workspace, own)));
  return isLibrary ? { owner: "the library of that name", isCommon: false, isUndeclared: true } : undefined;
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
  const isLibrarys = (member: string) => LANDMARKS.get(own.name)?.test(member) ?? !GENERATED.test(member);
  return (
    file !== own.file &&
    membersTaken(workspace, file, own.name).some((it) => isLibrarys(it) && lacks(workspace, own, it))
  );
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
  const hidden = own && hiddenBy(workspace, own);
  if (!hidden) return undefined;
  const { name, kind, folder } = own;

  let chosen: { insertion: PathInsertion; demand?: Demand } | undefined;
  for (const insertion of [...insertionsFor(workspace, own), ...documentedInsertions(workspace, folder)]) {
    // That a package imports its own name does not show that it is found under that name, if a library is meant.
    if (hidden.isUndeclared && kind === "package" && insertion.starts.some((it) => isInside(posix.dirname(file), it)))
      continue;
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
