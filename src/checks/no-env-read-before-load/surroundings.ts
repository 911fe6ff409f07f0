/** What the code around a read says about it. */
import type { Expression, Statement } from "../../model/facts.js";
import { contains, type Location, type Span } from "../../model/location.js";
import { allStatements, dottedName, expressionsIn, expressionsOf, partsOf } from "../../model/walk.js";
import { javascriptFacts } from "../../project/javascript/facts.js";
import { pythonFacts } from "../../project/python/facts.js";
import type { Workspace } from "../../project/workspace.js";

/** Stands for a default that is no constant. */
const SOME_VALUE = "…";
const LOGS = /^(print|console\.\w+|_?(log|logger|logging)\.(debug|info|log))$/i;

export function bodyOf(workspace: Workspace, file: string): Statement[] {
  return (file.endsWith(".py") ? pythonFacts(workspace, file) : javascriptFacts(workspace, file)).body;
}

function withParts(expression: Expression): Expression[] {
  return [expression, ...partsOf(expression).flatMap(withParts)];
}

/** The last part of `name` or `object.name`. */
function shortName(expression: Expression | undefined): string | undefined {
  return expression?.kind === "name" || expression?.kind === "attribute" ? expression.name : undefined;
}

export class Surroundings {
  readonly #body: Statement[];
  readonly #statements: Statement[];
  /** The statements, and the expressions, that hold the place. Outermost first. */
  readonly #outerStatements: Statement[];
  readonly #outer: Expression[];
  readonly #span: Span;

  constructor(workspace: Workspace, { file, span }: Location) {
    this.#span = span;
    this.#body = bodyOf(workspace, file);
    this.#statements = allStatements(this.#body);
    this.#outerStatements = this.#statements.filter((statement) => contains(statement, span));
    this.#outer = expressionsIn(this.#outerStatements).filter((expression) => contains(expression, span));
  }

  /** What takes the place of a missing variable. */
  defaultsFor(variable: string): string[] {
    const span = this.#span;
    const given = this.#outer.flatMap((it): Expression[] => {
      if (it.kind === "logical") return it.operator !== "and" && contains(it.left, span) ? [it.right] : [];
      if (it.kind === "conditional") return contains(it.test, span) && it.test.kind !== "binary" ? [it.alternate] : [];
      if (it.kind !== "call" || !contains(span, it)) return [];
      const [name, ...rest] = it.args.map(({ value }) => value);
      return name?.kind === "constant" && name.value === variable ? rest : [];
    });
    // The default of a destructured name is an assignment of its own.
    const destructured = this.#statements.flatMap(
      (it) => (it.kind === "assign" && contains(span, it) && it.value) || [],
    );
    return [...given, ...destructured].map((it) => this.#textOf(it));
  }

  /** The constants that the value is compared with. */
  get comparedWith(): string[] {
    return this.#outer.flatMap((it) =>
      it.kind === "binary" && /^[=!]==?$/.test(it.operator) && it.right.kind === "constant" && it.right.value !== null
        ? String(it.right.value)
        : [],
    );
  }

  get isLogged(): boolean {
    return this.#outer.some((it) => it.kind === "call" && LOGS.test(dottedName(it.callee) ?? ""));
  }

  /** It is a call whose result is dropped. */
  get isStatement(): boolean {
    return this.#outerStatements.at(-1)?.kind === "expression";
  }

  get #assignment(): Statement | undefined {
    return this.#outerStatements.findLast(
      (it) => it.kind === "assign" && it.value !== undefined && contains(it.value, this.#span),
    );
  }

  /** The variable or the attribute that is given the value. */
  get holder(): string | undefined {
    const assignment = this.#assignment;
    return assignment?.kind === "assign" ? shortName(assignment.targets[0]) : undefined;
  }

  /** A top-level variable gets the value as it is, and the file never looks at it. */
  get isUnusedHere(): boolean {
    const assignment = this.#assignment;
    if (assignment?.kind !== "assign" || !this.#body.includes(assignment)) return false;
    const [target] = assignment.targets;
    if (target?.kind !== "name" || this.#outer.some((it) => it.kind === "call" && !contains(this.#span, it)))
      return false;
    return !expressionsIn(this.#statements).some(
      (it) => it.kind === "name" && it.name === target.name && it !== target,
    );
  }

  /** Other code gives the holder the variable again, or falls back on the variable where the holder is empty. */
  isReadAgain(variable: string): boolean {
    const { holder } = this;
    if (holder === undefined) return false;
    const isHolder = (it: Expression) => shortName(it) === holder && !/\benv\./.test(dottedName(it) ?? "");
    const isRead = (it: Expression) =>
      !contains(this.#span, it) &&
      (it.kind === "constant" ? it.value === variable : (dottedName(it)?.endsWith(`env.${variable}`) ?? false));
    const joins = (kept: Expression | undefined, fresh: Expression | undefined) =>
      kept !== undefined && fresh !== undefined && isHolder(kept) && withParts(fresh).some(isRead);
    const others = this.#statements.filter((it) => it !== this.#assignment);
    return (
      others.some((it) => it.kind === "assign" && joins(it.targets[0], it.value)) ||
      expressionsIn(others).some((it) =>
        it.kind === "bind"
          ? joins(it.target, it.value) || joins(it.value, it.target)
          : it.kind === "logical" && it.operator !== "and" && (joins(it.left, it.right) || joins(it.right, it.left)),
      )
    );
  }

  /** The arguments of the call here, the conditions around it, and the assignments that those rest on. */
  get inputs(): Span[] {
    const own = this.#outerStatements.flatMap((it) => (it.kind === "if" || it.kind === "for" ? expressionsOf(it) : []));
    const inputs = new Set([...own, ...this.#outer.filter((it) => contains(this.#span, it))]);
    for (const input of inputs) {
      const names = withParts(input).flatMap((it) => (it.kind === "name" ? it.name : []));
      for (const it of this.#statements)
        if (it.kind === "assign" && it.value && names.includes(shortName(it.targets[0]) ?? "")) inputs.add(it.value);
    }
    return [...inputs];
  }

  #textOf(expression: Expression): string {
    const name = expression.kind === "name" ? expression.name : undefined;
    const definition = this.#body.find(
      (it) => name !== undefined && it.kind === "assign" && shortName(it.targets[0]) === name,
    );
    const value = (definition?.kind === "assign" && definition.value) || expression;
    return value.kind === "constant" ? String(value.value) : SOME_VALUE;
  }
}
