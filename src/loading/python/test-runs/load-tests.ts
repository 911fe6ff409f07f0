/** unittest's `load_tests` protocol, by which a module or a package chooses its own tests. */
import { posix } from "node:path";
import type { ClassFacts, Expression } from "../../../model/facts.js";
import { argument, type Call, type Machine } from "../../../model/machine.js";
import {
  constant,
  isNone,
  NONE,
  optionsOf,
  stringOf,
  UNKNOWN,
  type FunctionValue,
  type Value,
} from "../../../model/values.js";
import { allStatements, dottedName, expressionsIn } from "../../../model/walk.js";
import { UNKNOWN as UNKNOWN_TEXT } from "../../../project/commands/command.js";
import { ancestorsOf, isInside } from "../../../project/paths.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { staticPaths } from "../../../project/python/static-values.js";
import { pythonFilesMatching } from "../../../project/python/text-search.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import { findLabel } from "../../../runners/python/labels.js";
import { fnmatch, initOf } from "../../../runners/python/names.js";
import { argumentOf, calleeName } from "../../../runners/python/program-words.js";
import type { PythonRun } from "../../../runners/python/run.js";
import { moduleRun, searchRun, uncertainRun, type Loader } from "../../../runners/python/unittest.js";
import { COLLECTED, reachDespite, type Reach } from "../../../runners/run.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { classesIn, globalsOf, isTestCase } from "./definitions.js";
import { stringsOf, stubClass } from "./stubs.js";

/** What one call of a `load_tests` function loads. */
interface Choice {
  runs: PythonRun[];
  classes: Value[];
  /** It uses the tests that the loader found in its module. */
  keepsOwn: boolean;
}

/** A run, with the effects of the `load_tests` functions that it meets. */
export interface Run extends PythonRun {
  /** For a module whose `load_tests` drops its own tests, or picks some by name: the classes that it picks. */
  chosen: ReadonlyMap<string, Omit<Choice, "runs">>;
}

const OWN_LOADER = /^(makeSuite|findTestCases|TestLoader|defaultTestLoader)$/;

/** Whether every test that the function adds goes through the loader that it is given. */
function usesOnlyItsLoader(hook: FunctionValue, names: ReadonlyMap<string, Value>, expressions: Expression[]): boolean {
  return expressions.every((expression) => {
    if (expression.kind === "name" || expression.kind === "attribute") return !OWN_LOADER.test(expression.name);
    if (expression.kind !== "call") return true;
    const callee = names.get(dottedName(expression.callee) ?? "");
    if (callee?.kind === "class" || callee?.kind === "function") return false;
    const added = /^addTests?$/.test(calleeName(expression) ?? "") ? argumentOf(expression, 0) : undefined;
    if (added?.kind !== "call") return true;
    const maker = dottedName(added.callee) ?? "";
    return /Doc\w+Suite$/.test(maker) || maker.startsWith(`${hook.facts.parameters[0]?.name ?? ""}.`);
  });
}

/** The evaluator does not work out paths, so the folder of a function's only `discover` call is read from its text. */
function searchedFolder(
  workspace: Workspace,
  file: string,
  expressions: Expression[],
  cwd: string,
): string | undefined {
  const [call, another] = expressions.filter((it) => it.kind === "call").filter((it) => calleeName(it) === "discover");
  const start = call && !another ? argumentOf(call, 0, "start_dir") : undefined;
  return start && staticPaths(workspace, file, start, cwd).find((path) => workspace.isDirectory(path));
}

