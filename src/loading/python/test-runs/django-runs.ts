/** `manage.py test`, with whatever `TEST_RUNNER` makes of it. */
import { posix } from "node:path";
import type { FunctionFacts } from "../../../model/facts.js";
import type { ProjectModule } from "../../../model/modules.js";
import { nameOf, UNKNOWN, type ClassValue, type Value } from "../../../model/values.js";
import { allStatements, expressionsIn } from "../../../model/walk.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import {
  DISCOVER_RUNNER,
  discoverRunnerRuns,
  djangoLoader,
  parseTestOptions,
  RUNNER_CLASSES,
  type TestOptions,
} from "../../../runners/python/django.js";
import { findLabel } from "../../../runners/python/labels.js";
import type { TestCommand } from "../../../runners/python/launches.js";
import { initOf } from "../../../runners/python/names.js";
import { noseRuns } from "../../../runners/python/nose.js";
import { commandsInProgram } from "../../../runners/python/program-commands.js";
import { pytestRun } from "../../../runners/python/pytest/runs.js";
import { unknownRun, type PythonRun } from "../../../runners/python/run.js";
import { uncertainRun } from "../../../runners/python/unittest.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { selectionsOf } from "./custom-runner.js";
import { djangoNoseRuns } from "./django-nose.js";
import { definitionsIn, isClass } from "./definitions.js";
import { stringsOf } from "./stubs.js";

