/** Test runners that make no test database, so that the tests get the real one. */
import { lookUp } from "../../../model/collections.js";
import type { Statement } from "../../../model/facts.js";
import type { Finding, Step } from "../../../model/finding.js";
import { hasRole } from "../../../model/loaders.js";
import { spanOf } from "../../../model/location.js";
import type { Machine } from "../../../model/machine.js";
import type { ProjectModule } from "../../../model/modules.js";
import {
  constant,
  functionBehind,
  inherits,
  nameOf,
  stringOf,
  UNKNOWN,
  type ClassValue,
  type Value,
} from "../../../model/values.js";
import { allStatements, dottedName, expressionsIn, statementsInScope } from "../../../model/walk.js";
import { describeLocation } from "../../../project/positions.js";
import { pythonFacts } from "../../../project/python/facts.js";
import type { PythonProject } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { DJANGO_TEST_CASE, SIMPLE_TEST_CASE, TRANSACTION_TEST_CASE } from "../../../libraries/python/django/test.js";
import { RUNNER_CLASSES } from "../../../runners/python/django.js";
import { resultOf } from "../../../evaluator/flow.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { namesBoundBy } from "../../../evaluator/python/star-names.js";
import { subclassesNamed } from "../../../evaluator/python/subclasses.js";
import { pathLoaders } from "../../../loading/python/loaders.js";
import { planTest, RUNNER_METHODS } from "../../../loading/python/test-execution/plan.js";
import { suiteIn, type Suite } from "../../../loading/python/test-execution/suite.js";
import { membersOf, type Test } from "../../../loading/python/test-execution/tests.js";
import { sourcesOf } from "../../../loading/python/test-runs/definitions.js";
import { runsLoading } from "../../../loading/python/test-runs/runs.js";
import { describeChain } from "../../shared/chain.js";
import { PythonFile } from "../../shared/python/file.js";
import { removeStatements } from "../../shared/python/statement-removal.js";
import { certainUse, testsByClass } from "../../shared/python/test-cases.js";

export type RunnerMessage = "flushes" | "reaches" | "remove";

interface Victim {
  messageId: "flushes" | "reaches";
  data: Record<string, string>;
  trace: Step[];
}

const SET_UP = "setup_databases";
const HOOKS = [SET_UP, "teardown_databases"];
const OLD_RUNNERS = ["django.test.simple.DjangoTestSuiteRunner", "discover_runner.DiscoverRunner"];
/** Signs that a runner changes the databases, blocks them, or chooses which tests to run. */
const TAKES_CARE =
  /^(DATABASES|databases|connections?|settings_dict|create_test_db|\w*TestCase|patch|exclude_tags|pytest|_fixture_\w+|CursorWrapper|(Base)?DatabaseWrapper)$/;
const ONLY_REPORTS = /^(log|debug|info|warn|warning|write|flush|getLogger)$/;

function isRunner(type: Value | undefined): type is ClassValue {
  const names = type?.kind === "class" ? type.mro.map((ancestor) => nameOf(ancestor) ?? "") : [];
  return names.some((name) => RUNNER_CLASSES.get(name) === "django" || OLD_RUNNERS.includes(name));
}

