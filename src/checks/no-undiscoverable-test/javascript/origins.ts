/** Which names in a file stand for a runner's functions. */
import type { Expression, ExpressionOf, FunctionFacts, Statement } from "../../../model/facts.js";
import { INTRINSIC, WHOLE_MODULE } from "../../../model/javascript/facts.js";
import { spanOf, type Span } from "../../../model/location.js";
import { statementsInScope } from "../../../model/walk.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { JAVASCRIPT_RUNNERS } from "../../../runners/javascript/index.js";
import type { RunnerName } from "../../../runners/javascript/runner.js";

/** Where a file gets `test` from. `inSource` is `import.meta.vitest`. */
export type TestApi = RunnerName | "globals" | "inSource";

export interface DeclaredTest {
  api: TestApi;
  title?: string;
  /** The function's name, with its modifiers. */
  span: Span;
}

/** What an expression stands for: a chain of properties on a runner's functions, or on a module of the project. */
type Origin = { api: TestApi; path: string[] } | { file: string; path: string[] };
type Binding = Expression | FunctionFacts | { specifier: string; imported: string } | undefined;

export interface Scope {
  file: string;
  bindings: Map<string, Binding>;
  parent?: Scope;
}

export const TESTS = /^[fx]?(it|test|specify)$/;
export const SUITES = /^[fx]?(describe|suite|context)$/;
const MODIFIERS =
  /^(only|skip|todo|each|for|concurrent|sequential|serial|shuffle|failing|fails|skipIf|runIf|extend|effect|prop)$/;
/** These make the function that declares. */
const MAKERS = /^(each|for|skipIf|runIf|extend|prop)$/;
const MAX_HOPS = 12;

export function scopeOf(file: string, body: Statement[], parent?: Scope): Scope {
  const bindings = new Map<string, Binding>();
  for (const statement of statementsInScope(body)) {
    if (statement.kind === "function") bindings.set(statement.definition.name, statement.definition);
    else if (statement.kind === "class") bindings.set(statement.definition.name, undefined);
    else if (statement.kind === "for" && statement.target.kind === "name")
      bindings.set(statement.target.name, undefined);
    else if (statement.kind === "require")
      for (const { name, alias = name } of statement.names)
        bindings.set(alias, { specifier: statement.specifier, imported: name });
    else if (statement.kind === "assign")
      for (const target of statement.targets) if (target.kind === "name") bindings.set(target.name, statement.value);
  }
  return { file, bindings, parent };
}

export class Origins {
  readonly #modules = new Map<string, Scope>();

  constructor(protected readonly workspace: Workspace) {}

  moduleScope(file: string): Scope {
    const known = this.#modules.get(file);
    if (known) return known;
    const { body, imports, declarations } = javascriptFacts(this.workspace, file);
    const scope = scopeOf(file, body);
    for (const [name, kind] of declarations)
      if (kind !== "type" && !scope.bindings.has(name)) scope.bindings.set(name, undefined);
    for (const { specifier, bindings } of imports)
      for (const { local, imported } of bindings)
        if (local !== undefined) scope.bindings.set(local, { specifier, imported });
    this.#modules.set(file, scope);
    return scope;
  }

  asTest({ callee, args, isNew }: ExpressionOf<"call">, scope: Scope): DeclaredTest | undefined {
    const origin = isNew ? undefined : this.originOf(callee, scope);
    if (!origin || !("api" in origin)) return undefined;
    const { api, path } = origin;
    // The modules of node:test and AVA are themselves the function, and have the others as properties.
    const names =
      api === "node:test" || api === "ava"
        ? ["test", ...path.filter((name) => !TESTS.test(name) && name !== "default")]
        : path;
    const [name = "", ...modifiers] = names;
    if (!TESTS.test(name) || !modifiers.every((modifier) => MODIFIERS.test(modifier))) return undefined;
    if (callee.kind === "attribute" && MAKERS.test(callee.name)) return undefined;
    const [first, ...rest] = args.map(({ value }) => value);
    const title = first?.kind === "constant" && typeof first.value === "string" ? first.value : undefined;
    const hasBody = [first, ...rest].some((value) => value?.kind === "lambda");
    const isTitled = title !== undefined || first?.kind === "template";
    if (api === "globals" ? !(rest.length > 0 && (hasBody || isTitled)) : !first) return undefined;
    return { api, title, span: spanOf(callee.kind === "call" ? callee.callee : callee) };
  }

  originOf(expression: Expression, scope: Scope, hops = 0): Origin | undefined {
    if (hops > MAX_HOPS) return undefined;
    const next = (part: Expression) => this.originOf(part, scope, hops + 1);
    switch (expression.kind) {
      case "name":
        return this.#named(expression.name, scope, hops);
      case "await":
        return next(expression.value);
      case "conditional":
        return next(expression.consequent) ?? next(expression.alternate);
      case "attribute":
        if (expression.object.kind === "name" && expression.object.name === INTRINSIC.importMeta)
          return expression.name === "vitest" ? { api: "inSource", path: [] } : undefined;
        return this.#member(next(expression.object), expression.name, hops);
      case "call": {
        const { callee, args } = expression;
        const specifier = args[0]?.value;
        if (callee.kind === "name" && ["require", INTRINSIC.dynamicImport].includes(callee.name))
          return specifier?.kind === "constant" ? this.#module(scope.file, String(specifier.value)) : undefined;
        return callee.kind === "attribute" && MAKERS.test(callee.name) ? next(callee) : undefined;
      }
      default:
        return undefined;
    }
  }

  #named(name: string, scope: Scope, hops: number): Origin | undefined {
    const [binding, home] = lookUp(scope, name);
    if (!home) return { api: "globals", path: /^global(This)?$/.test(name) ? [] : [name] };
    if (!binding || "body" in binding) return undefined;
    if (!("specifier" in binding)) return this.originOf(binding, home, hops + 1);
    return this.#member(this.#module(home.file, binding.specifier), binding.imported, hops);
  }

  #module(importer: string, specifier: string): Origin | undefined {
    const runner = JAVASCRIPT_RUNNERS.find(({ modules }) => modules?.test(specifier));
    if (runner) return { api: runner.name, path: [] };
    const target = javascriptLayout(this.workspace).resolve(importer, specifier, "import");
    return target && "module" in target ? { file: target.module.path, path: [] } : undefined;
  }

  /** A module of the project may hand on a runner's function, as one that adds fixtures does. */
  #member(owner: Origin | undefined, name: string, hops: number): Origin | undefined {
    if (!owner || name === WHOLE_MODULE || hops > MAX_HOPS) return owner;
    const plain = { ...owner, path: [...owner.path, name] };
    if ("api" in owner || owner.path.length > 0 || !(TESTS.test(name) || SUITES.test(name))) return plain;
    const entry = javascriptFacts(this.workspace, owner.file).exports.find((each) => each.name === name);
    if (!entry) return plain;
    return "local" in entry
      ? this.#named(entry.local, this.moduleScope(owner.file), hops + 1)
      : this.#member(this.#module(owner.file, entry.specifier), entry.imported, hops + 1);
  }
}

export function lookUp(scope: Scope, name: string): [Binding, Scope?] {
  for (let home: Scope | undefined = scope; home; home = home.parent)
    if (home.bindings.has(name)) return [home.bindings.get(name), home];
  return [undefined];
}