const CHANGES_NAMES = /^(test_loader|testMethodPrefix|getTestCaseNames)$/;
const LOADS_MORE = /^(load_tests_for_label|discover|loadTestsFrom\w+|makeSuite|extra_tests|chdir)$/;
const STEERS_NOSE = /^(run_tests|run_suite|argv|chdir|django_opts)$/;
const EXTENDS_TEST_COMMAND = /\bdjango\.core\.management\.commands(\.test\b| import test\b)/;
/** Without these, a command that extends Django's only prepares the run or cleans up after it. */
const STEERS_COMMAND =
  /pattern|label|runner|pytest|nose|discover|argv|chdir|subprocess|call_command\(\s*["']test|\b(args|apps)\s*(\+?=|\.)|handle\((?!\s*(self,\s*)?\*args\b)/i;

function moduleNamed(workspace: Workspace, command: TestCommand, name: string): ProjectModule | undefined {
  const file = findLabel(workspace, posix.dirname(command.launcher ?? initOf(command.cwd)), name)?.file;
  return file === undefined ? undefined : pythonLayout(workspace).moduleOf(file);
}

/** For settings that cannot be evaluated: each value that a file gives it, or undefined where that is no literal. */
function runnersWrittenIn(workspace: Workspace, file: string): (string | undefined)[] {
  const assignments = /^[^#\n]*\bTEST_RUNNER["']?\]?\s*[=:]\s*(?:["']([\w.]+)["'])?/gm;
  const text = workspace.read(file) ?? "";
  return text.includes("TEST_RUNNER") ? [...text.matchAll(assignments)].map((match) => match[1]) : [];
}

function settingsOf(workspace: Workspace, command: TestCommand, options: TestOptions): readonly ProjectModule[] {
  if (command.configuresDjango) return [];
  const named = options.settings === undefined ? undefined : moduleNamed(workspace, command, options.settings);
  return named ? [named] : pythonLayout(workspace).projectOf(command.launcher ?? initOf(command.cwd)).settingsModules;
}

/** The dotted names that the runner class may have. Undefined stands for one that is not known. */
function runnerNames(workspace: Workspace, command: TestCommand, options: TestOptions): (string | undefined)[] {
  if (options.runnerClass !== undefined) return [options.runnerClass];
  const layout = pythonLayout(workspace);
  const project = layout.projectOf(command.launcher ?? initOf(command.cwd));
  const modules = settingsOf(workspace, command, options);
  const orWritten = (files: readonly string[]) => [
    DISCOVER_RUNNER,
    ...files.flatMap((file) => workspace.summary(runnersWrittenIn, file)),
  ];
  const anywhere = () => orWritten(layout.files.filter((file) => layout.projectOf(file) === project));
  if (modules.length === 0) return anywhere();

  return modules.flatMap((module) => {
    const { names, complete } = pythonInterpreter(workspace).namespace(module);
    const value = names.get("TEST_RUNNER");
    const known = value && stringsOf(value);
    if (known) return known;
    return value || !complete ? anywhere() : orWritten([module.path]);
  });
}

/** pytest or nose, started from the runner's own methods. */
function handovers(
  workspace: Workspace,
  command: TestCommand,
  type: ClassValue,
  labels: readonly string[],
): PythonRun[] {
  return type.mro.flatMap((ancestor) => {
    if (ancestor.kind !== "class" || !ancestor.source) return [];
    const { file, facts } = ancestor.source;
    const body = pythonFacts(workspace, file).body.filter((it) => it.kind !== "class" || it.definition === facts);
    const runTests = definitionsIn(facts.body).find(
      (it): it is FunctionFacts => !isClass(it) && it.name === "run_tests",
    );
    const given = new Map(runTests?.parameters.slice(1, 2).map((parameter) => [parameter, labels]));
    return commandsInProgram(workspace, file, body, { ...command, args: labels }, given).flatMap(
      (started): PythonRun[] => {
        if (started.program === "pytest") return [pytestRun(workspace, started)];
        return started.program === "nose" ? noseRuns(workspace, started) : [];
      },
    );
  });
}

/** The names that the runner's own classes define or use as attributes. */
function memberNames(type: ClassValue): string[] {
  const statements = type.mro.flatMap((it) => (it.kind === "class" ? allStatements(it.source?.facts.body ?? []) : []));
  const used = expressionsIn(statements).flatMap((it) => (it.kind === "attribute" ? it.name : []));
  return [...used, ...type.mro.flatMap((it) => (it.kind === "class" ? [...it.slots.values.keys()] : []))];
}

function libraryRuns(workspace: Workspace, command: TestCommand, options: TestOptions, name = ""): PythonRun[] {
  switch (RUNNER_CLASSES.get(name)) {
    case "django":
      return discoverRunnerRuns(workspace, command, options);
    case "pytest":
      return [pytestRun(workspace, { ...command, args: options.labels })];
    case "nose":
      return djangoNoseRuns(workspace, command, settingsOf(workspace, command, options));
    default:
      return [unknownRun(command)];
  }
}

function runsOfClass(workspace: Workspace, command: TestCommand, options: TestOptions, type: Value): PythonRun[] {
  if (type.kind === "external") return libraryRuns(workspace, command, options, type.name);
  if (type.kind !== "class" || !type.source) return [unknownRun(command)];
  const handedOver = handovers(workspace, command, type, options.labels);
  const bases = type.mro.flatMap((ancestor) => (ancestor.kind === "class" ? [] : (nameOf(ancestor) ?? "")));
  const isDiscoverRunner = bases.length > 0 && bases.every((name) => RUNNER_CLASSES.get(name) === "django");
  const members = memberNames(type);
  const isNose = bases.length > 0 && bases.every((name) => RUNNER_CLASSES.get(name) === "nose");
  if (isNose && !members.some((name) => STEERS_NOSE.test(name)))
    return libraryRuns(workspace, command, options, bases[0]);
  if (!isDiscoverRunner) return handedOver.length > 0 ? handedOver : [unknownRun(command)];

  if (members.some((name) => CHANGES_NAMES.test(name))) return [unknownRun(command)];
  const module = pythonLayout(workspace).moduleOf(type.source.file);
  const selections = pythonInterpreter(workspace).experiment(module, (machine) =>
    selectionsOf(machine, type, options, command.isDirect),
  );
  const runs = [...handedOver, ...(selections ?? []).flatMap((it) => discoverRunnerRuns(workspace, command, it))];
  if (runs.length === 0) return [unknownRun(command)];
  return members.some((name) => LOADS_MORE.test(name)) ? [...runs, uncertainRun(djangoLoader(command))] : runs;
}

export function djangoRuns(workspace: Workspace, command: TestCommand): PythonRun[] {
  const layout = pythonLayout(workspace);
  const project = layout.projectOf(command.launcher ?? initOf(command.cwd));
  const replacesCommand = (file: string) =>
    file.endsWith("/management/commands/test.py") &&
    layout.projectOf(file) === project &&
    (!textMatches(workspace, file, EXTENDS_TEST_COMMAND) || textMatches(workspace, file, STEERS_COMMAND));
  if (layout.files.some(replacesCommand)) return [unknownRun(command)];

  const options = parseTestOptions(command);
  return [...new Set(runnerNames(workspace, command, options))].flatMap((name) => {
    const [, moduleName, className = ""] = /^(.+)\.(\w+)$/.exec(name ?? "") ?? [];
    const module = moduleName === undefined ? undefined : moduleNamed(workspace, command, moduleName);
    if (!module) return libraryRuns(workspace, command, options, name);
    const type = pythonInterpreter(workspace).namespace(module).names.get(className);
    return runsOfClass(workspace, command, options, type ?? UNKNOWN);
  });
}
