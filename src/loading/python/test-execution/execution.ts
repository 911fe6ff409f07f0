/** Runs one test as its runner would: fixtures, set-up, the test itself and tear-down. */
import type { DatabaseUse } from "../../../model/effects.js";
import type { Expression, FunctionFacts } from "../../../model/facts.js";
import { contains } from "../../../model/location.js";
import { isA, type Arguments } from "../../../model/machine.js";
import type { ProjectModule } from "../../../model/modules.js";
import { constant, external, functionBehind, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { native } from "../../../model/wrappers.js";
import { DJANGO_TEST_CASE, settingsOverridesOf } from "../../../libraries/python/django/test.js";
import { SETTINGS } from "../../../libraries/python/django/utilities.js";
import { beginTest, learnProject } from "../../../libraries/python/fresh-state.js";
import { DATABASE_FIXTURES, pluginFixtureValue } from "../../../libraries/python/pytest/fixtures.js";
import { enterForGood } from "../../../libraries/python/standard-library/modules.js";
import { cleanupsOf } from "../../../libraries/python/standard-library/unittest.js";
import { expectSuccessIfAsserted } from "../../../libraries/python/web/outcomes.js";
import { runPostponed } from "../../../evaluator/calls.js";
import { flowOf, NEXT } from "../../../evaluator/flow.js";
import { namedPlace } from "../../../evaluator/frame.js";
import type { PythonRun } from "../../../evaluator/python/run.js";
import type { RunOptions } from "../../../evaluator/run.js";
import { FirstImports } from "./first-imports.js";
import { findFixture, requestedParameters, type FixtureDefinition } from "./fixtures.js";
import { plansForCases, type FixtureRequest, type Plan } from "./plan.js";
import type { Suite } from "./suite.js";

/** How long what was running lasts, which decides where a cure must go. */
export type Phase = "test" | "eachTest" | "shared";

export interface TestUse extends DatabaseUse {
  phase: Phase;
}

interface Stage {
  phase: Phase;
  /** Where the log stood when it began. */
  mark: number;
  /** The function that the runner calls, unless the place to report is the request for it. */
  entry?: FunctionFacts;
}

const UNITTEST_HOOKS = { setUp: ["setUp", "asyncSetUp"], tearDown: ["asyncTearDown", "tearDown"] };
const PYTEST_HOOKS = { setUp: ["setup_method", "setup_function"], tearDown: ["teardown_method", "teardown_function"] };

export class TestExecution {
  readonly run: PythonRun;
  readonly #runsAnyway = new Set<FunctionFacts>();
  readonly #stages: Stage[] = [];
  readonly #fixtureValues = new Map<FixtureDefinition | string, Value>();
  readonly #self: Value | undefined;

  /** `startRun` may make a run that watches. */
  constructor(
    private readonly suite: Suite,
    private readonly plan: Plan,
    options: RunOptions = {},
    startRun = (module: ProjectModule, given: RunOptions): PythonRun => suite.interpreter.startRun(module, given),
  ) {
    const { interpreter, module } = suite;
    this.run = startRun(module, { ...options, trustedFile: module.file, runsAnyway: this.#runsAnyway });
    for (const earlier of suite.loadedFor(plan.test).toReversed())
      this.run.store.adopt(interpreter.load(earlier).foreignWrites);
    beginTest(this.run);
    const owner = plan.test.classes.at(-1);
    this.#self = owner && this.run.newInstance(owner);
  }

  /** Lets the project's settings and signals, and the response that the test asserts, decide what runs. */
  knowingProject(): this {
    const { file, facts } = this.plan.test.definition;
    learnProject(this.run);
    expectSuccessIfAsserted(this.run, this.suite.interpreter.workspace.read(file)?.slice(facts.start, facts.end) ?? "");
    return this;
  }

  followingFirstImports(): this {
    const imports = new FirstImports(this.run, this.suite, this.plan.test);
    this.run.onModule = (module) => {
      imports.load(module);
    };
    return this;
  }

  /** Each use's trace starts at the place in the test's file that leads to it. */
  execute(): TestUse[] {
    const { run, plan } = this;
    flowOf(() => {
      for (const type of plan.test.classes.flatMap(({ mro }) => mro.toReversed())) {
        for (const override of settingsOverridesOf(run, type)) enterForGood(run, override);
      }
      if (plan.urlconf) run.setAttribute(SETTINGS, "ROOT_URLCONF", plan.urlconf);
      this.#hooks("shared", ["setUpModule", "setup_module", "setUpClass", "setup_class"]);
      // No other base calls it.
      if (isA(run, this.#self, DJANGO_TEST_CASE)) this.#hooks("shared", ["setUpTestData"]);
      if (this.#self && plan.kind !== "pytest") this.#hooks("eachTest", ["__init__"], [constant(plan.test.name)]);
      this.#withFixtures(plan.requests, undefined, new Map(), (values) => {
        this.#runTest(values);
      });
      this.#hooks("shared", ["tearDownClass", "teardown_class", "tearDownModule", "teardown_module"]);
      return NEXT;
    });
    return run.effects.uses.map((use, position) => this.#place(use, position));
  }

  #runTest(values: ReadonlyMap<string, Value>): void {
    const { run, plan } = this;
    const { name, value } = plan.test;
    const hooks = plan.kind === "pytest" ? PYTEST_HOOKS : UNITTEST_HOOKS;
    const keywords = new Map(
      plan.requests.flatMap((request) =>
        request.parameter ? [[request.name, values.get(request.name) ?? UNKNOWN] as const] : [],
      ),
    );
    this.#hooks("eachTest", hooks.setUp);
    flowOf(() => {
      const result = this.#invoke("test", this.#self ? run.attribute(this.#self, name) : value, {
        positional: [],
        keywords,
      });
      run.settle(result);
      return NEXT;
    });
    this.#hooks("eachTest", hooks.tearDown);
    for (const cleanup of this.#self ? cleanupsOf(run, this.#self) : [])
      this.#invoke("eachTest", cleanup, { positional: [] });
  }

  /** Calls the hooks that exist, whether on the test's class or in its module. */
  #hooks(phase: Phase, names: readonly string[], positional: Value[] = []): void {
    const { run } = this;
    const owner = this.plan.test.classes.at(-1);
    for (const name of names) {
      const isModules = /module$/i.test(name) || (!owner && name.endsWith("_function"));
      const receiver = name.endsWith("_class") ? owner : this.#self;
      const hook = isModules
        ? this.suite.interpreter.global(this.suite.module, name)
        : receiver && run.attribute(receiver, name);
      if (!hook || !functionBehind(hook)) continue;
      // pytest passes the class to a `setup_class` that is no class method.
      run.settle(
        this.#invoke(phase, hook, {
          positional: owner && hook.kind === "function" && !isModules ? [owner] : positional,
        }),
      );
    }
  }

  #invoke(phase: Phase, callee: Value, args: Arguments, request?: Expression): Value {
    const { run } = this;
    const entry = functionBehind(callee)?.facts;
    if (entry) this.#runsAnyway.add(entry);
    this.#begin(phase, request, request ? undefined : entry);
    const result = run.call(callee, args);
    runPostponed(run);
    return result;
  }

  #begin(phase: Phase, request: Expression | undefined, entry?: FunctionFacts): void {
    const { definition, classes, name } = this.plan.test;
    const owner = classes.at(-1)?.source?.facts;
    const isOwn = definition.file === this.suite.module.file && phase === "test";
    const nameSpan = owner && !isOwn ? owner.nameSpan : definition.facts.nameSpan;
    this.run.at(request ?? namedPlace(entry?.name ?? name, nameSpan));
    this.#stages.push({ phase, mark: this.run.effects.mark, entry });
  }

  /** Sets up each fixture in turn. What follows a generator's yield runs after `body`. */
  #withFixtures(
    requests: readonly FixtureRequest[],
    outer: { requester: FixtureDefinition; place: Expression } | undefined,
    values: Map<string, Value>,
    body: (values: Map<string, Value>) => void,
  ): void {
    const [request, ...rest] = requests;
    if (!request) {
      body(values);
      return;
    }
    const { name, parameter } = request;
    const { definition: test, classes } = this.plan.test;
    const isOwn = test.file === this.suite.module.file;
    const fallback = isOwn ? test.facts.nameSpan : (classes.at(-1)?.source?.facts.nameSpan ?? test.facts.nameSpan);
    const place = outer?.place ?? namedPlace(`fixture ${name}`, (isOwn ? parameter : undefined) ?? fallback);
    this.#withFixture(name, outer?.requester, place, (value) => {
      this.#withFixtures(rest, outer, values.set(name, value), body);
    });
  }

  #withFixture(
    name: string,
    requester: FixtureDefinition | undefined,
    place: Expression,
    body: (value: Value) => void,
  ): void {
    const { run, plan } = this;
    const definition = plan.parametrised.has(name) ? undefined : findFixture(plan.fixtures, name, requester);
    const given = plan.parametrised.has(name) ? plan.values?.get(name) : undefined;
    const param = name === "request" && requester?.params ? plan.values?.get(requester.name) : undefined;
    if (given ?? param) {
      body(given ?? this.#requestObject(param));
      return;
    }
    const known = this.#fixtureValues.get(definition ?? name);
    if (!definition || known) {
      const value = known ?? (name === "request" ? this.#requestObject() : pluginFixtureValue(run, name));
      this.#fixtureValues.set(definition ?? name, value);
      body(value);
      return;
    }
    this.#fixtureValues.set(definition, UNKNOWN);
    const requests = requestedParameters(definition.value, definition.member !== undefined);
    this.#withFixtures(requests, { requester: definition, place }, new Map(), (keywords) => {
      const phase = definition.isShared ? "shared" : "test";
      const callee = definition.member && this.#self ? run.attribute(this.#self, definition.member) : definition.value;
      const result = run.settle(this.#invoke(phase, callee, { positional: [], keywords }, place));
      const proceed = (value: Value): void => {
        this.#fixtureValues.set(definition, value);
        body(value);
        this.#begin(phase, place);
      };
      if (result.kind === "deferred" && functionBehind(callee)?.facts.isGenerator) run.within(result, proceed);
      else proceed(result);
    });
  }

  /** Through `request`, code can ask for any fixture or add any mark while the test runs. */
  #requestObject(param: Value = UNKNOWN): Value {
    const { run, plan } = this;
    const doubts = native("request", () => (run.doubtTheRest(), UNKNOWN));
    const getfixturevalue = native("getfixturevalue", ({ first }) => {
      const name = stringOf(first) ?? "db";
      const definition = findFixture(plan.fixtures, name);
      const known = this.#fixtureValues.get(definition ?? name);
      if (!known && (definition ?? DATABASE_FIXTURES.has(name))) run.doubtTheRest();
      return known ?? UNKNOWN;
    });
    const node = run.newInstance(external("pytest.Item"), { add_marker: doubts });
    return run.newInstance(external("pytest.FixtureRequest"), { getfixturevalue, applymarker: doubts, node, param });
  }

  #place(use: DatabaseUse, position: number): TestUse {
    const { phase, entry } = this.#stages.findLast(({ mark }) => mark <= position) ?? { phase: "test" };
    const { file } = this.suite.module;
    const own = use.trace.map((step, at) => (at > 0 && step.file === file ? step : undefined));
    const inEntry = own.findIndex((step) => step && entry && contains(entry, step.span));
    const start = inEntry >= 0 || !entry ? inEntry : own.findIndex(Boolean);
    return { ...use, phase, trace: use.trace.slice(Math.max(start, 0)) };
  }
}

/** The uses that are sure to happen, in the test as a whole or else in the first of its cases that has any. */
export function certainUsesOf(
  suite: Suite,
  plan: Plan,
  start: (plan: Plan) => TestExecution,
  counts: (use: TestUse) => boolean,
): TestUse[] {
  const usesIn = (execution: TestExecution) => execution.knowingProject().execute().filter(counts);
  const certain = (uses: TestUse[]) => uses.filter(({ conditional }) => !conditional);
  // To know what has loaded before a test takes every module that it leads to, so only a suspect pays for that.
  const confirmed = (each: Plan, uses: TestUse[]) =>
    certain(uses).length > 0 ? certain(usesIn(start(each).followingFirstImports())) : [];
  const possible = usesIn(start(plan));
  if (possible.length === 0 || certain(possible).length > 0) return confirmed(plan, possible);
  for (const each of plansForCases(suite, plan)) {
    const uses = confirmed(each, usesIn(start(each)));
    if (uses.length > 0) return uses;
  }
  return [];
}
