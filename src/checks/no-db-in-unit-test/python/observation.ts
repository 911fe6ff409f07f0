/** Runs a test to its end, to see what it asks of the database besides having one. */
import type { Expression, FunctionFacts, Statement } from "../../../model/facts.js";
import type { Span } from "../../../model/location.js";
import type { Arguments } from "../../../model/machine.js";
import type { ProjectModule } from "../../../model/modules.js";
import { functionBehind, nameOf, stringOf, type FunctionValue, type Value } from "../../../model/values.js";
import { allStatements, dottedName, expressionsIn, statementsInScope } from "../../../model/walk.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { pythonFilesMatching } from "../../../project/python/text-search.js";
import { perWorkspace } from "../../../project/workspace.js";
import {
  ARGUMENT_NEEDS_COMMITS,
  BREAKS_TRANSACTION,
  MEMBER_NEEDS_COMMITS,
  MODEL_SIGNAL,
  needsCommits,
  SIGN_OF_COMMITS,
} from "../../../libraries/python/django/test-isolation.js";
import { runPostponed } from "../../../evaluator/calls.js";
import { resultOf } from "../../../evaluator/flow.js";
import { python } from "../../../evaluator/python/language.js";
import { PythonRun } from "../../../evaluator/python/run.js";
import type { RunOptions } from "../../../evaluator/run.js";
import { hasTestPath } from "../../../loading/python/names.js";
import { TestExecution, type TestUse } from "../../../loading/python/test-execution/execution.js";
import { planTest, type TestKind } from "../../../loading/python/test-execution/plan.js";
import type { Suite } from "../../../loading/python/test-execution/suite.js";
import type { Test } from "../../../loading/python/test-execution/tests.js";
import { functionsIn, globalsOf } from "../../../loading/python/test-runs/definitions.js";
import { signalReceivers, type Receiver } from "./receivers.js";
import { mayWrite } from "./rows.js";

export interface Observation {
  test: Test;
  uses: TestUse[];
  /** Whether it does something that the transaction of a `TestCase` would defeat. */
  commits: "yes" | "no" | "unknown";
  /** The source of every function of the project that it may run. */
  code: string;
}

/** Any object may have these, so one of them says nothing unless its class is named too. */
const COMMON_METHOD = /^(get|post|put|patch|delete|save|create|update|run|start|close|send|__\w+__)$/;
const EXPECTS_EXCEPTION = /(^|\.)(assertRaises\w*|raises|suppress)$/;

/** Notes what runs, on any path, and what it could not follow. */
class WatchingRun extends PythonRun {
  needsCommits = false;
  /** Some of the project's code ran unseen. */
  isIncomplete = false;
  readonly entered = new Map<FunctionFacts, FunctionValue>();
  /** Functions that a library may call, as it does a task or a callback. */
  readonly handedOver = new Set<Value>();
  /** The members that were read from unknown objects. */
  readonly unknownMembers = new Set<string>();
  #calls = 0;

  override call(callee: Value, args: Arguments = { positional: [] }): Value {
    if (callee.kind === "function") {
      this.entered.set(callee.facts, callee);
      this.#calls++;
    } else if (callee.kind !== "bound") this.#noteForeignCall(callee, args);
    const before = this.#calls;
    const result = super.call(callee, args);
    this.isIncomplete ||= callee.kind === "native" && callee.name === "view" && this.#calls === before;
    return result;
  }

  override attribute(object: Value, name: string): Value {
    if (object.kind === "unknown") this.unknownMembers.add(name);
    if (functionBehind(object)) this.handedOver.add(object);
    const member = super.attribute(object, name);
    // A library's member has been replaced if it is an object, such as a mock.
    this.needsCommits ||= MEMBER_NEEDS_COMMITS.test(name) && member.kind !== "instance" && !functionBehind(member);
    return member;
  }

  override shouldStop(): boolean {
    const isExhausted = super.shouldStop();
    this.isIncomplete ||= isExhausted;
    return isExhausted;
  }

  /** Calls a function as a library might, unless it has run already. */
  follow(value: Value): void {
    const target = functionBehind(value);
    if (!target || this.entered.has(target.facts)) return;
    const positional = value.kind === "bound" ? [value.self] : [];
    this.renewBudget();
    this.maybe(() => resultOf(() => this.settle(this.call(target, { positional, open: true }))));
    runPostponed(this);
  }

