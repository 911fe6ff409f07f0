/** A module of the project that is found before the standard library's, or a dependency's, of the same name. */
import { posix } from "node:path";
import { describeLocation } from "../../../project/positions.js";
import { filesImportingWord } from "../../../project/python/importers.js";
import { pythonLayout, type PythonProject } from "../../../project/python/layout.js";
import { isFoundBeforePath, isStandardModule } from "../../../project/python/stdlib.js";
import type { Workspace } from "../../../project/workspace.js";
import {
  BY_DJANGO,
  NEVER_IMPORTED,
  SELDOM_IMPORTED,
  SOMETIMES_BUILT_IN,
} from "../../../libraries/python/known-imports.js";
import { demandFrom, demandIn, type Demand } from "../../../loading/python/sys-path/outside-imports.js";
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
  if (reach !== "application") return demandFrom(workspace, starts, name);
  const layout = pythonLayout(workspace);
  const importers = filesImportingWord(workspace, name).filter(
    (each) => layout.projectOf(each) === layout.projectOf(file),
  );
  for (const each of [...starts, ...importers]) {
    const demand = demandIn(workspace, each, name);
    if (demand) return demand;
  }
  return undefined;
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
  };
}
