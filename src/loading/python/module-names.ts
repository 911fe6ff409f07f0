/** The ways in which a file is known to be loaded, which decide what its dots and bare names mean. */
import { posix } from "node:path";
import { importedNames } from "../../syntax/python/edits.js";
import { isInside, resolvePath } from "../../project/paths.js";
import { importersOf } from "../../project/python/importers.js";
import { pythonInvocations } from "../../project/python/invocations.js";
import { pythonLayout } from "../../project/python/layout.js";
import { fileRunAsModule, programSigns } from "../../project/python/programs.js";
import { folderAbovePackages } from "../../project/python/roots.js";
import type { Workspace } from "../../project/workspace.js";
import { initOf } from "../../runners/python/names.js";
import { pytestImportOf } from "../../runners/python/pytest/module-names.js";
import type { PytestRun } from "../../runners/python/pytest/runs.js";
import { isWrittenAs } from "./mentions.js";
import { pythonFilesIn } from "./sys-path/programs.js";
import { runsLoading, type ProjectRun } from "./test-runs/runs.js";
import { runsShownToCollect, shownPytestRuns } from "./test-runs/witnesses.js";
import { unguardedImports } from "./unguarded-imports.js";

export interface Loading {
  /** `path` is a program run by its path, and `main` is `python -m`. */
  as: "path" | "main" | "module";
  /** The folder from which the file gets its dotted name. */
  top: string;
  /** Who loads it, for messages. */
  actor: string;
}

/** The folder so many levels above another. It starts with `..` if it is outside the workspace. */
export function climb(folder: string, levels: number): string {
  return posix.join(folder, "../".repeat(levels), ".").replace(/\/$/, "");
}

export function dottedNameFrom(top: string, file: string): string {
  return posix
    .relative(`/${top}`, `/${file}`)
    .replace(/(\/__(init|main)__)?\.py$/, "")
    .replaceAll("/", ".");
}

/** How many packages stand around a file. */
export function depthOf(top: string, file: string): number {
  return posix.relative(`/${top}`, `/${file}`).split("/").length - 1;
}

/** A shebang and a main guard, in a file that has no other way in and whose neighbours do not all carry a shebang. */
function isOnlyExecutable(workspace: Workspace, file: string): boolean {
  const signsOf = (each: string) => programSigns(workspace, each).map(({ sign }) => sign);
  const signs = signsOf(file);
  if (!signs.includes("shebang") || !signs.includes("mainGuard")) return false;
  const folder = posix.dirname(file);
  return (
    !signs.includes("command") &&
    !posix.basename(file).startsWith("__") &&
    !pythonFilesIn(workspace, folder).some((other) => signsOf(other).join() === "shebang") &&
    !isWrittenAs(workspace, posix.basename(folder), posix.basename(file, ".py")) &&
    runsLoading(workspace, file).length === 0 &&
    importersOf(workspace, file).length === 0
  );
}

function findModuleRuns(workspace: Workspace): Map<string, Loading> {
  const runs = new Map<string, Loading>();
  for (const { target, command } of pythonInvocations(workspace)) {
    if (target.kind !== "module") continue;
    const file = fileRunAsModule(workspace, target.name, command.cwd, command.env.PYTHONPATH);
    if (file === undefined || runs.has(file)) continue;
    const levels = target.name.split(".").length - Number(posix.basename(file) !== "__main__.py");
    const actor = `\`python -m ${target.name}\` in ${command.source}`;
    runs.set(file, { as: "main", top: climb(posix.dirname(file), levels), actor });
  }
  return runs;
}

function programLoadings(workspace: Workspace, file: string): Loading[] {
  const byPath = programSigns(workspace, file).find(({ sign, runAs }) => sign === "command" && runAs !== "module");
  const actor = byPath?.source ?? (isOnlyExecutable(workspace, file) ? "Its shebang" : undefined);
  const byName = workspace.get(findModuleRuns).get(file);
  return [...(actor ? [{ as: "path", top: posix.dirname(file), actor } as const] : []), ...(byName ? [byName] : [])];
}

const considersNamespaces = (workspace: Workspace): boolean =>
  workspace
    .files()
    .some((file) => /\.(ini|toml|cfg)$/.test(file) && workspace.read(file)?.includes("consider_namespace_packages"));

function pytestTop(workspace: Workspace, run: PytestRun, file: string): string | undefined {
  if (run.importMode === "importlib" || workspace.get(considersNamespaces)) return undefined;
  return pytestImportOf(workspace, file)?.folder;
}

/** Where unittest's search names modules from, if the command gives it a folder and no top-level folder. */
function searchTop(
  workspace: Workspace,
  { runner, pattern, starts: [start], command }: ProjectRun,
): string | undefined {
  const { args, cwd } = command;
  if (pattern === undefined || start === undefined || args.some((word) => /^(-t|--top-level)/.test(word)))
    return undefined;
  const isNamed = args.some((word) => resolvePath(cwd, word.replace(/^(-s|--start-directory=)/, "")) === start);
  if (runner === "django") return isNamed || start === cwd ? folderAbovePackages(workspace, initOf(start)) : undefined;
  const [, , , top] = args.some((word) => word.startsWith("-")) ? [] : args;
  return runner === "unittest" && top === undefined && (isNamed || start === cwd) ? start : undefined;
}

function testLoadings(workspace: Workspace, file: string): Loading[] {
  const byPytest = shownPytestRuns(workspace)
    .filter(({ files, conftests }) => files.has(file) || conftests.includes(file))
    .map((run) => ({ actor: run.title, top: pytestTop(workspace, run, file) }));
  const bySearch = runsShownToCollect(workspace, file)
    .map((run) => ({ actor: run.title, top: searchTop(workspace, run) }))
    // A package at the workspace's root has its name from outside.
    .filter(({ top }) => top !== "." || !workspace.isFile("__init__.py"));
  return [...byPytest, ...bySearch].flatMap(({ actor, top }) =>
    top === undefined ? [] : { as: "module", top, actor },
  );
}

/** By the project's commands and test runners. */
export function loadingsOf(workspace: Workspace, file: string): Loading[] {
  return [...programLoadings(workspace, file), ...testLoadings(workspace, file)];
}

/** By the absolute imports of other files. It costs a search, so it is for the few files that need it. */
export function importLoadingsOf(workspace: Workspace, file: string): Loading[] {
  const layout = pythonLayout(workspace);
  const isPackage = posix.basename(file) === "__init__.py";
  return importersOf(workspace, file).flatMap((importer) =>
    unguardedImports(workspace, importer).flatMap(({ statement }): Loading[] => {
      if (statement.kind === "importFrom" && statement.level > 0) return [];
      const prefix = statement.kind === "importFrom" ? `${statement.module}.` : "";
      return importedNames(statement).flatMap(({ name }) => {
        const position = layout.resolve(importer, 0, prefix + name).chain.findIndex(({ path }) => path === file);
        if (position < 0) return [];
        const top = climb(posix.dirname(file), position + Number(isPackage));
        return isInside(top, file) ? { as: "module", top, actor: importer } : [];
      });
    }),
  );
}
