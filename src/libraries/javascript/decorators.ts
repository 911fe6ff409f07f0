/** A module's decorators, as its facts hold them. */
import type { Expression, ExpressionOf } from "../../model/facts.js";
import { INTRINSIC, type JavaScriptFacts } from "../../model/javascript/facts.js";
import { dottedName, expressionsOf } from "../../model/walk.js";

export interface Decorator {
  /** As its package exports it. */
  name: string;
  /** The specifier that it is imported from. */
  from: string | undefined;
  args: Expression[];
  /** The class that it is on, or in. */
  owner: string;
  /** The position of the constructor's parameter, if it is on one. */
  parameter?: number;
}

const constantOf = (expression: Expression | undefined) =>
  expression?.kind === "constant" ? expression.value : undefined;

function topLevelCalls({ body }: JavaScriptFacts): ExpressionOf<"call">[] {
  return body.flatMap((each) => (each.kind === "expression" && each.value.kind === "call" ? each.value : []));
}

/** The name under which a package exports what a module calls `local`, and that package. */
export function importedAs({ imports }: JavaScriptFacts, local: string): Pick<Decorator, "name" | "from"> {
  for (const { specifier, bindings } of imports) {
    const binding = bindings.find((each) => each.local === local);
    if (binding) return { name: binding.imported, from: specifier };
  }
  return { name: local, from: undefined };
}

/** Those that are given arguments, as in `@Module({})`. */
export function decoratorsIn(facts: JavaScriptFacts): Decorator[] {
  return topLevelCalls(facts).flatMap(({ callee, args, end }) => {
    // Only a decorator is a call without parentheses of its own.
    if (callee.kind !== "call" || callee.end !== end || !args[0]) return [];
    const position = constantOf(args[1]?.value) === "constructor" ? constantOf(args[2]?.value) : undefined;
    return {
      ...importedAs(facts, dottedName(callee.callee) ?? ""),
      args: callee.args.map(({ value }) => value),
      owner: (dottedName(args[0].value) ?? "").replace(/\.prototype$/, ""),
      parameter: typeof position === "number" ? position : undefined,
    };
  });
}

/** The types of the parameters of each decorated class's constructor. */
export function constructorTypes(facts: JavaScriptFacts): Map<string, (Expression | undefined)[]> {
  return new Map(
    topLevelCalls(facts).flatMap(({ callee, args: [type, key, ...thunks] }) => {
      if (dottedName(callee) !== INTRINSIC.metadata || !type || constantOf(key?.value) !== "constructor") return [];
      const types = thunks.map(({ value }) =>
        value.kind === "lambda" ? value.definition.body.flatMap(expressionsOf)[0] : undefined,
      );
      return [[dottedName(type.value) ?? "", types] as const];
    }),
  );
}

/** A property that an object literal spells out. */
export function propertyIn(object: Expression | undefined, name: string): Expression | undefined {
  if (object?.kind !== "call" || dottedName(object.callee) !== INTRINSIC.object) return undefined;
  const position = object.args.findLastIndex(({ value }, at) => at % 2 === 0 && constantOf(value) === name);
  return position < 0 ? undefined : object.args[position + 1]?.value;
}

export function textIn(object: Expression | undefined, name: string): string | undefined {
  const value = constantOf(propertyIn(object, name));
  return typeof value === "string" ? value : undefined;
}
