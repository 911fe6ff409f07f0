/** What the tests of one JavaScript file destroy, when a developer runs them. */
import { itemsOf } from "../../../model/collections.js";
import { reachable } from "../../../model/graph.js";
import { fieldOf, type Arguments } from "../../../model/machine.js";
import { external, functionBehind, NONE, UNKNOWN, type Value } from "../../../model/values.js";
import { tableAt } from "../../../project/config-files.js";
import { isJavaScript } from "../../../project/javascript/extensions.js";
import { textMatches } from "../../../project/text-search.js";
import { perKey, type Workspace } from "../../../project/workspace.js";
import { propertiesOf } from "../../../libraries/javascript/standard-library/objects.js";
import { CONTEXT, defineTestGlobals } from "../../../libraries/javascript/testing/frameworks.js";
import { attachRunner, type HookName } from "../../../libraries/javascript/testing/runner.js";
import { importEnvLoader, loadFilesOfMode } from "../../../libraries/javascript/watched/environment.js";
import { resultOf } from "../../../evaluator/flow.js";
import { loadedWith } from "../../test-process/neighbours.js";
import { isAutomation, type Start } from "../../test-process/start.js";
import type { Wipe } from "../../test-process/wipe-log.js";
import { mocksOutOfSight } from "../test-execution/intent.js";
import { mockCallsIn } from "../test-execution/mock-calls.js";
import { newSuite, recorderFor, type Suite } from "../test-execution/suite.js";
import { keyOf, TestModules } from "../test-execution/test-modules.js";
import { javascriptRunsCollecting, javascriptTestRuns, type JavaScriptTestRun } from "../test-runs/runs.js";
import { ProcessInterpreter } from "./interpreter.js";

