/** Commits, rollbacks and commit hooks inside the transaction that `django.test.TestCase` holds open. */
import { remember } from "../../../model/cache.js";
import type { Finding, Step, Suggestion } from "../../../model/finding.js";
import { contains, type Span } from "../../../model/location.js";
import { argument, type Arguments } from "../../../model/machine.js";
import type { ProjectModule } from "../../../model/modules.js";
import { inherits, isNone, stringOf, type ClassValue, type Value } from "../../../model/values.js";
import { compareVersions } from "../../../project/python/requirements.js";
import type { Workspace } from "../../../project/workspace.js";
import { CONNECTION } from "../../../libraries/python/django/connections.js";
import { COMMIT_CAPTURE, DJANGO_TEST_CASE } from "../../../libraries/python/django/test.js";
import { python } from "../../../evaluator/python/language.js";
import { PythonRun } from "../../../evaluator/python/run.js";
import type { RunOptions } from "../../../evaluator/run.js";
import { TestExecution } from "../../../loading/python/test-execution/execution.js";
import { planTest, RUNNER_METHODS } from "../../../loading/python/test-execution/plan.js";
import { suiteIn, type Suite } from "../../../loading/python/test-execution/suite.js";
import { membersOf, type Test } from "../../../loading/python/test-execution/tests.js";
import { sourcesOf } from "../../../loading/python/test-runs/definitions.js";
import { describeChain } from "../../shared/chain.js";
import { replace } from "../../shared/edits.js";
import { PythonFile } from "../../shared/python/file.js";
import { siblingBase, sourceOf, testsByClass } from "../../shared/python/test-cases.js";
import { usesCommitHook } from "./commit-hook.js";
import { namesWayToCommit, requestMayCommit } from "./commit-reach.js";
import { ScoutingRun } from "./scouting-run.js";

export type CommitMessage = "forbidden" | "neverCalled" | "useBase" | "capture";

interface Occurrence {
  operation: string;
  trace: Step[];
}

