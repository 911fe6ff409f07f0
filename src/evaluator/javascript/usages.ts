/** What a body does with the value of each name and each call in it, as far as its syntax shows. */
import type { Expression, ExpressionOf, Statement } from "../../model/facts.js";
import { exportVariable, type Demand, type Usage } from "../../model/javascript/events.js";
import { INTRINSIC } from "../../model/javascript/facts.js";
import { dottedName, expressionsOf, partsOf, statementsInScope } from "../../model/walk.js";

const NO_MEMBERS = [] as const;
const demanding = (demand: Demand): Usage => ({ members: NO_MEMBERS, demand });
const KEPT = demanding("keep");
const DISCARDED = demanding("discard");
const TESTED = demanding("test");

const FIRST_ARGUMENTS = new Map<string | undefined, Demand>([
  [INTRINSIC.typeOf, "test"],
  ["Boolean", "test"],
  ["Object.keys", "keys"],
  ["Object.values", "keys"],
  ["Object.entries", "keys"],
]);

function isExportsObject(expression: Expression): boolean {
  const name = dottedName(expression);
  return name === "exports" || name === "module.exports";
}

function keyOf(expression: Expression | undefined): unknown {
  return expression?.kind === "constant" ? expression.value : undefined;
}

class Usages {
  /** Without those that are merely kept. */
  readonly found = new Map<Expression, Usage>();
  /** The constructor parameters of the current class that have a decorator, by position. */
  readonly #decoratedParameters = new Set<unknown>();

  constructor(
    body: Statement[],
    private readonly isEnum: (name: string) => boolean,
  ) {
    for (const statement of statementsInScope(body)) this.#visitStatement(statement);
  }

  #visitStatement(statement: Statement): void {
    if (statement.kind === "assign" && statement.value) {
      for (const target of statement.targets) this.#visitAssignment(target, statement.value);
    } else if (statement.kind === "class") {
      this.#decoratedParameters.clear();
      for (const { value } of statement.definition.bases) this.#visit(value, demanding("extend"));
    } else if (statement.kind === "if" || statement.kind === "while") {
      this.#visit(statement.test, TESTED);
    } else if (statement.kind === "expression") {
      this.#visit(statement.value, DISCARDED);
    } else if (statement.kind === "for") {
      this.#visit(statement.iterable, demanding("iterate"));
    } else {
      for (const expression of expressionsOf(statement)) this.#visit(expression, KEPT);
    }
  }

  #visitAssignment(target: Expression, value: Expression): void {
    if (target.kind === "name" && this.isEnum(target.name)) {
      this.#visitAll(value, demanding("enumMember"));
    } else if (target.kind === "name") {
      this.#visit(value, { ...KEPT, into: target.name });
    } else if (target.kind !== "attribute") {
      this.#visit(target, KEPT);
      this.#visit(value, target.kind === "sequence" ? demanding("iterate") : KEPT);
    } else {
      this.#visit(target.object, { ...demanding("write"), property: target.name });
      if (isExportsObject(target.object)) this.#visit(value, { ...KEPT, into: exportVariable(target.name) });
      else if (isExportsObject(target)) this.#visitExports(value);
      else this.#visit(value, KEPT);
    }
  }

  #visitExports(value: Expression): void {
    if (value.kind !== "call" || dottedName(value.callee) !== INTRINSIC.object) {
      this.#visit(value, KEPT);
      return;
    }
    value.args.forEach((argument, position) => {
      const key = position % 2 === 1 ? keyOf(value.args[position - 1]?.value) : undefined;
      this.#visit(argument.value, typeof key === "string" ? { ...KEPT, into: exportVariable(key) } : KEPT);
    });
  }

  #visitAll(root: Expression, usage: Usage): void {
    const parts = [root];
    for (const part of parts) {
      if (part.kind === "name") this.found.set(part, usage);
      else for (const inner of partsOf(part)) parts.push(inner);
    }
  }

  #visit(expression: Expression, usage: Usage): void {
    switch (expression.kind) {
      case "name":
        if (usage !== KEPT) this.found.set(expression, usage);
        return;
      case "attribute": {
        const { name, start, end, object, isOptional } = expression;
        this.#visit(object, isOptional ? TESTED : { ...usage, members: [{ name, start, end }, ...usage.members] });
        return;
      }
      case "index":
        this.#visit(expression.object, expression.isOptional ? TESTED : demanding("index"));
        this.#visit(expression.index, KEPT);
        return;
      case "call":
        if (usage !== KEPT) this.found.set(expression, usage);
        this.#visitCall(expression);
        return;
      case "bind":
        this.#visitAssignment(expression.target, expression.value);
        return;
      case "lambda":
        return;
      default:
        partsOf(expression).forEach((part, position) => {
          this.#visit(part, usageOfPart(expression, position, usage));
        });
    }
  }

  #visitCall({ callee, args, isNew, isOptional, end }: ExpressionOf<"call">): void {
    const name = dottedName(callee);
    if (name === "Object.assign" && args[0] && isExportsObject(args[0].value)) {
      for (const { value } of args.slice(1)) this.#visitExports(value);
      return;
    }
    const isForConstructor = keyOf(args[1]?.value) === "constructor";
    if (name === INTRINSIC.metadata) {
      args.slice(2).forEach(({ value }, position) => {
        const isInjected = isForConstructor && !this.#decoratedParameters.has(position);
        this.#visitType(value, demanding(isInjected ? "injection" : "metadata"));
      });
      return;
    }
    // A call without parentheses is a decorator or a `for … in`, and both put up with `undefined`.
    const isImplicit = !isNew && callee.end === end;
    if (isImplicit && isForConstructor) this.#decoratedParameters.add(keyOf(args[2]?.value));
    this.#visit(callee, isOptional ? TESTED : isImplicit ? KEPT : demanding(isNew ? "construct" : "call"));
    args.forEach(({ value, spread }, position) => {
      const demand = spread ? "iterate" : position === 0 ? FIRST_ARGUMENTS.get(name) : undefined;
      this.#visit(value, !demand ? KEPT : demand === "keys" && isImplicit ? TESTED : demanding(demand));
    });
  }

  /** A type is read by a function of its own, whose usages are therefore known from here. */
  #visitType(thunk: Expression, usage: Usage): void {
    if (thunk.kind !== "lambda") return;
    const { body } = thunk.definition;
    for (const type of body.flatMap(expressionsOf)) this.#visit(type, usage);
    known.set(body, this.found);
  }
}

function usageOfPart(whole: Expression, position: number, usage: Usage): Usage {
  switch (whole.kind) {
    case "spread":
      return demanding("iterate");
    case "unary":
      return whole.operator === "not" ? TESTED : KEPT;
    case "logical":
    case "conditional":
      return position === 0 || usage === TESTED ? TESTED : KEPT;
    case "binary":
      if (position === 1 && (whole.operator === "instanceof" || whole.operator === "in"))
        return demanding(whole.operator);
      return /^[!=]==?$/.test(whole.operator) ? TESTED : KEPT;
    default:
      return KEPT;
  }
}

const known = new WeakMap<Statement[], Map<Expression, Usage>>();

/** `body` is that of the function or the module which holds the expression itself. */
export function usageOf(expression: Expression, body: Statement[], isEnum: (name: string) => boolean): Usage {
  let usages = known.get(body);
  if (!usages) known.set(body, (usages = new Usages(body, isEnum).found));
  return usages.get(expression) ?? KEPT;
}
