/** A class's facts hold its methods. Fields go into its constructor, and static code follows the class. */
import type * as ES from "oxc-parser";
import type { Expression, FunctionFacts, Statement } from "../../../model/facts.js";
import { INTRINSIC, STATIC } from "../../../model/javascript/facts.js";
import { spanOf, type Span } from "../../../model/location.js";
import { lowerBlock } from "./blocks.js";
import { assignment, bareFunction, callOf, effect, lambda, member, named, returning, spread } from "./build.js";
import type { Lowering } from "./context.js";
import { constructorOf, lowerDecorators } from "./decorators.js";
import { lowerFunction, lowerMethod } from "./functions.js";
import { lowerKey, propertyOf } from "./keys.js";
import { boundBy } from "./patterns.js";
import { withDecorators } from "./places.js";

function lowerField(cx: Lowering, element: ES.ClassElement, isStatic: boolean, owner: Expression): Statement[] {
  if (element.type === "AccessorProperty") cx.mayBeUnstandard = true;
  else if (element.type !== "PropertyDefinition") return [];
  if (element.static !== isStatic || !element.value) return [];
  return [assignment(propertyOf(owner, lowerKey(cx, element), element), cx.expression(element.value), element)];
}

function isSuperCall(statement: Statement): boolean {
  const value = statement.kind === "expression" ? statement.value : undefined;
  return value?.kind === "call" && value.callee.kind === "name" && value.callee.name === INTRINSIC.superCall;
}

function lowerConstructor(cx: Lowering, node: ES.Class, whole: Span): FunctionFacts | undefined {
  const span = spanOf(node.id ?? whole);
  const self = named("this", span);
  const fields = (): Statement[] => node.body.body.flatMap((element) => lowerField(cx, element, false, self));
  const written = constructorOf(node);
  if (written) {
    const facts = lowerFunction(cx, written.value, written, (body) => {
      const properties = written.value.params.flatMap((parameter) => {
        const bound = boundBy(parameter);
        return parameter.type === "TSParameterProperty" && bound.type === "Identifier"
          ? [assignment(member(self, bound.name, span), cx.read(bound.name, span), span)]
          : [];
      });
      return body.toSpliced(body.findIndex(isSuperCall) + 1, 0, ...properties, ...fields());
    });
    facts.name = "constructor";
    return facts;
  }
  const body = cx.inFunction(false, undefined, span, fields);
  if (body.length === 0) return undefined;
  const passOn = effect(callOf(INTRINSIC.superCall, [self, spread(named("%arguments", span), span)], span));
  return {
    ...bareFunction(node.superClass ? [passOn, ...body] : body, whole),
    name: "constructor",
    nameSpan: span,
    parameters: [{ name: "%arguments", role: "rest", ...span }],
    receiver: "own",
  };
}

function lowerMember(cx: Lowering, element: ES.ClassElement): Statement[] {
  if (element.type !== "MethodDefinition" || element.kind === "constructor" || !element.value.body) return [];
  const definition = lowerMethod(cx, element);
  const key = definition.name || cx.text.slice(definition.nameSpan.start, definition.nameSpan.end);
  const method = lambda(definition);
  // Setters are left out, since each would replace its getter.
  if (element.kind === "set") return [];
  const value = element.kind === "get" ? callOf(INTRINSIC.getter, [method], element) : method;
  return [assignment(named(element.static ? STATIC + key : key, element), value, element)];
}

function lowerStatics(cx: Lowering, node: ES.Class, name: string, span: Span): Statement[] {
  const { activation } = cx;
  const outer = activation.thisName;
  activation.thisName = name;
  const statements = node.body.body.flatMap((element) =>
    element.type === "StaticBlock" ? lowerBlock(cx, element) : lowerField(cx, element, true, named(name, span)),
  );
  activation.thisName = outer;
  return statements;
}

/** `name` is what the facts call the class, and `outer` includes any `export`. */
export function lowerClass(cx: Lowering, node: ES.Class, name: string, outer: Span): Statement[] {
  const span = withDecorators(node, outer);
  const { start, end } = span;
  const nameSpan = node.id ? spanOf(node.id) : { start, end: start };
  const { superClass: base, superTypeArguments } = node;
  const bases = base ? [{ value: cx.expression(base), start: base.start, end: (superTypeArguments ?? base).end }] : [];
  const constructor = lowerConstructor(cx, node, span);
  const body = node.body.body.flatMap((element) => lowerMember(cx, element));
  if (constructor) body.push(assignment(named("constructor", span), lambda(constructor, span), span));
  return [
    { kind: "class", definition: { name, nameSpan, decorators: [], bases, body, start, end }, start, end },
    ...lowerStatics(cx, node, name, nameSpan),
    ...lowerDecorators(cx, node, named(name, nameSpan), span),
  ];
}

export function lowerClassExpression(cx: Lowering, node: ES.Class): Expression {
  const body = cx.inFunction(false, cx.activation.thisName, node, () => {
    const name = cx.declare(node.id?.name ?? "%class");
    return [...lowerClass(cx, node, name, node), returning(named(name, node))];
  });
  return callOf(lambda(bareFunction(body, node)), [], node);
}
