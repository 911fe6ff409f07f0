/** What a call throws if a cycle has spoilt one of its arguments. */
import type { ClassFacts, Expression, ExpressionOf, FunctionFacts } from "../../../model/facts.js";
import type { Usage } from "../../../model/javascript/events.js";
import { INTRINSIC, WHOLE_MODULE } from "../../../model/javascript/facts.js";
import type { Location } from "../../../model/location.js";
import { allStatements, dottedName, expressionsIn } from "../../../model/walk.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { npmPackages } from "../../../project/javascript/packages.js";
import type { Workspace } from "../../../project/workspace.js";
import { ARGUMENT_CHECKS, type ArgumentPlace } from "../../../libraries/javascript/argument-checks.js";
import { linkerOf } from "../../../evaluator/javascript/linking.js";
import { firstUseOf } from "./parameters.js";

const UNKNOWN_CALLEE = "?";
const MAX_STEPS = 12;

interface Passing extends ArgumentPlace {
  call: ExpressionOf<"call">;
  /** The parameters around the call, which hide the module's names. */
  hidden: ReadonlySet<string>;
}

const isObjectLiteral = (it: ExpressionOf<"call">): boolean => dottedName(it.callee) === INTRINSIC.object;

function readsIn(argument: Expression): [read: Expression, within?: ArgumentPlace["within"]][] {
  if (argument.kind === "sequence") return argument.items.map((item) => [item, "item"]);
  if (argument.kind !== "call" || !isObjectLiteral(argument)) return [[argument]];
  const parts = argument.args.map(({ value }) => value);
  // A spread may replace any property.
  if (parts.some((key, at) => at % 2 === 0 && (key.kind !== "constant" || key.value === null))) return [];
  return parts.filter((_, at) => at % 2 === 1).map((value) => [value, "value"]);
}

const isRead = (it: Expression): boolean =>
  it.kind === "name" || it.kind === "attribute" || (it.kind === "call" && dottedName(it.callee) === "require");

/** By the offset at which the argument ends. */
function passingsIn(workspace: Workspace, file: string): Map<number, Passing> {
  const statements = allStatements(javascriptFacts(workspace, file).body);
  const expressions = expressionsIn(statements);
  const functions = [...statements, ...expressions].flatMap((it) =>
    it.kind === "function" || it.kind === "lambda" ? it.definition : [],
  );
  const passings = new Map<number, Passing>();
  for (const call of expressions) {
    if (call.kind !== "call" || call.isOptional || isObjectLiteral(call)) continue;
    // Without parentheses of its own, it is a decorator.
    if (call.callee.end === call.end || call.args.some(({ spread }) => spread)) continue;
    call.args.forEach(({ value }, position) => {
      for (const [read, within] of readsIn(value).filter(([it]) => isRead(it))) {
        passings.set(read.end, {
          call,
          position,
          count: call.args.length,
          within,
          get hidden() {
            const around = functions.filter(({ start, end }) => start <= call.start && call.end <= end);
            return new Set(around.flatMap(({ parameters }) => parameters.map(({ name }) => name)));
          },
        });
      }
    });
  }
  return passings;
}

/** A function of the project, or a spelling such as `express.Router().get`. */
type Callee = FunctionFacts | string;

const spelled = (callee: Callee) => (typeof callee === "string" ? callee : UNKNOWN_CALLEE);

function constructorOf({ body }: ClassFacts): Callee {
  const member = body.find(
    (it) => it.kind === "assign" && it.targets.some((target) => dottedName(target) === "constructor"),
  );
  return member?.kind === "assign" && member.value?.kind === "lambda" ? member.value.definition : UNKNOWN_CALLEE;
}

class Callees {
  #steps = 0;

  constructor(private readonly workspace: Workspace) {}

