/** Tests that never run although their file is collected, and of which the runner says nothing. */
import type { Expression, ExpressionOf, Statement } from "../../../model/facts.js";
import type { Finding } from "../../../model/finding.js";
import { INTRINSIC } from "../../../model/javascript/facts.js";
import { spanOf } from "../../../model/location.js";
import { dottedName, expressionsOf, partsOf, statementsInScope } from "../../../model/walk.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { plansAround } from "../../../loading/javascript/test-runs/plans.js";
import { reachOf } from "../../../loading/javascript/test-runs/reach.js";
import { Origins, scopeOf, SUITES, TESTS, type Scope } from "./origins.js";

export type IdleCause = "insideTest" | "bodyOutside" | "tableOnly";

/** Where code runs: as the file loads, at its top or in a suite, or later, in the test or hook of that name. */
type Phase = "top" | "suite" | { within: string; declarer: RegExp };

const MAY_MISPLACE = /\.(each|for|skipIf|runIf)\(|["'`]\s*\)\s*,\s*(async\b|function\b|\(\w*\)\s*=>)/;
const HOOKS = /^((before|after)(Each)?|suite(Setup|Teardown))$/;
/** The methods that call their callback on the test's own behalf. */
const CALLS_BACK = /^(forEach|map|then)$/;

/** Mocha sets up one style of names. In the other style, such a name is a helper of the project's. */
const declarerBeside = (name: string) => (/^(test|suite)/.test(name) ? /^test$/ : /^(it|specify)$/);

class Search {
  readonly found: Finding<IdleCause>[] = [];
  readonly #origins: Origins;

  constructor(
    workspace: Workspace,
    file: string,
    private readonly runner: string,
    private readonly isMocha: boolean,
  ) {
    this.#origins = new Origins(workspace);
    this.#block(javascriptFacts(workspace, file).body, this.#origins.moduleScope(file), "top");
  }

  #block(body: Statement[], scope: Scope, phase: Phase): void {
    for (const statement of statementsInScope(body)) {
      if (statement.kind === "expression" && typeof phase === "string") this.#misplacedBody(statement.value, scope);
      const pending = expressionsOf(statement).reverse();
      for (let expression = pending.pop(); expression; expression = pending.pop()) {
        if (expression.kind === "call") this.#call(expression, scope, phase);
        if (expression.kind !== "lambda") pending.push(...partsOf(expression).toReversed());
      }
    }
  }

  /** The chain of names of a runner's function, such as `it`, `only`. Empty for any other, and for one that is skipped. */
  #namesOf(callee: Expression, scope: Scope): string[] {
    const origin = this.#origins.originOf(callee, scope);
    const names = origin && "api" in origin ? origin.path : [];
    return names.some((name) => /^(x\w+|skip|todo)$/.test(name)) ? [] : names;
  }

  #call(call: ExpressionOf<"call">, scope: Scope, phase: Phase): void {
    const [name = ""] = this.#namesOf(call.callee, scope);
    const test = TESTS.test(name) ? this.#origins.asTest(call, scope) : undefined;
    if (test && typeof phase === "object") {
      if (phase.declarer.test(name)) this.#report("insideTest", call, { outer: phase.within });
    } else if (test) {
      this.#enter(call, scope, { within: test.title ?? name, declarer: declarerBeside(name) });
    } else if (SUITES.test(name)) {
      // Mocha does run a suite that is declared late.
      this.#enter(call, scope, "suite");
    } else if (HOOKS.test(name)) {
      // What a hook at the top declares is still in time.
      if (phase === "suite") this.#enter(call, scope, { within: name, declarer: declarerBeside(name) });
    } else if (call.callee.kind === "attribute" && CALLS_BACK.test(call.callee.name)) {
      this.#enter(call, scope, phase);
    }
  }

  #enter({ args }: ExpressionOf<"call">, scope: Scope, phase: Phase): void {
    for (const { value } of args) {
      if (value.kind !== "lambda" || (typeof phase === "object" && !this.isMocha)) continue;
      const inner = scopeOf(scope.file, value.definition.body, scope);
      for (const { name } of value.definition.parameters) inner.bindings.set(name, undefined);
      this.#block(value.definition.body, inner, phase);
    }
  }

  #misplacedBody(call: Expression, scope: Scope): void {
    if (call.kind !== "call") return;
    const [first, second] = call.args.map(({ value }) => value);
    if (dottedName(call.callee) === INTRINSIC.last) {
      // Jest refuses a test without a body, where the others take it for one that is yet to be written.
      const isBare = first?.kind === "call" && first.args.length === 1 && second?.kind === "lambda";
      if (isBare && this.runner !== "Jest" && TESTS.test(this.#namesOf(first.callee, scope).at(-1) ?? ""))
        this.#report("bodyOutside", first);
      return;
    }
    const [name = "", ...modifiers] = this.#namesOf(call.callee, scope);
    const makesFunction = call.callee.kind === "attribute" && /^(each|for|skipIf|runIf)$/.test(modifiers.at(-1) ?? "");
    const hasBody = call.args.slice(1).some(({ value }) => value.kind === "lambda");
    if (makesFunction && hasBody && /^(Jest|Vitest)$/.test(this.runner) && (TESTS.test(name) || SUITES.test(name)))
      this.#report("tableOnly", call, { maker: [name, ...modifiers].join(".") });
  }

  #report(messageId: IdleCause, { callee, args }: ExpressionOf<"call">, more: Record<string, string> = {}): void {
    const title = args.flatMap(({ value }) =>
      value.kind === "constant" && typeof value.value === "string" ? value.value : [],
    );
    const name = (title[0] ?? dottedName(callee) ?? "test").replace(/\s+/g, " ");
    this.found.push({ messageId, data: { name, runner: this.runner, ...more }, span: spanOf(callee) });
  }
}

export function findIdleTests(workspace: Workspace, file: string): Finding<IdleCause>[] {
  const text = workspace.read(file) ?? "";
  if (!/\b(it|test|specify)\s*[.(]/.test(text)) return [];
  const runners = plansAround(workspace, file).flatMap((plan) =>
    reachOf(workspace, plan, file) === "collected" ? plan.runner : [],
  );
  // Any other runner fails on a test inside a test, or runs it.
  const isMocha = runners.every(({ name }) => name === "mocha");
  if (!runners[0] || !(isMocha || MAY_MISPLACE.test(text)) || !javascriptLayout(workspace).isOwn(file)) return [];
  if (javascriptFacts(workspace, file).syntaxError) return [];
  return new Search(workspace, file, runners[0].title, isMocha).found;
}