/** Whether the runner's classes, the project's functions that they name, or their modules' own code shows care. */
function takesCare(workspace: Workspace, machine: Machine, type: ClassValue): boolean {
  const interpreter = pythonInterpreter(workspace);
  const bodies = new Map<Statement[], ProjectModule>();
  for (const { file, facts } of sourcesOf(type)) {
    const acts = (it: Statement): boolean =>
      it.kind === "assign" ? it.targets.some(({ kind }) => kind !== "name") : /^(expression|delete)$/.test(it.kind);
    const module = interpreter.layout.moduleOf(file);
    bodies.set(facts.body, module).set(statementsInScope(pythonFacts(workspace, file).body).filter(acts), module);
  }
  for (const [body, module] of bodies) {
    for (const part of expressionsIn(allStatements(body))) {
      const word = part.kind === "constant" ? String(part.value) : "name" in part ? part.name : "";
      const callsAnother = part.kind === "attribute" && word === SET_UP && dottedName(part.object) !== "self";
      if (TAKES_CARE.test(word) || callsAnother) return true;
      const [first = "", ...rest] = dottedName(part)?.split(".") ?? [];
      const member = (owner: Value | undefined, name: string) => owner && machine.ownAttribute(owner, name);
      const value = rest.reduce(member, interpreter.global(module, first));
      if (value?.kind === "external" && value.name.endsWith(`.${SET_UP}`)) return true;
      const helper = functionBehind(value);
      if (helper) bodies.set(helper.facts.body, helper.scope.module);
    }
  }
  return false;
}

function setsNothingUp(file: PythonFile, type: ClassValue): boolean {
  const gaps: unknown[] = [];
  const run = file.interpreter.startRun(file.module, {
    onGap(gap, { frame: { at } }) {
      const callee = at?.kind === "call" ? at.callee : undefined;
      if (!callee || !("name" in callee) || !ONLY_REPORTS.test(callee.name)) gaps.push(gap);
    },
  });
  const method = run.attribute(run.newInstance(type), SET_UP);
  if (!functionBehind(method)) return false;
  const returns = resultOf(() => run.call(method, { positional: [], open: true }));
  return returns !== undefined && gaps.length + run.effects.uses.length === 0 && !takesCare(file.workspace, run, type);
}

/** Whether a settings module leaves no database to harm, or swaps those of the settings that it builds on. */
function sparesDatabases(workspace: Workspace, module: ProjectModule): boolean {
  const interpreter = pythonInterpreter(workspace);
  const statements = statementsInScope(pythonFacts(workspace, module.path).body);
  const buildsOnAnother = statements.some((statement) => {
    if (statement.kind !== "importFrom" || statement.names[0]?.name !== "*") return false;
    const source = interpreter.layout.resolve(module.path, statement.level, statement.module).chain.at(-1);
    return source !== undefined && interpreter.starNames(source).includes("DATABASES");
  });
  const isUsual = interpreter.layout.projectOf(module.path).settingsModules[0] === module;
  if (buildsOnAnother && !isUsual && expressionsIn(statements).some((it) => dottedName(it) === "DATABASES"))
    return true;

  const databases = interpreter.global(module, "DATABASES");
  if (!databases) return interpreter.namespace(module).complete;
  const isThrowaway = (machine: Machine, database: Value): boolean => {
    const contents = machine.contentsOf(database);
    if (!contents) return false;
    const [engine, name] = ["ENGINE", "NAME"].map((key) => lookUp(contents, constant(key)));
    const texts = [engine, name].map((value) => (value === "absent" ? "" : stringOf(value)));
    return engine === "absent" || texts.some((text) => /\.dummy$|:memory:|mode=memory/.test(text ?? ""));
  };
  const areThrowaway = interpreter.experiment(module, (machine) => {
    const contents = machine.contentsOf(databases);
    return contents?.exact && contents.items.every((database) => isThrowaway(machine, database));
  });
  return areThrowaway ?? false;
}

/** Under the settings that name the runner. With none, it can be given to the usual ones with `--testrunner`. */
function hasNothingToHarm(workspace: Workspace, project: PythonProject, type: ClassValue): boolean {
  const { layout } = pythonInterpreter(workspace);
  const selects = new RegExp(String.raw`^[^#\n]*\bTEST_RUNNER\b[^#]*?\.${type.name}["']`, "m");
  const naming = project.files.filter((file) => selects.test(workspace.read(file) ?? ""));
  const modules = naming.length > 0 ? naming.map((file) => layout.moduleOf(file)) : project.settingsModules.slice(0, 1);
  return modules.every((module) => sparesDatabases(workspace, module));
}

