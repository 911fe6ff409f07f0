/** Dots that leave the top-level package, or that have no package to start from. */
import { posix } from "node:path";
import type { StatementOf } from "../../../model/facts.js";
import type { Finding } from "../../../model/finding.js";
import { spanOf } from "../../../model/location.js";
import { isInside } from "../../../project/paths.js";
import { importersOf } from "../../../project/python/importers.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { folderAbovePackages } from "../../../project/python/roots.js";
import type { Workspace } from "../../../project/workspace.js";
import { initOf } from "../../../runners/python/names.js";
import { listSetting } from "../../../loading/python/django/settings.js";
import { isNamedAsPackage } from "../../../loading/python/mentions.js";
import {
  climb,
  depthOf,
  dottedNameFrom,
  importLoadingsOf,
  type Loading,
} from "../../../loading/python/module-names.js";
import { runsLoading } from "../../../loading/python/test-runs/runs.js";
import type { UnguardedImport } from "../../../loading/python/unguarded-imports.js";

export type DepthMessage = "script" | "scriptOutsidePackage" | "noParentPackage" | "beyondTopLevel" | "importFrom";

type RelativeImport = StatementOf<"importFrom">;

/** The folder from which the project's `sys.path` names a file. */
function usualTop(workspace: Workspace, file: string): string {
  const layout = pythonLayout(workspace);
  const module = layout.moduleOf(file);
  const levels = layout.parentsOf(module).length + Number(file !== "__init__.py" && module.directories !== undefined);
  return climb(posix.dirname(file), levels);
}

function isInstalledFrom(workspace: Workspace, top: string, file: string): boolean {
  const [name] = dottedNameFrom(top, file).split(".");
  const entries = listSetting(workspace, pythonLayout(workspace).projectOf(file), "INSTALLED_APPS");
  return entries.some((entry) => entry.split(".")[0] === name);
}

/** Whether the file can have no longer name than the one that it gets from `top`. */
function isCertainTop(workspace: Workspace, top: string, file: string): boolean {
  if (top !== "." && isNamedAsPackage(workspace, top)) return false;
  // Azure Functions makes a package of the folder that holds this file.
  if (workspace.entries(top).has("host.json")) return false;
  if (workspace.isFile(initOf(top))) return isInstalledFrom(workspace, top, file);
  const project = pythonLayout(workspace).projectOf(file);
  return (
    top === "." ||
    project.pathEntries.some(({ directory, cause }) => directory === top && !/^(inferred|folder)$/.test(cause)) ||
    project.topPackages.some(({ directories }) => directories?.some((each) => posix.dirname(each) === top))
  );
}

function failingLoading(
  workspace: Workspace,
  file: string,
  { inFunction, onlyAsMain }: UnguardedImport,
  level: number,
  loadings: Loading[],
): Loading | undefined {
  const fails = ({ top }: Loading): boolean => level > depthOf(top, file);
  // A function of a file that is both a program and a module may be meant for its importers.
  const runs = ({ as }: Loading): boolean =>
    as === "module" ? !onlyAsMain : as === "main" || !inFunction || importersOf(workspace, file).length === 0;
  const known = loadings.filter(fails).find(runs);
  if (known) return known;

  const usual: Loading = { as: "module", top: usualTop(workspace, file), actor: "Python" };
  if (!fails(usual) && level <= depthOf(folderAbovePackages(workspace, file), file)) return undefined;
  const imported = onlyAsMain ? [] : importLoadingsOf(workspace, file);
  if (imported.length > 0 && imported.every(fails)) return imported[0];
  // A runner may make up a package for a test, as pytest's importlib mode does.
  const hasOtherName = [...loadings, ...imported].some((it) => !fails(it)) || runsLoading(workspace, file).length > 0;
  return fails(usual) && !hasOtherName && isCertainTop(workspace, usual.top, file) ? usual : undefined;
}

/** The absolute name for what the dots mean, if that name leads to it. */
function absoluteName(workspace: Workspace, file: string, { level, module }: RelativeImport, top: string) {
  const target = posix.join(climb(posix.dirname(file), level - 1), ...module.split("."));
  const exists = workspace.isFile(`${target}.py`) || workspace.isDirectory(target);
  return exists && target !== top && isInside(top, target) ? dottedNameFrom(top, target) : undefined;
}

export function findDepthProblem(
  workspace: Workspace,
  file: string,
  statement: RelativeImport,
  unguarded: UnguardedImport,
  loadings: Loading[],
): Finding<DepthMessage> | undefined {
  const { level, moduleSpan } = statement;
  const loading = failingLoading(workspace, file, unguarded, level, loadings);
  if (!loading) return undefined;

  const { as, top, actor } = loading;
  const span = spanOf(moduleSpan);
  const usual = usualTop(workspace, file);
  const worksAsModule = level <= depthOf(usual, file);
  // Without its dots, the import would fail for whoever imports the file as part of its package.
  const isShared = worksAsModule && importersOf(workspace, file).length > 0;
  const module = isShared ? undefined : absoluteName(workspace, file, statement, top);
  const suggestions = module
    ? [{ messageId: "importFrom" as const, data: { module }, edits: [{ ...span, text: module }] }]
    : [];
  if (as !== "path") {
    const messageId = depthOf(top, file) === 0 ? "noParentPackage" : "beyondTopLevel";
    return { messageId, data: { actor, name: dottedNameFrom(top, file) }, span, suggestions };
  }
  const command = `\`python -m ${dottedNameFrom(usual, file)}\`${usual === "." ? "" : ` from ${usual}/`}`;
  return { messageId: worksAsModule ? "script" : "scriptOutsidePackage", data: { actor, command }, span, suggestions };
}
