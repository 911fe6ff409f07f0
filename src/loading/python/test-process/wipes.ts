/** What the tests of one Python file destroy, when a developer runs the suite. */
import { posix } from "node:path";
import { constant, NONE, UNKNOWN } from "../../../model/values.js";
import { isInside } from "../../../project/paths.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { pytestConfigIn } from "../../../project/python/pytest-config.js";
import { perKey, type Workspace } from "../../../project/workspace.js";
import type { PytestRun } from "../../../runners/python/pytest/runs.js";
import { resultOf } from "../../../evaluator/flow.js";
import { loadedWith } from "../../test-process/neighbours.js";
import { guidesShowBareRun, isAutomation, type Start } from "../../test-process/start.js";
import type { Wipe } from "../../test-process/wipe-log.js";
import { TestExecution } from "../test-execution/execution.js";
import { findFixture, marksOn } from "../test-execution/fixtures.js";
import { planTest, type Plan } from "../test-execution/plan.js";
import { suiteIn, type Suite } from "../test-execution/suite.js";
import { isTestCase } from "../test-runs/definitions.js";
import { pluginsNamed, withPytestPlugins } from "../test-runs/pytest-plugins.js";
import { allPytestRuns, pythonRuns, runsLoading } from "../test-runs/runs.js";
import { ProcessInterpreter } from "./interpreter.js";

const SETS_THE_SCENE = /^(os\.environ|environ|load_dotenv)\b/m;
const MAY_DESTROY = /drop|delete|truncate|flush|reset|clear|clean|seed|downgrade|init_/i;
const MAX_TESTS = 8;
const MAX_STARTS = 3;

/** pytest-env's and pytest-dotenv's options. */
function pluginOptions(workspace: Workspace, pytest: PytestRun | undefined): Pick<Start, "env" | "text"> {
  const file = pytest && pytestConfigIn(workspace, pytest.rootDirectory)?.file;
  const config = (file && workspace.read(file)) ?? "";
  const sections = config.match(/^(env(_files)? *=.*(\n[ \t\]].*)*|\[tool\.pytest[._]env\](\n(?!\[).*)*)/gm) ?? [];
  const text = sections.join("\n");
  const entries = [...text.matchAll(/\b([A-Z][A-Z\d_]+) *= *["']?([^\s"',]*)/g)];
  return { text, env: Object.fromEntries(entries.map(([, name = "", value]) => [name, value])) };
}

function startsOf(workspace: Workspace, file: string, pytest: PytestRun | undefined): Start[] {
  const commands = runsLoading(workspace, file).map(({ command }) => command);
  const home = pythonLayout(workspace).projectOf(file).directory;
  // With no runner in sight, a `TestCase` does the same however it is started.
  if (pythonRuns(workspace).length === 0) return [{ home, env: {}, text: "" }];
  const local = commands.filter(({ source }) => !isAutomation(source));
  const isBare = commands.length > 0 && local.length === 0 && guidesShowBareRun(workspace, home);
  const options = pluginOptions(workspace, pytest);
  const starts = (isBare ? [undefined] : local.length > 0 ? local : commands).map((command): Start => {
    const isWritten = command && !command.isImplied && !/\.(py|toml|cfg)$/.test(command.source);
    const text = (isWritten && workspace.read(command.source)) || "";
    return { home, env: { ...command?.env, ...options.env }, text: `${text}\n${options.text}` };
  });
  return [...new Map(starts.map((start) => [JSON.stringify(start), start])).values()].slice(0, MAX_STARTS);
}

/** Loads the plugins and the `conftest.py` files that a test file needs, and calls the start-up hooks of those not `done`. */
function loadConftests(interpreter: ProcessInterpreter, pytest: PytestRun, file: string, done: Set<string>): void {
  const { layout, run } = interpreter;
  const conftests = pytest.conftests.filter((conftest) => isInside(posix.dirname(conftest), file));
  const named = [...pluginsNamed(interpreter, file, pytest.plugins), ...conftests.map((it) => layout.moduleOf(it))];
  const modules = named
    .flatMap((module) => withPytestPlugins(interpreter, [module]))
    .filter(({ path }) => !done.has(path));
  for (const { path } of modules) done.add(path);
  for (const name of ["pytest_configure", "pytest_sessionstart"]) {
    for (const hook of modules.flatMap((module) => interpreter.global(module, name) ?? []))
      if (!resultOf(() => run.call(hook, { positional: [UNKNOWN] }))) interpreter.process.giveUp();
  }
}

/** One test for each way of setting up, and those that may destroy something themselves. */
function plansOf(suite: Suite): Plan[] {
  const { machine, pytest, interpreter } = suite;
  const plans = new Map<string, Plan>();
  for (const test of suite.tests) {
    const isSkipped = marksOn(machine, test, pytest?.moduleMarks).some(
      ({ name, args }) => name === "skip" || (name === "skipif" && machine.truth(args[0] ?? NONE) !== false),
    );
    if (isSkipped) continue;
    const owner = test.classes.at(-1);
    const plan = planTest(suite, test, isTestCase(owner) ? "unittest" : "pytest");
    // pytest sets up the fixtures of wider scopes first.
    const rank = ({ name }: { name: string }) => Number(!findFixture(plan.fixtures, name)?.isShared);
    const requests = plan.requests.toSorted((a, b) => rank(a) - rank(b));
    const { file, facts } = test.definition;
    const mayDestroy = MAY_DESTROY.test(interpreter.workspace.read(file)?.slice(facts.nameSpan.end, facts.end) ?? "");
    const key = [owner?.name, mayDestroy && test.name, ...requests.map(({ name }) => name)].join();
    if (!plans.has(key)) plans.set(key, { ...plan, requests });
  }
  return [...plans.values()].slice(0, MAX_TESTS);
}

function wipesUnder(workspace: Workspace, file: string, pytest: PytestRun | undefined, start: Start): Wipe[] {
  const interpreter = new ProcessInterpreter(workspace, file, start, pytest !== undefined);
  const { run, process, layout } = interpreter;
  if (pytest) process.variables.write("PYTEST_VERSION", constant("8"));
  const files = pytest ? loadedWith(workspace, pytest.files, file, SETS_THE_SCENE) : [file];
  const plugins = new Set<string>();
  for (const each of files) {
    if (pytest) loadConftests(interpreter, pytest, each, plugins);
    interpreter.load(layout.moduleOf(each));
  }
  const suite = process.hasGivenUp ? undefined : suiteIn(workspace, file, interpreter);
  if (pytest) process.variables.write("PYTEST_CURRENT_TEST", constant(file));
  const { unreliable } = run.effects;
  for (const plan of suite ? plansOf(suite) : []) {
    if (!suite || process.hasGivenUp) break;
    run.effects.unreliable = unreliable;
    run.renewBudget();
    new TestExecution(suite, plan, {}, (_, options) => (Object.assign(run.options, options), run)).execute();
  }
  return process.realWipes();
}

/** Empty if any of the project's own commands for developers protects the database. */
export const pythonWipes = perKey((workspace, file: string): Wipe[] => {
  const pytest = allPytestRuns(workspace).find(({ files }) => files.has(file));
  let wipes: Wipe[] = [];
  for (const start of startsOf(workspace, file, pytest)) {
    wipes = wipesUnder(workspace, file, pytest, start);
    if (wipes.length === 0) break;
  }
  return wipes;
});
