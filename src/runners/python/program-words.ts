/**
 * The argument lists that an expression in a launcher program may hold.
 * Such programs branch on their own options, so each assignment in a branch counts as one possibility.
 */
import type { Expression, ExpressionOf, FunctionFacts, Statement } from "../../model/facts.js";
import { contains, type Span } from "../../model/location.js";
import { allStatements, dottedName, expressionsIn, statementsInScope } from "../../model/walk.js";
import { UNKNOWN } from "../../project/commands/command.js";

/** One possibility. `MORE` stands for any number of unknown words, and `UNKNOWN` for an unknown part of one. */
export type Words = readonly string[];

export const MORE = `${UNKNOWN}…`;
const ANYTHING: Words[] = [[MORE]];
const MAX_POSSIBILITIES = 48;
const MAX_STEPS = 2000;

export type CallFacts = ExpressionOf<"call">;

/** The last part of a callee's name. */
export function calleeName({ callee }: CallFacts): string | undefined {
  return callee.kind === "name" || callee.kind === "attribute" ? callee.name : undefined;
}

export function argumentOf(call: CallFacts, position: number | undefined, keyword?: string): Expression | undefined {
  const positional = call.args.filter(({ name, spread }) => name === undefined && spread !== "entries");
  const named = keyword === undefined ? undefined : call.args.find(({ name }) => name === keyword);
  return (named ?? (position === undefined ? undefined : positional[position]))?.value;
}

function distinct(possibilities: Words[]): Words[] {
  const unique = [...new Map(possibilities.map((words) => [JSON.stringify(words), words])).values()];
  return unique.length > MAX_POSSIBILITIES ? ANYTHING : unique;
}

function concatenate(...parts: Words[][]): Words[] {
  return parts.reduce(
    (heads, tails) => distinct(heads.flatMap((head) => tails.map((tail) => [...head, ...tail]))),
    [[]],
  );
}

export class ProgramWords {
  readonly calls: CallFacts[];
  readonly #functions: FunctionFacts[];
  readonly #active = new Set<Span>();
  #steps = 0;

  constructor(
    private readonly body: Statement[],
    /** What follows the program's name on the command line. */
    private readonly args: Words,
    /** The existing paths that an expression builds, as the program would write them. */
    private readonly pathsIn: (expression: Expression) => string[],
    /** Parameters whose values the caller knows. */
    private readonly given: ReadonlyMap<Span, Words> = new Map(),
  ) {
    const statements = allStatements(body);
    this.calls = expressionsIn(statements).filter((expression) => expression.kind === "call");
    this.#functions = statements.flatMap((statement) => (statement.kind === "function" ? statement.definition : []));
  }

