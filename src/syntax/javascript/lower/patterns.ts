/** Destructuring, as plain assignments. */
import type { ts } from "ts-morph";
import type { Expression, ImportedName, Statement } from "../../../model/facts.js";
import { INTRINSIC, WHOLE_MODULE } from "../../../model/javascript/facts.js";
import type { Span } from "../../../model/location.js";
import { assignment, branching, callOf, isStrictly, literal, opaque } from "./build.js";
import type { Lowering } from "./context.js";
import { lowerKey, propertyOf, requiredBy } from "./keys.js";

function withDefault(cx: Lowering, target: Expression, fallback: ts.Expression | undefined): Statement[] {
  if (!fallback) return [];
  const span = cx.span(fallback);
  const isMissing = isStrictly(target, literal(null, target), target);
  return [branching(isMissing, [assignment(target, cx.expression(fallback), span)], [], span)];
}

/** Binds a name or a pattern. `span` is that of the statement which does so. */
export function lowerBinding(
  cx: Lowering,
  binding: ts.BindingName,
  value: Expression,
  span: Span,
  fallback?: ts.Expression,
): Statement[] {
  const { ts: syntax } = cx;
  const isName = syntax.isIdentifier(binding);
  const target = isName ? cx.written(binding.text, cx.span(binding)) : cx.temporary(cx.span(binding));
  const isBound = value.kind === "name" && target.kind === "name" && value.name === target.name;
  const statements = [...(isBound ? [] : [assignment(target, value, span)]), ...withDefault(cx, target, fallback)];
  if (isName) return statements;

  if (syntax.isObjectBindingPattern(binding)) {
    for (const element of binding.elements) {
      const at = cx.span(element);
      const key = element.propertyName ?? element.name;
      const part =
        element.dotDotDotToken || syntax.isObjectBindingPattern(key) || syntax.isArrayBindingPattern(key)
          ? callOf(INTRINSIC.object, [literal(null, at), target], at)
          : propertyOf(target, lowerKey(cx, key), at);
      statements.push(...lowerBinding(cx, element.name, part, span, element.initializer));
    }
    return statements;
  }
  const parts = binding.elements.map((element) => ({ element, part: cx.temporary(cx.span(element)) }));
  const items = parts.map(({ element, part }): Expression =>
    syntax.isBindingElement(element) && element.dotDotDotToken
      ? { kind: "spread", value: part, ...cx.span(element) }
      : part,
  );
  statements.push(assignment({ kind: "sequence", type: "list", items, ...cx.span(binding) }, target, span));
  for (const { element, part } of parts) {
    if (syntax.isBindingElement(element))
      statements.push(...lowerBinding(cx, element.name, part, span, element.initializer));
  }
  return statements;
}

/** What `const … = require("x")` binds, if it is simple enough to be followed without loading `x`. */
function requiredNames(cx: Lowering, binding: ts.BindingName, whole: string): ImportedName[] | undefined {
  const { ts: syntax } = cx;
  if (syntax.isIdentifier(binding)) return [{ name: whole, alias: cx.resolve(binding.text), ...cx.span(binding) }];
  if (whole !== WHOLE_MODULE || !syntax.isObjectBindingPattern(binding)) return undefined;
  const names = binding.elements.map((element) => {
    const key = element.propertyName ?? element.name;
    const isPlain =
      syntax.isIdentifier(key) && syntax.isIdentifier(element.name) && !element.initializer && !element.dotDotDotToken;
    return isPlain ? { name: key.text, alias: cx.resolve(element.name.text), ...cx.span(element) } : undefined;
  });
  return names.every((name) => name !== undefined) ? names : undefined;
}

export function lowerVariables(cx: Lowering, list: ts.VariableDeclarationList, span: Span): Statement[] {
  return list.declarations.flatMap(({ name, initializer }): Statement[] => {
    if (!initializer) return lowerBinding(cx, name, literal(null, span), span);
    const picked = cx.ts.isPropertyAccessExpression(initializer) ? initializer : undefined;
    const required = requiredBy(cx, picked?.expression ?? initializer);
    const names = required && requiredNames(cx, name, picked?.name.text ?? WHOLE_MODULE);
    if (!required || !names) return lowerBinding(cx, name, cx.expression(initializer), span);
    cx.noteSpecifier(required, "require");
    return [{ kind: "require", specifier: required.text, specifierSpan: cx.span(required), names, ...span }];
  });
}

function bind(target: Expression, value: Expression, span: Span): Expression {
  return { kind: "bind", target, value, ...span };
}

/** `target = value`, where the target is an expression that may spell a pattern. */
export function lowerAssignment(cx: Lowering, target: ts.Expression, value: Expression, span: Span): Expression {
  const { ts: syntax } = cx;
  if (syntax.isIdentifier(target)) return bind(cx.written(target.text, cx.span(target)), value, span);
  if (syntax.isBinaryExpression(target)) return lowerAssignment(cx, target.left, value, span);
  if (!syntax.isObjectLiteralExpression(target) && !syntax.isArrayLiteralExpression(target)) {
    return bind(cx.expression(target), value, span);
  }
  const whole = cx.temporary(span);
  const parts = syntax.isArrayLiteralExpression(target)
    ? target.elements.map((element, position) =>
        syntax.isSpreadElement(element)
          ? lowerAssignment(cx, element.expression, opaque([], span), span)
          : lowerAssignment(cx, element, propertyOf(whole, literal(position, span), span), span),
      )
    : target.properties.map((property) => {
        if (syntax.isSpreadAssignment(property)) return lowerAssignment(cx, property.expression, whole, span);
        const part = propertyOf(whole, lowerKey(cx, property.name), span);
        if (syntax.isPropertyAssignment(property)) return lowerAssignment(cx, property.initializer, part, span);
        return syntax.isShorthandPropertyAssignment(property) ? lowerAssignment(cx, property.name, part, span) : part;
      });
  return callOf(INTRINSIC.last, [bind(whole, value, span), ...parts, whole], span);
}