  of(file: string, expression: Expression, hidden?: ReadonlySet<string>): Callee {
    switch (expression.kind) {
      case "name":
        return hidden?.has(expression.name) ? UNKNOWN_CALLEE : this.#named(file, expression.name);
      case "lambda":
        return expression.definition;
      case "attribute":
        return `${spelled(this.of(file, expression.object, hidden))}.${expression.name}`.replace(/\.default$/, "");
      case "call": {
        const specifier = dottedName(expression.callee) === "require" ? expression.args[0]?.value : undefined;
        if (specifier?.kind === "constant") return this.#imported(file, String(specifier.value), WHOLE_MODULE);
        return `${spelled(this.of(file, expression.callee, hidden))}()`;
      }
      default:
        return UNKNOWN_CALLEE;
    }
  }

  #imported(file: string, specifier: string, name: string): Callee {
    const linker = linkerOf(this.workspace);
    const target = linker.targetOf(javascriptLayout(this.workspace).moduleOf(file), specifier);
    if (!target)
      return specifier.replace(/^node:/, "") + (name === WHOLE_MODULE || name === "default" ? "" : `.${name}`);
    const found = linker.declarationOf(target, name);
    return found ? this.#named(found.module.path, found.local) : UNKNOWN_CALLEE;
  }

  #named(file: string, name: string): Callee {
    if (this.#steps++ > MAX_STEPS) return UNKNOWN_CALLEE;
    const { body, imports, declarations } = javascriptFacts(this.workspace, file);
    for (const { specifier, bindings } of imports) {
      const binding = bindings.find(({ local }) => local === name);
      if (binding) return this.#imported(file, specifier, binding.imported);
    }
    const sources = allStatements(body).flatMap((statement): (() => Callee)[] => {
      const follow = (source: () => Callee) => [body.includes(statement) ? source : () => UNKNOWN_CALLEE];
      if (statement.kind === "function" && statement.definition.name === name)
        return follow(() => statement.definition);
      if (statement.kind === "class" && statement.definition.name === name)
        return follow(() => constructorOf(statement.definition));
      if (statement.kind === "require") {
        const taken = statement.names.find((it) => (it.alias ?? it.name) === name);
        return taken ? follow(() => this.#imported(file, statement.specifier, taken.name)) : [];
      }
      if (statement.kind !== "assign" || !statement.targets.some((it) => dottedName(it) === name)) return [];
      const { value } = statement;
      return value ? follow(() => this.of(file, value)) : [];
    });
    if (sources.length === 1 && sources[0]) return sources[0]();
    const isGlobal = sources.length === 0 && !declarations.some(([declared]) => declared === name);
    return isGlobal && name === "Object" ? name : UNKNOWN_CALLEE;
  }
}

/**
 * For a read that is a call's argument: what a library throws, or the first thing that the project's own function is
 * sure to do with it. `isEmpty` says that it is an empty object, and not `undefined`.
 */
export function fateOfArgument(
  workspace: Workspace,
  { file, span }: Location,
  isEmpty: boolean,
): string | Usage | undefined {
  const passing = workspace.getFor(passingsIn, file).get(span.end);
  if (!passing) return undefined;
  const { call, hidden, within, position } = passing;
  const callee = new Callees(workspace).of(file, call.callee, hidden);
  if (typeof callee !== "string") return within ? undefined : firstUseOf(callee, position);
  const isDeclared = (name: string) =>
    npmPackages(workspace)
      .around(file)
      .some(({ dependencies }) => dependencies.has(name));
  const check = ARGUMENT_CHECKS.find(
    (it) => it.callee.test(callee) && it.checks(passing) && (it.dependency === undefined || isDeclared(it.dependency)),
  );
  if (!check || (isEmpty && !check.refusesEmpty)) return undefined;
  const name = dottedName(call.callee)?.replace(/#\d+/, "") ?? /[\w-]+(?=(\(\))*$)/.exec(callee)?.[0] ?? callee;
  return `${name}() requires ${check.requires}, and gets ${isEmpty ? "an empty object" : "undefined"}`;
}
