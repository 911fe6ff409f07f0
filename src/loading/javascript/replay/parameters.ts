/** What a function is sure to do with a parameter. */
import type { Expression, FunctionFacts, Statement } from "../../../model/facts.js";
import type { Usage } from "../../../model/javascript/events.js";
import { allStatements, expressionsIn, expressionsOf, partsOf } from "../../../model/walk.js";
import { usageOf } from "../../../evaluator/javascript/usages.js";

const STRAIGHT = new Set<Statement["kind"]>(["expression", "assign", "return", "class", "function"]);

const isOptional = (it: Expression): boolean =>
  it.kind === "call"
    ? it.isOptional === true || isOptional(it.callee)
    : (it.kind === "attribute" || it.kind === "index") && (it.isOptional === true || isOptional(it.object));

/** The body that a class expression is lowered to runs at once. */
function bodyRunBy(expression: Expression): Statement[] | undefined {
  if (expression.kind !== "call" || expression.args.length > 0 || expression.callee.kind !== "lambda") return undefined;
  const { body, parameters, isAsync, isGenerator } = expression.callee.definition;
  return isAsync || isGenerator || parameters.length > 0 ? undefined : body;
}

function sureUseIn(expression: Expression, name: string, body: Statement[]): Usage | undefined {
  if (expression.kind === "name") return expression.name === name ? usageOf(expression, body, () => false) : undefined;
  if (expression.kind === "lambda" || expression.kind === "opaque" || isOptional(expression)) return undefined;
  const inner = bodyRunBy(expression);
  if (inner) return firstUseIn(inner, name);
  const parts = partsOf(expression);
  const sure = expression.kind === "logical" || expression.kind === "conditional" ? parts.slice(0, 1) : parts;
  return sure.map((part) => sureUseIn(part, name, body)).find(Boolean);
}

function firstUseIn(body: Statement[], name: string): Usage | undefined {
  for (const statement of body) {
    if (!STRAIGHT.has(statement.kind)) return undefined;
    const usage = expressionsOf(statement)
      .map((each) => sureUseIn(each, name, body))
      .find(Boolean);
    if (usage || statement.kind === "return") return usage;
  }
  return undefined;
}

/** Undefined if a branch or a default comes first, or if the function may change the parameter. */
export function firstUseOf(
  { parameters, body, isAsync, isGenerator }: FunctionFacts,
  position: number,
): Usage | undefined {
  const parameter = parameters[position];
  if (!parameter || parameter.default || parameter.role !== "positional" || isAsync || isGenerator) return undefined;
  const isIt = (target: Expression) => target.kind === "name" && target.name === parameter.name;
  const statements = allStatements(body);
  const isChanged =
    statements.some((it) => (it.kind === "assign" ? it.targets.some(isIt) : it.kind === "update" && isIt(it.target))) ||
    expressionsIn(statements).some((it) => it.kind === "bind" && isIt(it.target));
  return isChanged ? undefined : firstUseIn(body, parameter.name);
}
