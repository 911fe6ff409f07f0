/** Destructuring, as plain assignments. */
import type * as ES from "oxc-parser";
import type { Expression, ImportedName, Statement } from "../../../model/facts.js";
import { INTRINSIC, WHOLE_MODULE } from "../../../model/javascript/facts.js";
import { spanOf, type Span } from "../../../model/location.js";
import { assignment, branching, callOf, isStrictly, literal, opaque, sequence, spread } from "./build.js";
import type { Lowering } from "./context.js";
import { lowerKey, nameOf, propertyOf, requiredBy, unchained } from "./keys.js";
import { bindingSpan } from "./places.js";

/** Binds a name or a pattern, by adding to `out`. `span` is that of the statement which does so. */
export function lowerBinding(
  cx: Lowering,
  pattern: ES.ParamPattern,
  value: Expression,
  span: Span,
  out: Statement[],
): void {
  const binding = boundBy(pattern);
  const at = bindingSpan(cx.text, binding);
  const target = binding.type === "Identifier" ? cx.written(binding.name, at) : cx.temporary(at);
  const isBound = value.kind === "name" && target.kind === "name" && value.name === target.name;
  if (!isBound) out.push(assignment(target, value, span));
  const whole = pattern.type === "TSParameterProperty" ? pattern.parameter : pattern;
  if (whole.type === "AssignmentPattern") {
    const isMissing = isStrictly(target, literal(null, target), target);
    out.push(branching(isMissing, [assignment(target, cx.expression(whole.right), whole.right)], [], whole.right));
  }

  if (binding.type === "ObjectPattern") {
    for (const each of binding.properties) {
      if (each.type === "Property")
        lowerBinding(cx, each.value, propertyOf(target, lowerKey(cx, each), each), span, out);
      else lowerBinding(cx, each, callOf(INTRINSIC.object, [literal(null, each), target], each), span, out);
    }
  } else if (binding.type === "ArrayPattern") {
    const parts = binding.elements.map((element) => ({ element, part: cx.temporary(element ?? at) }));
    const items = parts.map(({ element, part }) => (element?.type === "RestElement" ? spread(part, part) : part));
    out.push(assignment(sequence("list", items, at), target, span));
    for (const { element, part } of parts) if (element) lowerBinding(cx, element, part, span, out);
  }
}

/** Without its default, its dots and its modifiers. */
export function boundBy(pattern: ES.ParamPattern): ES.BindingIdentifier | ES.ObjectPattern | ES.ArrayPattern {
  if (pattern.type === "AssignmentPattern") return boundBy(pattern.left);
  if (pattern.type === "RestElement") return boundBy(pattern.argument);
  return pattern.type === "TSParameterProperty" ? boundBy(pattern.parameter) : pattern;
}

/** What `const … = require("x")` binds, if it is simple enough to be followed without loading `x`. */
function requiredNames(cx: Lowering, binding: ES.BindingPattern, whole: string): ImportedName[] | undefined {
  if (binding.type === "Identifier")
    return [{ name: whole, alias: cx.resolve(binding.name), ...spanOf(bindingSpan(cx.text, binding)) }];
  if (whole !== WHOLE_MODULE || binding.type !== "ObjectPattern") return undefined;
  const names = binding.properties.map((each) =>
    each.type === "Property" && !each.computed && each.key.type === "Identifier" && each.value.type === "Identifier"
      ? { name: each.key.name, alias: cx.resolve(each.value.name), start: each.start, end: each.end }
      : undefined,
  );
  return names.every((name) => name !== undefined) ? names : undefined;
}

function lowerRequire(cx: Lowering, id: ES.BindingPattern, init: ES.Expression, span: Span): Statement | undefined {
  const picked = init.type === "MemberExpression" && !init.computed ? init : undefined;
  const required = requiredBy(cx, picked?.object ?? init);
  const names = required && requiredNames(cx, id, picked ? nameOf(picked.property) : WHOLE_MODULE);
  if (!required || !names) return undefined;
  cx.noteSpecifier(required, "require");
  return { kind: "require", specifier: required.text, specifierSpan: spanOf(required), names, ...spanOf(span) };
}

export function lowerVariables(cx: Lowering, node: ES.VariableDeclaration, span: Span, out: Statement[]): Statement[] {
  if (node.kind === "await using") cx.noteAwait();
  for (const { id, init } of node.declarations) {
    const required = init && lowerRequire(cx, id, unchained(init), span);
    if (required) out.push(required);
    else lowerBinding(cx, id, init ? cx.expression(init) : literal(null, span), span, out);
  }
  return out;
}

function bind(target: Expression, value: Expression, { start, end }: Span): Expression {
  return { kind: "bind", target, value, start, end };
}

type Target = ES.AssignmentTargetMaybeDefault | ES.Expression;

/** `target = value`, where the target may be a pattern. */
export function lowerAssignment(cx: Lowering, target: Target, value: Expression, span: Span): Expression {
  if (target.type === "Identifier") return bind(cx.written(target.name, target), value, span);
  if (target.type === "AssignmentPattern") return lowerAssignment(cx, target.left, value, span);
  if (target.type !== "ObjectPattern" && target.type !== "ArrayPattern")
    return bind(cx.expression(target), value, span);
  const whole = cx.temporary(span);
  const parts =
    target.type === "ArrayPattern"
      ? target.elements.flatMap((element, position) => {
          if (element?.type === "RestElement") return lowerAssignment(cx, element.argument, opaque([], span), span);
          return element ? lowerAssignment(cx, element, propertyOf(whole, literal(position, span), span), span) : [];
        })
      : target.properties.map((property) =>
          property.type === "RestElement"
            ? lowerAssignment(cx, property.argument, whole, span)
            : lowerAssignment(cx, property.value, propertyOf(whole, lowerKey(cx, property), span), span),
        );
  return callOf(INTRINSIC.last, [bind(whole, value, span), ...parts, whole], span);
}
