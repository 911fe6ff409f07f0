/** Runs a file's tests as a runner does: in order, in one world, so that a spy left in place stays for the next. */
import type { DatabaseUse } from "../../../model/effects.js";
import type { Arguments } from "../../../model/machine.js";
import { external, functionBehind, type Value } from "../../../model/values.js";
import { CONTEXT } from "../../../libraries/javascript/testing/frameworks.js";
import { restoreAll } from "../../../libraries/javascript/testing/mock-functions.js";
import { MOCK_TRACKER } from "../../../libraries/javascript/testing/mocks.js";
import type { HookName } from "../../../libraries/javascript/testing/runner.js";
import { runPostponed } from "../../../evaluator/calls.js";
import { guarded } from "../../../evaluator/exceptions.js";
import { NEXT, RAISE } from "../../../evaluator/flow.js";
import type { Writes } from "../../../evaluator/store.js";
import { withFixtures } from "./fixtures.js";
import { MEANS_A_DATABASE, pathMeansDatabase } from "./intent.js";
import type { Callback, Hook, Suite, Test } from "./suite.js";
import type { TestInterpreter } from "./test-interpreter.js";
import type { TestRun } from "./test-run.js";

/**
 * A test with these words may be about a path that ends early. In it, any call that cannot be followed may throw, and
 * so may any undecided guard. Other tests are taken to get past both.
 */
const EXPECTS_FAILURE =
  /reject|throw|error|fail|invalid|missing|malformed|refus|den(y|ie)|forbid|unauth|\bcatch\b|\b[45]\d\d\b|not\W*(toHaveBeen|toBe)Called/i;
const DENIES_FAILURE = /\berrors?\)\.toBe(Undefined|Null|Falsy)\(\)/g;

function hasFocus(member: Suite | Test): boolean {
  return member.mode === "only" || ("members" in member && member.members.some(hasFocus));
}

function hooksOf(suites: readonly Suite[], name: HookName): Hook[] {
  return suites.flatMap(({ hooks }) => hooks.filter((hook) => hook.name === name));
}

/** The members that certainly run. One that is skipped without a database is meant to have one. */
function membersToRun({ members }: Suite, heedsTitles: boolean): (Suite | Test)[] {
  return (members.some(hasFocus) ? members.filter(hasFocus) : members).filter(
    (member) =>
      (member.mode === "run" || member.mode === "only") &&
      (!("members" in member) ||
        (!(heedsTitles && MEANS_A_DATABASE.test(member.title ?? "")) && membersToRun(member, heedsTitles).length > 0)),
  );
}

export class TestExecution {
  readonly run: TestRun;
  #end: number | undefined;
  #hasEnded = false;

  constructor(
    private readonly interpreter: TestInterpreter,
    private readonly file: string,
    bindings: readonly Writes[],
  ) {
    const module = interpreter.layout.moduleOf(file);
    this.run = interpreter.startRun(module);
    for (const writes of bindings) this.run.store.adopt(writes);
    this.run.store.adopt(interpreter.load(module).foreignWrites);
    for (const earlier of [...(interpreter.base?.ownRuns ?? []), ...interpreter.ownRuns]) {
      for (const [name, stubs] of earlier.hiddenBy) this.run.hide(name, stubs);
      if (earlier.effects.unreliable) this.run.doubtTheRest();
    }
    this.run.hasPatched = interpreter.ownRuns.some(({ hasPatched }) => hasPatched);
  }

  /** Stops at the first test that is declared at or after `end`, if that is given. */
  execute(end?: number): DatabaseUse[] {
    this.#end = end;
    this.#runSuite(this.interpreter.suite, []);
    return this.run.effects.uses;
  }

  #runSuite(suite: Suite, outer: readonly Suite[]): void {
    // A title only repeats what such a path says, which is weighed elsewhere.
    const members = membersToRun(suite, !pathMeansDatabase(this.file));
    const context = this.#newContext();
    if (members.length === 0 || !this.#runHooks(hooksOf([suite], "beforeAll"), context)) return;
    for (const member of members) {
      const at = "site" in member && member.site?.file === this.file ? member.site.at?.start : undefined;
      this.#hasEnded ||= this.#end !== undefined && !("members" in member) && (at ?? Infinity) >= this.#end;
      if (this.run.effects.unreliable || this.#hasEnded) return;
      if ("members" in member) this.#runSuite(member, [...outer, suite]);
      else this.#runTest(member, [...outer, suite]);
    }
    if (!this.#hasEnded) this.#runHooks(hooksOf([suite], "afterAll"), context);
  }

  #runTest(test: Test, suites: readonly Suite[]): void {
    const { title = "", body, row, fixtures } = test;
    const context = this.#newContext();
    if (this.#runHooks(hooksOf(suites, "beforeEach"), context)) {
      const source = functionBehind(body);
      const text = source && this.interpreter.workspace.read(source.file)?.slice(source.facts.start, source.facts.end);
      const words = `${suites.at(-1)?.title ?? ""} ${title} ${text ?? ""}`.replace(DENIES_FAILURE, "");
      const expectsFailure = EXPECTS_FAILURE.test(words);
      const invoke = (): void => void this.#invoke(test, context, row, expectsFailure);
      if (!expectsFailure) this.run.assertions.expectFrom(words);
      if (fixtures) this.#withFixtures(body, fixtures, context, invoke);
      else invoke();
    }
    this.run.assertions.endTest();
    this.#runHooks(hooksOf(suites.toReversed(), "afterEach"), context);
    restoreAll(this.run, this.run.attribute(context, "mock"));
  }

  #withFixtures(body: Value, fixtures: ReadonlyMap<string, Value>, context: Value, action: () => void): void {
    const { run } = this;
    run.renewBudget();
    run.frame.at = undefined;
    guarded(run, "none", () => (withFixtures(run, body, fixtures, context, action), NEXT));
  }

  /** False if one of them throws. */
  #runHooks(hooks: readonly Hook[], context: Value): boolean {
    return hooks.every((hook) => {
      const { body, isDoubtful } = hook;
      // A hook that cannot be followed may replace anything.
      if (!functionBehind(body) && body.kind !== "external" && body.kind !== "bound") this.run.doubtTheRest();
      if (!isDoubtful) return this.#invoke(hook, context);
      this.run.maybe(() => this.#invoke(hook, context));
      return true;
    });
  }

  #invoke({ body, site }: Callback, context: Value, row?: Arguments, expectsFailure = false): boolean {
    const { run } = this;
    const source = functionBehind(body);
    const last = source?.file === this.file ? source.facts.body.at(-1) : undefined;
    run.renewBudget();
    const { flow } = guarded(run, expectsFailure ? "expectation" : "none", () => {
      run.frame.at = !last && site?.file === this.file ? site.at : undefined;
      const result = run.call(body, { ...(row ?? { positional: [context], open: true }), receiver: context });
      // The runner awaits what is returned, which may be a lazy query.
      if (last?.kind === "return" && last.value) run.at(last.value);
      run.settle(result);
      runPostponed(run);
      return NEXT;
    });
    return flow !== RAISE;
  }

  #newContext(): Value {
    return this.run.newInstance(external(CONTEXT), { mock: this.run.newInstance(external(MOCK_TRACKER)) });
  }
}