  #noteForeignCall(callee: Value, { positional, keywords }: Arguments): void {
    const names = callee.kind === "class" ? callee.mro.map(nameOf) : ["name" in callee ? callee.name : undefined];
    const sql = positional.slice(0, 2).map(stringOf);
    const takesSql = names.some((name) => /\.(call_command|execute)$/.test(name ?? ""));
    this.needsCommits ||=
      names.some((name) => needsCommits(name ?? "")) ||
      (takesSql && sql.some((text) => ARGUMENT_NEEDS_COMMITS.test(text ?? "")));
    for (const value of [callee, ...positional, ...(keywords?.values() ?? [])])
      if (functionBehind(value)) this.handedOver.add(value);
  }
}

/** Whether it goes on after a database error that no `atomic` block of its own has contained. */
function survivesDatabaseError({ body }: FunctionFacts, text: string): boolean {
  const statements = allStatements(body);
  const textOf = ({ start, end }: Span) => text.slice(start, end);
  const expects = (call: Expression) =>
    call.kind === "call" &&
    EXPECTS_EXCEPTION.test(dottedName(call.callee) ?? "") &&
    call.args.slice(0, 1).some((it) => BREAKS_TRANSACTION.test(textOf(it)) || textOf(it) === "Exception");
  const catches = (it: Statement) =>
    it.kind === "try"
      ? it.handlers.some(({ type }) => type && BREAKS_TRANSACTION.test(textOf(type)))
      : expressionsIn([it]).some(expects);
  return statements.some((it) => catches(it) && !/\batomic\b/.test(textOf(it)));
}

/** The methods whose own text shows that they need commits, and whether any code outside the tests does. */
const committingCode = perWorkspace((workspace) => {
  const files = pythonFilesMatching(workspace, SIGN_OF_COMMITS);
  const methods = files.flatMap((file) =>
    statementsInScope(pythonFacts(workspace, file).body)
      .flatMap((it) => (it.kind === "class" ? it.definition : []))
      .flatMap((owner) =>
        functionsIn(owner.body)
          .filter(({ start, end }) => SIGN_OF_COMMITS.test(workspace.read(file)?.slice(start, end) ?? ""))
          .map(({ name }) => ({ name, owner: owner.name })),
      ),
  );
  return { methods, exists: files.some((file) => !hasTestPath(file)) };
});

function mayBeSent({ signals, sender }: Receiver, code: string, writes: boolean): boolean {
  const isSent = (signal: string) => (MODEL_SIGNAL.test(signal) ? writes : signal !== "" && code.includes(signal));
  return signals.some(isSent) && code.toLowerCase().includes(sender);
}

export function observe(suite: Suite, test: Test, kind: TestKind): Observation {
  const { workspace } = suite.interpreter;
  const start = (module: ProjectModule, options: RunOptions) =>
    new WatchingRun(python, suite.interpreter, module, options);
  const execution = new TestExecution(suite, planTest(suite, test, kind), { followsRepeats: true }, start);
  const uses = execution.execute();
  const { run } = execution;
  if (!(run instanceof WatchingRun)) throw new Error("The test did not run where it was watched.");
  const textOf = (file: string) => workspace.read(file) ?? "";

  // A callback may send a signal, and a receiver may hand over a callback.
  let code = "";
  for (let known = -1; known < run.entered.size;) {
    known = run.entered.size;
    code = [...run.entered.values()].map(({ file, facts }) => textOf(file).slice(facts.start, facts.end)).join("\n");
    const writes = run.effects.uses.some(mayWrite);
    for (const { file, name } of signalReceivers(workspace).filter((it) => mayBeSent(it, code, writes))) {
      const receiver = globalsOf(workspace, file).get(name);
      if (receiver) run.handedOver.add(receiver);
      else run.isIncomplete ||= SIGN_OF_COMMITS.test(textOf(file));
    }
    for (const value of run.handedOver) run.follow(value);
  }

  const isNeeded =
    run.needsCommits || [...run.entered.values()].some(({ file, facts }) => survivesDatabaseError(facts, textOf(file)));
  const { methods, exists } = committingCode(workspace);
  const mayBeNeeded =
    (run.isIncomplete && exists) ||
    methods.some(
      ({ name, owner }) => run.unknownMembers.has(name) && (!COMMON_METHOD.test(name) || code.includes(owner)),
    );
  return { test, uses, code, commits: isNeeded && run.effects.mark > 0 ? "yes" : mayBeNeeded ? "unknown" : "no" };
}