const OPERATION = new RegExp(String.raw`^(?:django\.db\.transaction|${CONNECTION})\.(commit|rollback|on_commit)$`);
/** A class that has one of these decides for itself whether its tests run in a transaction. */
const TRANSACTION_HOOKS = [...RUNNER_METHODS, "_enter_atomics", "_databases_support_transactions"];
/** They run, at least in part, before the class's transaction opens or after it closes. */
const OUTER_HOOKS = /^((setUp|tearDown)(Class|Module)|(setup|teardown)_(class|module)|__init__|fixture .*)$/;
const RUNS_CALLBACKS = /run_on_commit|commit_hooks|capture_on_commit|_?on_commit["']/;

/** A run that notes the operations which certainly happen. */
class TransactionRun extends PythonRun {
  readonly occurrences: Occurrence[] = [];
  #captures = 0;
  #unknownWrappers = 0;

  override call(callee: Value, args: Arguments = { positional: [] }): Value {
    const name = callee.kind === "native" ? callee.name : "";
    if (name === `${COMMIT_CAPTURE}.__enter__`) this.#captures++;
    if (name === `${COMMIT_CAPTURE}.__exit__`) this.#captures--;
    // A decorator that cannot be followed may run the callbacks itself.
    if (name === "decorated") this.#unknownWrappers++;
    const operation = OPERATION.exec(name)?.[1];
    if (operation !== undefined && this.#isMistake(operation, name.startsWith(CONNECTION) ? undefined : args))
      this.occurrences.push({ operation, trace: this.trace() });
    return super.call(callee, args);
  }

  override within(context: Value, body: (entered: Value) => void): void {
    const isUnknown = context.kind === "unknown" || context.kind === "union" || this.hasUnknownAncestor(context);
    this.#unknownWrappers += Number(isUnknown);
    try {
      super.within(context, body);
    } finally {
      this.#unknownWrappers -= Number(isUnknown);
    }
  }

  /** From there on nothing happens certainly. */
  override shouldStop(): boolean {
    return this.effects.unreliable || super.shouldStop();
  }

  #isMistake(operation: string, args: Arguments | undefined): boolean {
    const using = args && argument(args, operation === "on_commit" ? 1 : 0, "using");
    // Only the default database is sure to be in a transaction.
    if (using && !isNone(using) && stringOf(using) !== "default") return false;
    if (this.effects.doubt > 0 || this.effects.catcher === "expectation") return false;
    return operation !== "on_commit" || this.#captures + this.#unknownWrappers === 0;
  }
}

function mayCommit(suite: Suite, test: Test): boolean {
  const start = (module: ProjectModule, options: RunOptions) =>
    new ScoutingRun(python, suite.interpreter, module, options);
  const execution = new TestExecution(suite, planTest(suite, test), {}, start);
  execution.execute();
  return execution.run instanceof ScoutingRun && execution.run.mayCommit;
}

function occurrencesIn(suite: Suite, test: Test): Occurrence[] {
  const start = (module: ProjectModule, options: RunOptions) =>
    new TransactionRun(python, suite.interpreter, module, options);
  const execution = new TestExecution(suite, planTest(suite, test), {}, start);
  execution.execute();
  const occurrences = execution.run instanceof TransactionRun ? execution.run.occurrences : [];
  return occurrences.filter(({ trace: [entry] }) => !OUTER_HOOKS.test(entry?.label ?? ""));
}

function captureSuggestion(file: PythonFile, call: Span): Suggestion<CommitMessage>[] {
  const version = file.project.versionOf("django");
  const around = file.statementsAround(call);
  const [method, statement] = [around.findLast(({ kind }) => kind === "function"), around.at(-1)];
  const receiver = method?.kind === "function" ? method.definition.parameters[0]?.name : undefined;
  if (statement?.kind !== "expression" || (receiver !== "self" && receiver !== "cls")) return [];
  const [indent, code] = [file.indentBefore(statement.start), file.textOf(statement)];
  if (indent === undefined || (version && compareVersions(version, [3, 2]) < 0)) return [];
  const step = indent.includes("\t") ? "\t" : "    ";
  // Indenting the lines of a string would change it.
  const body = /"""|'''|\\\r?\n/.test(code) ? code : code.replaceAll("\n", `\n${step}`);
  const text = `with ${receiver}.captureOnCommitCallbacks(execute=True):${file.newline}${indent}${step}${body}`;
  return [{ messageId: "capture", edits: [replace(statement, text)] }];
}

function baseSuggestion(file: PythonFile, type: ClassValue): Suggestion<CommitMessage>[] {
  const needsTestCase = /\b(setUpTestData|captureOnCommitCallbacks)\b/.test(sourceOf(file.workspace, type));
  const sibling = needsTestCase ? undefined : siblingBase(file, type, "committing");
  return sibling ? [{ messageId: "useBase", data: { base: sibling.base }, edits: sibling.edits }] : [];
}

function findingFor(
  file: PythonFile,
  type: ClassValue,
  { operation, trace: whole }: Occurrence,
): Finding<CommitMessage> | undefined {
  // The first step is the runner's call. It stays only if the test is inherited from another file.
  const own = whole.findIndex((step, position) => position > 0 && step.file === file.path);
  const trace = whole.slice(Math.max(own, 0));
  const [first, last] = [trace[0], trace.at(-1)];
  if (!first || !last) return undefined;
  const data = { test: type.name, operation, chain: describeChain(file.workspace, trace) };
  if (operation !== "on_commit") {
    const isExpected = whole.some((step) =>
      /except\b.*TransactionManagementError/.test(file.workspace.read(step.file) ?? ""),
    );
    const suggestions = baseSuggestion(file, type);
    return isExpected ? undefined : { messageId: "forbidden", data, span: first.span, trace, suggestions };
  }
  // The code under test may register callbacks that the test has no interest in.
  const isOwn =
    whole.every((step) => step.file === file.path) &&
    sourcesOf(type).some((it) => it.file === file.path && contains(it.facts, last.span));
  if (!isOwn || RUNS_CALLBACKS.test(sourceOf(file.workspace, type))) return undefined;
  const suggestions = [...captureSuggestion(file, last.span), ...baseSuggestion(file, type)];
  return { messageId: "neverCalled", data, span: last.span, trace, suggestions };
}

export function findCommitsInTestCases(workspace: Workspace, file: string): Finding<CommitMessage>[] {
  const namesAWay = namesWayToCommit(workspace, file) || usesCommitHook(workspace, file);
  const suite = namesAWay || requestMayCommit(workspace) ? suiteIn(workspace, file) : undefined;
  if (!suite) return [];
  const findings = new Map<number, Finding<CommitMessage>>();
  for (const [type, tests] of testsByClass(suite)) {
    if (!inherits(type, DJANGO_TEST_CASE) || suite.machine.hasUnknownAncestor(type)) continue;
    const members = membersOf(suite.machine, type);
    if (TRANSACTION_HOOKS.some((name) => members.has(name))) continue;
    const suspects = namesAWay ? tests : tests.filter((test) => mayCommit(suite, test));
    for (const occurrence of suspects.flatMap((test) => occurrencesIn(suite, test))) {
      const finding = findingFor(new PythonFile(workspace, file), type, occurrence);
      if (finding) remember(findings, finding.span.start, () => finding);
    }
  }
  return [...findings.values()];
}