function choiceOf(workspace: Workspace, run: PythonRun, file: string, hook: Value): Choice {
  const layout = pythonLayout(workspace);
  const interpreter = pythonInterpreter(workspace);
  const { runner, title, command } = run;
  const loader: Loader = { runner, title, command };
  const folder = posix.dirname(file);
  const setting = `what \`load_tests\` in ${file} loads`;
  const nearby = uncertainRun(loader, (other) => isInside(folder, other));
  if (hook.kind !== "function") return { runs: file === initOf(folder) ? [nearby] : [], classes: [], keepsOwn: true };

  const module = layout.moduleOf(hook.file);
  const { names } = interpreter.namespace(module);
  const expressions = expressionsIn(allStatements(hook.facts.body));
  const mentioned = expressions.flatMap((it) => (it.kind === "name" ? it.name : []));
  const standardTests = hook.facts.parameters[1];
  const choice: Choice = {
    runs: [],
    classes: [],
    keepsOwn: standardTests?.role !== "positional" || mentioned.includes(standardTests.name),
  };
  const giveUp = () =>
    void choice.runs.push(uncertainRun(loader, (other) => isInside(folder, other) || isInside(command.cwd, other)));

  const load = (value: Value): Value | undefined => {
    for (const option of optionsOf(value)) {
      const label =
        stringOf(option) === undefined ? undefined : findLabel(workspace, command.cwd, stringOf(option) ?? "");
      const loaded = option.kind === "module" ? option.module.file : label?.file;
      if (option.kind === "class") choice.classes.push(option);
      else if (loaded === file) choice.keepsOwn = true;
      else if (loaded !== undefined) choice.runs.push(moduleRun(loader, loaded, setting));
      else if (option.kind !== "external") giveUp();
    }
    return undefined;
  };
  const discover = (call: Call) => {
    const written = stringOf(argument(call, 1, "start_dir"));
    const found = written === undefined ? undefined : findLabel(workspace, command.cwd, written);
    const start = found?.path ?? searchedFolder(workspace, hook.file, expressions, command.cwd);
    const given = argument(call, 2, "pattern") ?? constant("test*.py");
    for (const pattern of (!isNone(given) && stringsOf(given)) || [UNKNOWN_TEXT]) {
      const matches = fnmatch(pattern);
      const search = { startSetting: setting, pattern, patternSource: `through \`load_tests\` in ${file}` };
      choice.runs.push(
        start === undefined
          ? uncertainRun(loader, (other) => matches(posix.basename(other)) || other.endsWith("__init__.py"))
          : searchRun(workspace, loader, { ...search, start, loadsStart: initOf(start) !== file }),
      );
    }
    return undefined;
  };

  const callHook = (machine: Machine) => {
    const first = (call: Call) => [...call.positional.slice(1), ...(call.keywords?.values() ?? [])][0] ?? UNKNOWN;
    const stub = stubClass(machine, {
      discover,
      loadTestsFromTestCase: (call) => load(first(call)),
      loadTestsFromModule: (call) => load(first(call)),
      loadTestsFromName: (call) => load(first(call)),
      loadTestsFromNames(call) {
        const { items, exact } = machine.iterate(first(call));
        (exact ? items : [UNKNOWN]).forEach(load);
        return undefined;
      },
    });
    const pattern = run.pattern === undefined ? NONE : constant(run.pattern);
    return machine.call(hook, { positional: [machine.newInstance(stub), UNKNOWN, pattern] });
  };
  const finished = interpreter.experiment(module, callHook) !== undefined;
  if (finished && usesOnlyItsLoader(hook, names, expressions)) return choice;
  const values = mentioned.flatMap((name) => names.get(name) ?? []);
  values.filter(({ kind }) => kind === "module" || kind === "class").forEach(load);
  return { ...choice, runs: [...choice.runs, nearby], keepsOwn: true };
}

const holdsTestCases = stored("holds test cases", (workspace, file): boolean => {
  const names = globalsOf(workspace, file);
  const hasTests = (facts?: ClassFacts) =>
    facts?.body.some((it) => it.kind === "function" && it.definition.name.startsWith("test"));
  return [...names.values()].flatMap(classesIn).some((type) => isTestCase(type) && hasTests(type.source?.facts));
});

const findHookFiles = (workspace: Workspace): string[] => pythonFilesMatching(workspace, /load_tests/);

/** The run, and the further runs that its `load_tests` functions start. */
export function withLoadTests(workspace: Workspace, first: PythonRun): Run[] {
  const runs = [first];
  const called = new Set<string>();
  const results: Run[] = [];

  for (const run of runs) {
    const chosen = new Map<string, Choice>();
    const stops = new Map<string, string>();
    const reach = (file: string): Reach => {
      const found = run.reach(file);
      if (stops.size === 0) return found;
      const stop = ancestorsOf(file)
        .map(initOf)
        .find((init) => init !== file && stops.has(init));
      if (stop === undefined || (found !== COLLECTED && found.kind !== "missed")) return found;
      return reachDespite([{ cause: "stoppedAbove", setting: stops.get(stop) ?? "" }]);
    };
    if (run.firstChoice !== undefined && holdsTestCases(workspace, run.firstChoice)) {
      stops.set(run.firstChoice, `the dotted label in ${run.command.source} stops at the tests in ${run.firstChoice}`);
    }

    // Outer packages come first, because they decide whether inner ones are loaded at all.
    const depth = (file: string) => ancestorsOf(file).length - (file.endsWith("__init__.py") ? 0.5 : 0);
    for (const file of workspace.get(findHookFiles).toSorted((a, b) => depth(a) - depth(b))) {
      const { kind } = reach(file);
      if ((kind !== "collected" && kind !== "possible") || !run.conventions(file)?.obeysLoadTests) continue;
      const hook = globalsOf(workspace, file).get("load_tests");
      if (!hook) continue;
      const choice = choiceOf(workspace, run, file, hook);
      chosen.set(file, choice);
      if (kind === "collected") stops.set(file, `\`load_tests\` in ${file} takes over its package`);
      const key = JSON.stringify([file, run.pattern]);
      if (!called.has(key)) runs.push(...choice.runs);
      called.add(key);
    }
    results.push({ ...run, reach, chosen });
  }
  return results;
}
