/** One test file, as its runners see it. */
import type { Machine } from "../../../model/machine.js";
import type { ProjectModule } from "../../../model/modules.js";
import { functionBehind } from "../../../model/values.js";
import { statementsInScope } from "../../../model/walk.js";
import { pythonFacts } from "../../../project/python/facts.js";
import type { PythonProject } from "../../../project/python/layout.js";
import { textMatches } from "../../../project/text-search.js";
import { perKey, type Workspace } from "../../../project/workspace.js";
import { MARKS_FIELD } from "../../../libraries/python/pytest/marks.js";
import type { PytestRun } from "../../../runners/python/pytest/runs.js";
import { pythonInterpreter, type PythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { sourcesOf } from "../test-runs/definitions.js";
import { allPytestRuns } from "../test-runs/runs.js";
import { fixtureSources, moduleFixtures } from "./fixtures.js";
import type { PytestContext } from "./plan.js";
import { testsIn, type Test } from "./tests.js";

export interface Suite {
  module: ProjectModule;
  interpreter: PythonInterpreter;
  /** For looking at values. No test runs on it. */
  machine: Machine;
  tests: Test[];
  pytest: PytestContext | undefined;
  /** The modules that have run before a test, starting with its own. */
  loadedFor(test: Test): ProjectModule[];
}

function mayHoldTests(workspace: Workspace, file: string, pytest: PytestRun | undefined): boolean {
  const hasClass = statementsInScope(pythonFacts(workspace, file).body).some(({ kind }) => kind === "class");
  return pytest !== undefined || (hasClass && /test/i.test(workspace.read(file) ?? ""));
}

/** Hooks often sort or select tests by the mark. */
const ONLY_READS_MARK =
  /\b(get_closest_marker|iter_markers|addinivalue_line)\([^)]*\)|["']\w+["'] +(not +)?in +\w+\.(keywords|fixturenames)\b/g;

function hasAccessHook(interpreter: PythonInterpreter, source: ProjectModule): boolean {
  return [...interpreter.namespace(source).names].some(([name, value]) => {
    const hook = name.startsWith("pytest_") ? functionBehind(value) : undefined;
    const text = hook && interpreter.workspace.read(hook.file)?.slice(hook.facts.start, hook.facts.end);
    if (/\b(add_marker|fixturenames\.\w+)\(/.test(text ?? "") && /django_db|["']db["']/.test(text ?? "")) return true;
    return /django_db|unblock|["'](transactional_)?db["']/.test(text?.replace(ONLY_READS_MARK, "") ?? "");
  });
}

const DATABASE_MARK = /\bmark\.django_db\b/;

const marksDatabaseTests = perKey((workspace, { files }: PythonProject): boolean =>
  files.some((file) => textMatches(workspace, file, DATABASE_MARK)),
);

function pytestContext(
  interpreter: PythonInterpreter,
  machine: Machine,
  sources: ProjectModule[],
  run: PytestRun,
  file: string,
): PytestContext {
  const project = interpreter.layout.projectOf(file);
  const hasPlugin =
    project.dependencies.has("pytest-django") ||
    run.configuresDjangoPlugin ||
    (run.djangoSettings !== undefined && marksDatabaseTests(interpreter.workspace, project));
  return {
    fixtures: moduleFixtures(interpreter, machine, sources),
    moduleMarks: interpreter.global(interpreter.layout.moduleOf(file), MARKS_FIELD),
    usefixtures: run.usefixtures,
    blocksDatabase: hasPlugin && !run.plugins.includes("no:django"),
    hasAccessHook: sources.some((source) => hasAccessHook(interpreter, source)),
  };
}

export function suiteIn(workspace: Workspace, file: string, given?: PythonInterpreter): Suite | undefined {
  const run = allPytestRuns(workspace).find(({ files }) => files.has(file));
  if (!mayHoldTests(workspace, file, run)) return undefined;
  const interpreter = given ?? pythonInterpreter(workspace);
  const { layout } = interpreter;
  const module = layout.moduleOf(file);
  const machine = interpreter.startRun(module);
  const tests = testsIn(machine, file, interpreter.namespace(module).names, run);
  if (tests.length === 0) return undefined;

  const sources = run ? fixtureSources(interpreter, file, run) : [];
  return {
    module,
    interpreter,
    machine,
    tests,
    pytest: run && pytestContext(interpreter, machine, sources, run, file),
    loadedFor({ classes }) {
      const bases = classes.flatMap(sourcesOf).map((base) => layout.moduleOf(base.file));
      return [module, ...new Set([...bases, ...layout.parentsOf(module), ...sources])];
    },
  };
}
