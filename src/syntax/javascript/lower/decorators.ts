/** Decorators run after the class exists, as calls. What they return is ignored. */
import type { ts } from "ts-morph";
import type { Expression, Statement } from "../../../model/facts.js";
import { INTRINSIC } from "../../../model/javascript/facts.js";
import { bareFunction, callOf, effect, lambda, literal, member, opaque, returning } from "./build.js";
import type { Lowering } from "./context.js";
import { lowerEntityName } from "./keys.js";

function decoratorsOf(cx: Lowering, node: ts.Node): readonly ts.Decorator[] {
  return (cx.ts.canHaveDecorators(node) && cx.ts.getDecorators(node)) || [];
}

/** The compiler names a class only for a plain reference to it. */
function typeThunk(cx: Lowering, type: ts.TypeNode | undefined, owner: ts.Node): Expression {
  const span = cx.span(type ?? owner);
  const value =
    type && cx.ts.isTypeReferenceNode(type) ? lowerEntityName(cx, type.typeName, "metadata") : opaque([], span);
  return lambda(bareFunction([returning(value)], span));
}

function applied(cx: Lowering, decorators: readonly ts.Decorator[], args: Expression[]): Statement[] {
  return decorators.map((decorator) => {
    const span = cx.span(decorator);
    return effect(callOf(cx.expression(decorator.expression), args, span));
  });
}

/** `holder` has the parameters and the types, and `decorated` the decorators: they differ for a constructor. */
function lowerDecorated(
  cx: Lowering,
  type: Expression,
  key: Expression,
  decorated: ts.Node,
  holder: ts.Node | undefined,
): Statement[] {
  const { ts: syntax } = cx;
  const parameters = holder && syntax.isFunctionLike(holder) ? holder.parameters : [];
  const own = decoratorsOf(cx, decorated);
  const onParameters = parameters.flatMap((parameter, position) =>
    applied(cx, decoratorsOf(cx, parameter), [type, key, literal(position, key)]),
  );
  if (own.length === 0 && onParameters.length === 0) return [];
  const isTyped =
    holder &&
    (syntax.isPropertyDeclaration(holder) || syntax.isMethodDeclaration(holder) || syntax.isGetAccessor(holder));
  const types = [
    ...parameters.map((parameter) => typeThunk(cx, parameter.type, parameter)),
    ...(isTyped ? [typeThunk(cx, holder.type, holder)] : []),
  ];
  const metadata = effect(callOf(INTRINSIC.metadata, [type, key, ...types], cx.span(holder ?? decorated)));
  const args = syntax.isClassLike(decorated) ? [type] : [member(type, "prototype", key), key, opaque([], key)];
  return [...onParameters, ...applied(cx, own, args), metadata];
}

export function lowerDecorators(cx: Lowering, node: ts.ClassLikeDeclaration, type: Expression): Statement[] {
  const constructor = node.members.find((element) => cx.ts.isConstructorDeclaration(element) && element.body);
  const onMembers = node.members.flatMap((element) =>
    element.name && "text" in element.name
      ? lowerDecorated(cx, type, literal(element.name.text, cx.span(element.name)), element, element)
      : [],
  );
  return [...onMembers, ...lowerDecorated(cx, type, literal("constructor", type), node, constructor)];
}