const RUNNERS: readonly string[] = ["jest", "vitest", "mocha", "node:test", "bun", "jasmine", "ava"];
const SHARE_A_PROCESS: readonly string[] = ["mocha", "jasmine", "bun"];
const HOOKS: readonly HookName[] = ["beforeAll", "beforeEach", "afterEach", "afterAll"];
const SETS_THE_SCENE = /^(process\.env\.\w+ *=[^=]|(before|beforeAll)\(|.*\bdotenv\b)/m;
const RELOADS = /\b(resetModules|isolateModules(Async)?)\b|\brequire\.cache\b/;
const MAY_DESTROY = /drop|deleteMany|truncate|flush|reset(?!All)|clear(?!All)|clean|seed|\bsync\b/i;
const PLAIN_ENVIRONMENT = /^(node|jsdom|happy-dom|jest-environment-(node|jsdom))$/;
const MAX_TESTS = 12;
const MAX_RUNS = 3;

const SET_BY_RUNNER: Record<string, Record<string, string> | undefined> = {
  jest: { NODE_ENV: "test", JEST_WORKER_ID: "1" },
  vitest: { NODE_ENV: "test", VITEST: "true", MODE: "test" },
  bun: { NODE_ENV: "test" },
  ava: { NODE_ENV: "test" },
  "node:test": { NODE_TEST_CONTEXT: "child-v8" },
};

const modulesOf = perKey((workspace, run: JavaScriptTestRun) => {
  // They go when their run does.
  javascriptTestRuns(workspace);
  return new TestModules(workspace, run);
});

function startOf({ workspace, layout, run }: TestModules): Start {
  const { source, scriptName, command, runner, rootDirectory } = run;
  const scripts = tableAt(layout.packageOf(source).manifest, "scripts");
  const runs = (caller: string, name: string) =>
    String(scripts[caller])
      .split(/[\s"']+/)
      .includes(name);
  const related = reachable(scriptName === undefined ? [] : [scriptName], (name) =>
    Object.keys(scripts).filter((other) => runs(other, name) || (other.includes(":") && runs(name, other))),
  );
  const inScripts = [...related].filter((name) => !/\bci\b/.test(name)).map((name) => String(scripts[name]));
  const text = source.endsWith("package.json") || !command ? inScripts.join("\n") : (workspace.read(source) ?? "");
  return { home: command?.cwd ?? rootDirectory, env: { ...SET_BY_RUNNER[runner], ...command?.env }, text };
}

class Execution {
  readonly #interpreter: ProcessInterpreter;
  readonly #root = newSuite();
  #testsLeft = MAX_TESTS;

  constructor(
    private readonly project: TestModules,
    private readonly file: string,
  ) {
    this.#interpreter = new ProcessInterpreter(project, file, startOf(project));
    const { run } = this.#interpreter;
    defineTestGlobals(run);
    attachRunner(run, {
      ...recorderFor(run, this.#root),
      actualModule: () => UNKNOWN,
      mockedModule: () => UNKNOWN,
      noteCall: () => undefined,
      assertCalled: () => undefined,
      assertsSuccess: () => false,
    });
  }

  wipes(): Wipe[] {
    const { project, file } = this;
    const { workspace, run, layout } = project;
    const interpreter = this.#interpreter;
    const files = SHARE_A_PROCESS.includes(run.runner)
      ? loadedWith(workspace, run.files, file, SETS_THE_SCENE)
      : [file];
    this.#prepare();
    if (!this.#mock([...run.setupFiles, file].flatMap((each) => project.withHelpers(each))))
      return interpreter.process.realWipes();
    for (const setup of run.setupFiles) this.#setUp(setup);
    for (const each of files) {
      const declared = this.#root.members.length;
      interpreter.load(layout.moduleOf(each));
      // Another file's hooks at the top level run for every test. Its own tests are not ours.
      if (each !== file) this.#root.members.length = declared;
    }
    this.#runSuite(this.#root, []);
    return interpreter.process.realWipes();
  }

  /** What happens before a test's own modules load: the config, and the global set-up. */
  #prepare(): void {
    const { workspace, run, layout } = this.project;
    const interpreter = this.#interpreter;
    const { process } = interpreter;
    if (run.runner === "bun") loadFilesOfMode(process);
    for (const name of [...run.externalSetup, ...(run.command?.argv ?? [])]) importEnvLoader(process, name);
    if ([run.preset, ...run.externalSetup].some((name) => /mongo|prisma|postgres|container|dynamo/.test(name ?? "")))
      process.giveUp();
    const { configFile } = run;
    if (configFile !== undefined && isJavaScript(configFile) && textMatches(workspace, configFile, /env\b|next\/jest/i))
      this.#readConfig(interpreter.exported(interpreter.run, layout.moduleOf(configFile), "default"), configFile);
    for (const file of run.globalSetup) {
      const exported = (name: string) => interpreter.exported(interpreter.run, layout.moduleOf(file), name);
      const setUp = [exported("setup"), exported("default")].find(functionBehind);
      if (setUp) this.#invoke(setUp);
    }
    interpreter.forgetModules();
  }

  /** Vitest's `test.env`. */
  #readConfig(exported: Value, file: string): void {
    const { run, process } = this.#interpreter;
    if (!textMatches(this.project.workspace, file, /\benv\s*[:,]/)) return;
    const config = functionBehind(exported) ? run.settle(run.call(exported, { positional: [UNKNOWN] })) : exported;
    const test = fieldOf(run, config, "test");
    const projects = itemsOf(run, fieldOf(run, test, "projects")).map((each) => fieldOf(run, each, "test"));
    const tables = [test, ...projects].flatMap((options) => fieldOf(run, options, "env") ?? []);
    if (tables.length === 0) process.variables.doubt();
    for (const { entries, complete } of tables.map((table) => propertiesOf(run, table))) {
      if (!complete) process.variables.doubt();
      for (const [name, value] of entries) process.variables.write(name, value);
    }
  }

  /** False if the files replace or reload modules in ways that are not followed. */
  #mock(files: readonly string[]): boolean {
    const { project } = this;
    return files.every((file) => {
      const calls = mockCallsIn(project, file);
      for (const { target, unmocks } of calls ?? []) if (!unmocks) this.#interpreter.mocked.add(keyOf(target));
      return (
        calls !== undefined &&
        !mocksOutOfSight(project.workspace, file) &&
        !textMatches(project.workspace, file, RELOADS)
      );
    });
  }

  #setUp(file: string): void {
    const interpreter = this.#interpreter;
    const { run } = interpreter;
    const module = this.project.layout.moduleOf(file);
    interpreter.load(module);
    if (this.project.run.runner !== "mocha") return;
    const globalSetup = interpreter.exported(run, module, "mochaGlobalSetup");
    if (functionBehind(globalSetup)) this.#invoke(globalSetup);
    const exported = interpreter.exported(run, module, "mochaHooks");
    const hooks = functionBehind(exported) ? run.settle(run.call(exported)) : exported;
    for (const name of HOOKS) {
      const given = fieldOf(run, hooks, name) ?? NONE;
      for (const body of run.contentsOf(given)?.items ?? [given])
        if (functionBehind(body)) this.#root.hooks.push({ name, body, isDoubtful: false });
    }
  }

  /** Runs each suite's first test, for the sake of its hooks, and those that may destroy something themselves. */
  #runSuite(suite: Suite, outer: readonly Suite[]): void {
    const members = suite.members.filter(({ mode }) => mode === "run" || mode === "only");
    if (members.length === 0) return;
    const suites = [...outer, suite];
    this.#runHooks([suite], "beforeAll");
    const first = members.find((member) => "body" in member);
    for (const member of members) {
      if ("members" in member) this.#runSuite(member, suites);
      else if ((member === first || MAY_DESTROY.test(this.#textOf(member.body))) && this.#testsLeft-- > 0) {
        this.#runHooks(suites, "beforeEach");
        if (MAY_DESTROY.test(this.#textOf(member.body))) this.#invoke(member.body, member.row);
        this.#runHooks(suites.toReversed(), "afterEach");
      }
    }
    this.#runHooks([suite], "afterAll");
  }

  #runHooks(suites: readonly Suite[], name: HookName): void {
    for (const { body } of suites.flatMap(({ hooks }) => hooks.filter((hook) => hook.name === name))) {
      // One that cannot be followed may point a client anywhere, and one that throws keeps the tests from running.
      const isFollowed = functionBehind(body) !== undefined || body.kind === "bound";
      if (name.startsWith("before") ? !isFollowed || !this.#invoke(body) : isFollowed && !this.#invoke(body))
        this.#interpreter.process.giveUp();
    }
  }

  #textOf(body: Value): string {
    const source = functionBehind(body);
    return (source && this.project.workspace.read(source.file)?.slice(source.facts.start, source.facts.end)) ?? "";
  }

  /** False if it throws. */
  #invoke(body: Value, row?: Arguments): boolean {
    const { run, process } = this.#interpreter;
    if (process.hasGivenUp) return true;
    const context = run.newInstance(external(CONTEXT));
    run.renewBudget();
    run.frame.at = undefined;
    return (
      resultOf(() =>
        run.settle(run.call(body, { ...(row ?? { positional: [context], open: true }), receiver: context })),
      ) !== undefined
    );
  }
}

function wipesUnder(workspace: Workspace, run: JavaScriptTestRun, file: string): Wipe[] {
  const isFollowed = run.isFullyKnown && !run.automock && PLAIN_ENVIRONMENT.test(run.environment ?? "node");
  return isFollowed ? new Execution(modulesOf(workspace, run), file).wipes() : [];
}

/** `npm test` decides. Without it, the result is empty if any of the commands for developers protects the database. */
export const javascriptWipes = perKey((workspace, file: string): Wipe[] => {
  const all = javascriptRunsCollecting(workspace, file).filter(({ runner }) => RUNNERS.includes(runner));
  const local = all.filter(({ source, scriptName }) => !isAutomation(source) && !/\bci\b/.test(scriptName ?? ""));
  const main = local.filter(({ scriptName }) => scriptName === "test");
  let wipes: Wipe[] = [];
  for (const run of ([main, local].find(({ length }) => length > 0) ?? all).slice(0, MAX_RUNS)) {
    wipes = wipesUnder(workspace, run, file);
    if (wipes.length === 0) break;
  }
  return wipes;
});
