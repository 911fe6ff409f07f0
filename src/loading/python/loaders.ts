/** Who loads a Python file. */
import type { FileLoader, Role } from "../../model/loaders.js";
import { importersOf } from "../../project/python/importers.js";
import { pythonLayout } from "../../project/python/layout.js";
import { programSigns } from "../../project/python/programs.js";
import { TEST_FILE } from "../../project/python/search-path.js";
import { textMatches } from "../../project/text-search.js";
import { Workspace } from "../../project/workspace.js";
import { pythonTools } from "../../libraries/python/tools.js";
import { follows } from "../../libraries/tool.js";
import { CONFTEST, pytestFiles } from "../../runners/python/pytest/files.js";
import { byName, importedBy, toolLoaders } from "../conventions.js";
import { applicationLoaders } from "./applications.js";
import { likelyLoader } from "./content.js";
import { isNamedAsData } from "./names.js";
import { allPytestRuns, runsCollecting, type ProjectRun } from "./test-runs/runs.js";

/** The signs that a file is run as a program, or is a console script. */
export function programLoaders(workspace: Workspace, file: string): FileLoader[] {
  const { consoleScripts } = pythonLayout(workspace).projectOf(file);
  const signs = programSigns(workspace, file);
  if (!consoleScripts.some(({ path }) => path === file)) return signs;
  return [...signs, { role: "imported", evidence: "stated", sign: "consoleScript", reason: "it is a console script" }];
}

/** No import reaches a module that has a package of its name beside it, and nothing runs this one. */
export function isHiddenByPackage(workspace: Workspace, file: string): boolean {
  const packageFile = file.replace(/\.py$/, "/__init__.py");
  return packageFile !== file && workspace.isFile(packageFile) && programLoaders(workspace, file).length === 0;
}

/** What the file's path says, to a tool or to anyone. */
export function pathLoaders(workspace: Workspace, file: string): FileLoader[] {
  const { directory, dependencies, usesDjango } = pythonLayout(workspace).projectOf(file);
  const isDeclared = (name: string) => (name === "django" ? usesDjango : dependencies.has(name));
  const tools = [...pythonTools, pytestFiles].filter(({ skips }) => !skips?.(workspace, file));
  return [
    ...toolLoaders(tools, file, isDeclared, (pattern) => textMatches(workspace, file, pattern)),
    ...(TEST_FILE.test(file) && !follows(CONFTEST, file) ? [byName("test", "a test")] : []),
    ...(isNamedAsData(workspace, directory, file) ? [byName("data", "a fixture, a template or a copy")] : []),
  ];
}

function runnerLoaders(workspace: Workspace, file: string): FileLoader[] {
  const byRunner = (role: Role, { title, isAssumed, command: { source, isImplied } }: ProjectRun): FileLoader => ({
    role,
    evidence: isAssumed ? "assumed" : isImplied ? "conventional" : "stated",
    sign: "runner",
    reason: `${title}, going by ${source}`,
    source,
  });
  return [
    ...runsCollecting(workspace, file).map((run) => byRunner("test", run)),
    ...allPytestRuns(workspace).flatMap((run) => (run.conftests.includes(file) ? byRunner("testSetup", run) : [])),
  ];
}

export function pythonLoaders(workspace: Workspace, file: string): FileLoader[] {
  const runners = runnerLoaders(workspace, file);
  const known = [
    ...programLoaders(workspace, file),
    ...applicationLoaders(workspace, file),
    ...runners,
    ...(runners.length > 0 ? [] : pathLoaders(workspace, file)),
    ...importersOf(workspace, file).map(importedBy),
  ];
  return known.some(({ evidence }) => evidence !== "assumed") ? known : [...known, likelyLoader(workspace, file)];
}
