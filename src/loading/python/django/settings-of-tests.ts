/** Which settings modules a project's tests run under, and what else has a say in a setting. */
import { posix } from "node:path";
import type { Machine } from "../../../model/machine.js";
import type { Value } from "../../../model/values.js";
import { folderOf } from "../../../project/paths.js";
import { pythonLayout, type PythonProject } from "../../../project/python/layout.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { parseTestOptions } from "../../../runners/python/django.js";
import { resultOf } from "../../../evaluator/flow.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { hasTestPath } from "../names.js";
import { allPytestRuns, pythonRuns, type ProjectRun } from "../test-runs/runs.js";
import { settingsChain } from "./settings-source.js";

export interface SettingsOfTests {
  /** The settings that the tests are known to run under, those made for tests first. */
  used: string[];
  /** Those, and any others whose names say that they are for tests. */
  possible: string[];
  /** The settings that the application itself is started with. */
  application: string[];
  runs: ProjectRun[];
}

/** Code that runs once, around all the tests. */
const PREPARES_RUN =
  /\b(DiscoverRunner|\w+TestRunner|pytest_(configure|sessionstart|load_initial_conftests)|setup_test_environment|settings\.configure)\b|scope=["']session/;

function nameGivenTo(workspace: Workspace, run: ProjectRun): string | undefined {
  const pytest = allPytestRuns(workspace).find((each) => each === run);
  if (pytest) return pytest.djangoSettings;
  const option = run.runner === "django" ? parseTestOptions(run.command).settings : undefined;
  return option ?? run.command.env.DJANGO_SETTINGS_MODULE;
}

const isNamedForTests = (file: string): boolean => hasTestPath(file) || /(^|[/_])(ci|(py|unit)tests?)\.py$/.test(file);

/** Undefined if there is no run, or if one has settings that are not in the project. */
export function settingsOfTests(workspace: Workspace, project: PythonProject): SettingsOfTests | undefined {
  const known = project.settingsModules.flatMap(({ file }) => file ?? []);
  const runs = known.length > 0 ? pythonRuns(workspace).filter(({ projects }) => projects.includes(project)) : [];
  const given = runs.map((run) => nameGivenTo(workspace, run));
  const named = given.map((name) =>
    name === undefined ? name : pythonLayout(workspace).findModule(project, name)?.file,
  );
  if (runs.length === 0 || given.some((name, at) => name !== undefined && named[at] === undefined)) return undefined;

  const usual = known.find(isNamedForTests) ?? known[0];
  const application = known.filter((file, at) => !isNamedForTests(file) && (at === 0 || !named.includes(file)));
  const all = [...new Set(named.flatMap((file) => file ?? usual ?? []))];
  const used = [...all.filter((it) => !application.includes(it)), ...all.filter((it) => application.includes(it))];
  const folders = new Set(known.map(folderOf));
  const others = project.files.filter(
    (file) =>
      isNamedForTests(file) &&
      (folders.has(folderOf(file)) || posix.basename(file).includes("settings")) &&
      textMatches(workspace, file, /^(from \S+ import \*|INSTALLED_APPS\b)/m) &&
      !textMatches(workspace, file, /^\s*(async )?def test|^class \w+\(.*TestCase/m),
  );
  return { used, possible: [...new Set([...used, ...others])], application, runs };
}

/** Looks at a setting as a module leaves it, with what it has changed inside the values that it imports. */
export function readSetting<Result>(
  workspace: Workspace,
  file: string,
  name: string,
  read: (machine: Machine, value: Value | undefined) => Result,
): Result | undefined {
  const interpreter = pythonInterpreter(workspace);
  const { layout } = interpreter;
  const run = interpreter.startRun(layout.moduleOf(file));
  for (const each of settingsChain(workspace, file).toReversed())
    run.store.adopt(interpreter.load(layout.moduleOf(each)).foreignWrites);
  return resultOf(() => read(run, interpreter.global(layout.moduleOf(file), name)));
}

/** Whether a runner, a hook or a package of tests mentions something, and so may replace it for the whole run. */
export function isPreparedForRun(workspace: Workspace, project: PythonProject, mention: RegExp): boolean {
  const preparesRun = (file: string) =>
    /(^|\/)(manage|run_?tests?)\.py$|\/commands\/test\.py$/.test(file) ||
    (hasTestPath(file) && /(^|\/)(__init__|conftest)\.py$/.test(file)) ||
    textMatches(workspace, file, PREPARES_RUN);
  const files = [...project.files, ...(workspace.isFile("conftest.py") ? ["conftest.py"] : [])];
  return files.some((file) => textMatches(workspace, file, mention) && preparesRun(file));
}