  /** A string counts as a list of one, and `None` as an empty list. */
  of(expression: Expression): Words[] {
    if (this.#active.size === 0) this.#steps = 0;
    if (this.#steps++ > MAX_STEPS) return ANYTHING;
    if (this.#active.has(expression)) return ANYTHING;
    this.#active.add(expression);
    const possibilities = distinct(this.#evaluate(expression));
    this.#active.delete(expression);
    if (possibilities.some((words) => words[0] !== MORE)) return possibilities;
    const [path, another] = this.pathsIn(expression);
    return path === undefined || another !== undefined || expression.kind === "name" ? ANYTHING : [[path]];
  }

  /** A call's positional arguments, as one list. */
  ofArguments(call: CallFacts): Words[] {
    return concatenate(
      ...call.args.filter(({ name, spread }) => !name && spread !== "entries").map(({ value }) => this.of(value)),
    );
  }

  #item(expression: Expression): Words[] {
    if (expression.kind === "spread") return this.of(expression.value);
    return this.of(expression).map((words) => (words.includes(MORE) ? [UNKNOWN] : words));
  }

  #text(parts: Expression[]): Words[] {
    return concatenate(...parts.map((part) => this.#item(part))).map((words) => [words.join("")]);
  }

  #evaluate(expression: Expression): Words[] {
    switch (expression.kind) {
      case "constant":
        return [expression.value === null ? [] : [String(expression.value)]];
      case "template":
        return this.#text(expression.parts);
      case "sequence":
        return concatenate(...expression.items.map((item) => this.#item(item)));
      case "binary":
        if (expression.operator !== "+") return ANYTHING;
        return expression.left.kind === "constant" || expression.right.kind === "constant"
          ? this.#text([expression.left, expression.right])
          : concatenate(this.of(expression.left), this.of(expression.right));
      case "logical":
        if (expression.operator === "and") return ANYTHING;
        return this.of(expression.left).flatMap((words) => (words.length > 0 ? [words] : this.of(expression.right)));
      case "conditional":
        return [...this.of(expression.consequent), ...this.of(expression.alternate)];
      case "mapping":
        return expression.entries.flatMap(({ value }) => this.of(value));
      case "index":
        return this.#index(expression);
      case "attribute":
        return this.#attribute(expression);
      case "name":
        return this.#variable(expression);
      case "call":
        return /^(list|tuple)$/.test(dottedName(expression.callee) ?? "") ? this.ofArguments(expression) : ANYTHING;
      default:
        return ANYTHING;
    }
  }

  #index({ object, index }: ExpressionOf<"index">): Words[] {
    const bound = (part?: Expression) => part && (part.kind === "constant" ? Number(part.value) : NaN);
    if (index.kind === "slice") {
      const [lower, upper] = [bound(index.lower), bound(index.upper)];
      if (Number.isNaN(lower) || Number.isNaN(upper) || index.step) return ANYTHING;
      return this.of(object).map((words) => (words.includes(MORE) ? [MORE] : words.slice(lower, upper)));
    }
    const position = bound(index) ?? NaN;
    // Any other key picks from a dict, whose possibilities are its values.
    if (Number.isNaN(position)) return dottedName(object) === "os.environ" ? ANYTHING : this.of(object);
    return this.of(object).map((words) => (words.includes(MORE) ? [MORE] : words.slice(position, position + 1)));
  }

  #attribute(expression: ExpressionOf<"attribute">): Words[] {
    if (dottedName(expression) === "sys.argv") return [["program", ...this.args]];
    if (dottedName(expression) === "sys.executable") return [["python"]];
    if (expression.name === "posargs") return [this.args];
    const declared = this.calls.find((call) => {
      const first = argumentOf(call, 0);
      return calleeName(call) === "add_argument" && first?.kind === "constant" && first.value === expression.name;
    });
    if (!declared) return ANYTHING;
    const positional = this.args.filter((word) => !word.startsWith("-"));
    const fallback = argumentOf(declared, undefined, "default");
    return positional.length === 0 && fallback ? this.of(fallback) : [positional];
  }

  #variable(use: ExpressionOf<"name">): Words[] {
    const scopes = [...this.#functions.filter((definition) => contains(definition, use)).reverse(), undefined];
    for (const scope of scopes) {
      // An outer scope has run to its end by the time that an inner one reads from it.
      const found = this.#variableIn(scope, use.name, scope === scopes[0] ? use.start : Infinity);
      if (found) return found;
    }
    return ANYTHING;
  }

  #variableIn(scope: FunctionFacts | undefined, name: string, before: number): Words[] | undefined {
    const block = scope?.body ?? this.body;
    const statements = statementsInScope(block).filter((it) => (it.kind === "for" ? it.iterable : it).end <= before);
    const isTarget = (target: Expression) => dottedName(target) === name;
    let found = scope && this.#parameter(scope, name);

    for (const statement of statements) {
      const added = this.#addedBy(statement, name);
      if (added) {
        const isCertain = block.includes(statement);
        // A flag that is only sometimes added chooses no tests, and would double the possibilities.
        if (!isCertain && added.every((words) => words.length === 1 && /^-[\w-]+$/.test(words.join("")))) continue;
        found = distinct([...(isCertain ? [] : (found ?? [])), ...concatenate(found ?? ANYTHING, added)]);
      } else if (statement.kind === "assign" && statement.value) {
        const unpacks = statement.targets.some((it) => it.kind === "sequence" && it.items.some(isTarget));
        const kept = block.includes(statement) ? [] : (found ?? []);
        if (statement.targets.some(isTarget)) found = [...kept, ...this.of(statement.value)];
        else if (unpacks) found = [...kept, ...this.#leftOver()];
      } else if (statement.kind === "for" && isTarget(statement.target)) {
        found = this.of(statement.iterable).flatMap((words) => words.map((word) => [word]));
      }
    }
    const hasFallback = statements.some(
      (it) =>
        it.kind === "if" &&
        it.test.kind === "unary" &&
        isTarget(it.test.operand) &&
        it.consequent.some((inner) => inner.kind === "assign" && inner.targets.some(isTarget)),
    );
    return hasFallback ? found?.filter((words) => words.length > 0) : found;
  }

  /** The second half of `options, rest = parser.parse_known_args()`. */
  #leftOver(): Words[] {
    return this.calls.some((call) => /^parse_(known_)?args$/.test(calleeName(call) ?? "")) ? [this.args] : ANYTHING;
  }

  #addedBy(statement: Statement, name: string): Words[] | undefined {
    if (statement.kind === "update")
      return dottedName(statement.target) === name ? this.of(statement.value) : undefined;
    if (statement.kind !== "expression" || statement.value.kind !== "call") return undefined;
    const callee = dottedName(statement.value.callee);
    const added = statement.value.args.at(-1)?.value;
    if (!added) return undefined;
    if (callee === `${name}.extend`) return this.of(added);
    return callee === `${name}.append` || callee === `${name}.insert` ? this.#item(added) : undefined;
  }

  #parameter(scope: FunctionFacts, name: string): Words[] | undefined {
    const position = scope.parameters.findIndex((parameter) => parameter.name === name);
    const parameter = scope.parameters[position];
    if (!parameter) return undefined;
    const given = this.given.get(parameter);
    if (given) return [given];
    const callers = this.calls.filter((call) => dottedName(call.callee) === scope.name);
    if (callers.length === 0) return ANYTHING;
    return callers.flatMap((call) => {
      if (parameter.role === "rest" && position === 0) return this.ofArguments(call);
      const value = argumentOf(call, position, name) ?? parameter.default;
      return value && !call.args.some(({ spread }) => spread) ? this.of(value) : ANYTHING;
    });
  }
}