function victimIn(suite: Suite, type: ClassValue, tests: Test[], wanted: Victim["messageId"]): Victim | undefined {
  const { machine, interpreter } = suite;
  const { workspace } = interpreter;
  const members = membersOf(machine, type);
  const databases = members.get("databases");
  const isBlocked = databases
    ? machine.truth(databases) !== true
    : inherits(type, SIMPLE_TEST_CASE) && !inherits(type, TRANSACTION_TEST_CASE);
  const isCustom = [...RUNNER_METHODS, "_fixture_teardown", "_post_teardown"].some((name) => members.has(name));
  if (!type.source || isBlocked || isCustom || machine.hasUnknownAncestor(type)) return undefined;

  const place: Step = { file: type.source.file, span: spanOf(type.source.facts.nameSpan), label: type.name };
  const data = { test: type.name, place: describeLocation(workspace, place) };
  if (wanted === "flushes") {
    const flushes = inherits(type, TRANSACTION_TEST_CASE) && !inherits(type, DJANGO_TEST_CASE);
    return flushes ? { messageId: wanted, data, trace: [place] } : undefined;
  }
  if (inherits(type, TRANSACTION_TEST_CASE) && machine.truth(members.get("fixtures") ?? UNKNOWN))
    return {
      messageId: wanted,
      data: { ...data, chain: "it loads fixtures" },
      trace: [{ ...place, label: `${type.name} loads fixtures` }],
    };
  for (const test of tests) {
    const use = certainUse(suite, planTest(suite, test));
    if (use)
      return { messageId: wanted, data: { ...data, chain: describeChain(workspace, use.trace) }, trace: use.trace };
  }
  return undefined;
}

/** The test that would do the most harm. */
function findVictim(workspace: Workspace, project: PythonProject): Victim | undefined {
  const suites = project.files
    .filter(
      (file) => hasRole(pathLoaders(workspace, file), "test", "testSetup") || runsLoading(workspace, file).length > 0,
    )
    .flatMap((file) => suiteIn(workspace, file) ?? []);
  for (const wanted of ["flushes", "reaches"] as const) {
    for (const suite of suites) {
      for (const [type, tests] of testsByClass(suite)) {
        const victim = victimIn(suite, type, tests, wanted);
        if (victim) return victim;
      }
    }
  }
  return undefined;
}

export function findUnsafeRunners(workspace: Workspace, path: string): Finding<RunnerMessage>[] {
  const file = new PythonFile(workspace, path);
  if (!file.text.includes(SET_UP)) return [];
  const { project } = file;
  const isUnsafe = (type: Value | undefined): type is ClassValue =>
    isRunner(type) && setsNothingUp(file, type) && !hasNothingToHarm(workspace, project, type);

  return statementsInScope(file.body).flatMap((statement): Finding<RunnerMessage>[] => {
    if (statement.kind !== "class") return [];
    const { name, body } = statement.definition;
    const hooks = body.filter((it) => namesBoundBy(it).some((bound) => HOOKS.includes(bound)));
    const hook = hooks.findLast((it) => namesBoundBy(it).includes(SET_UP));
    if (!hook) return [];
    // A mixin or a base class is as safe as the runners that are made from it.
    const subclasses = subclassesNamed(workspace, path, name).map((declared) => declared.resolve());
    const own = file.global(name);
    const inheritsHook = (type: Value): boolean =>
      type.kind === "class" && type.mro.find((it) => it.kind === "class" && it.slots.values.has(SET_UP)) === own;
    const runner = [own, ...subclasses.filter(inheritsHook)].find(isUnsafe);
    const victim = runner && workspace.getFor(findVictim, project);
    if (!runner || !victim) return [];

    const span = spanOf(hook.kind === "function" ? hook.definition.nameSpan : hook);
    const suggestions = [{ messageId: "remove" as const, edits: removeStatements(file, body, hooks) }];
    return [{ ...victim, data: { ...victim.data, runner: runner.name }, span, suggestions }];
  });
}
