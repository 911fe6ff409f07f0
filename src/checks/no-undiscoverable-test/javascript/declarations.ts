/** Whether loading a file declares a test, read from its facts. */
import type { Expression, ExpressionOf, FunctionFacts, Statement } from "../../../model/facts.js";
import { spanOf } from "../../../model/location.js";
import { allStatements, expressionsIn, expressionsOf, partsOf, statementsInScope } from "../../../model/walk.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import type { Workspace } from "../../../project/workspace.js";
import { lookUp, Origins, scopeOf, SUITES, type DeclaredTest, type Scope, type TestApi } from "./origins.js";

/** Also bounds how deep the search goes. */
const MAX_FUNCTIONS = 500;

class Reader extends Origins {
  readonly #entered = new Set<FunctionFacts>();

  /** The first test that running the statements declares. */
  search(body: Statement[], scope: Scope, inSuite: boolean): DeclaredTest | undefined {
    for (const statement of statementsInScope(body)) {
      // A callback whose result is kept, as in `export const suite = shared(() => …)`, is for someone else to run.
      const entersCallbacks = inSuite || statement.kind !== "assign";
      const pending = expressionsOf(statement).reverse();
      for (let expression = pending.pop(); expression; expression = pending.pop()) {
        const found = expression.kind === "call" && this.#call(expression, scope, inSuite, entersCallbacks);
        if (found) return found;
        if (expression.kind !== "lambda") for (const part of partsOf(expression).toReversed()) pending.push(part);
      }
    }
    return undefined;
  }

  #call(
    call: ExpressionOf<"call">,
    scope: Scope,
    inSuite: boolean,
    entersCallbacks: boolean,
  ): DeclaredTest | undefined {
    const test = this.asTest(call, scope);
    if (test) return test;
    const origin = this.originOf(call.callee, scope);
    if (origin && "file" in origin && inSuite) {
      const api = this.#sharedSuiteIn(origin.file);
      if (api) return { api, span: spanOf(call.callee) };
    }
    const isSuite = origin !== undefined && "api" in origin && origin.path.some((name) => SUITES.test(name));
    const isHook = origin !== undefined && "api" in origin && /^(before|after)/.test(origin.path.at(-1) ?? "");
    const isObject = call.callee.kind === "name" && call.callee.name.startsWith("%");
    const callbacks = (isSuite || entersCallbacks) && !isHook && !isObject ? call.args.map(({ value }) => value) : [];
    const callee =
      call.callee.kind === "attribute" && /^(call|apply)$/.test(call.callee.name) ? call.callee.object : call.callee;
    for (const candidate of [callee, ...callbacks]) {
      const found = this.#enter(candidate, scope, inSuite || isSuite);
      if (found) return found;
    }
    return undefined;
  }

  #enter(expression: Expression, scope: Scope, inSuite: boolean): DeclaredTest | undefined {
    const [binding, home = scope] = expression.kind === "name" ? lookUp(scope, expression.name) : [expression];
    const definition =
      binding && "body" in binding ? binding : binding && "definition" in binding && binding.definition;
    if (!definition || this.#entered.has(definition) || this.#entered.size > MAX_FUNCTIONS) return undefined;
    this.#entered.add(definition);
    const inner = scopeOf(home.file, definition.body, home);
    for (const { name } of definition.parameters) inner.bindings.set(name, undefined);
    return this.search(definition.body, inner, inSuite);
  }

  /** The API with which some function of a module declares tests. */
  #sharedSuiteIn(file: string): TestApi | undefined {
    const scope = this.moduleScope(file);
    for (const expression of expressionsIn(allStatements(javascriptFacts(this.workspace, file).body))) {
      const test = expression.kind === "call" && this.asTest(expression, scope);
      if (test) return test.api;
    }
    return undefined;
  }
}

/** Functions that nothing in the file calls are left alone: they are for other files. */
export function firstTestOf(workspace: Workspace, file: string): DeclaredTest | undefined {
  const { body, syntaxError } = javascriptFacts(workspace, file);
  const reader = new Reader(workspace);
  return syntaxError ? undefined : reader.search(body, reader.moduleScope(file), false);
}
