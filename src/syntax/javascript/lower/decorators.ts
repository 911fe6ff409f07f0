/** Decorators run after the class exists, as calls. What they return is ignored. */
import type * as ES from "oxc-parser";
import type { Expression, Statement } from "../../../model/facts.js";
import { INTRINSIC } from "../../../model/javascript/facts.js";
import type { Span } from "../../../model/location.js";
import { bareFunction, callOf, effect, lambda, literal, member, opaque, returning } from "./build.js";
import type { Lowering } from "./context.js";
import { lowerEntityName, nameOf } from "./keys.js";
import { boundBy } from "./patterns.js";
import { withDecorators } from "./places.js";

type Member = ES.MethodDefinition | ES.PropertyDefinition | ES.AccessorProperty;

/** The one with a body. */
export function constructorOf(node: ES.Class): ES.MethodDefinition | undefined {
  return node.body.body.find(
    (element): element is ES.MethodDefinition =>
      element.type === "MethodDefinition" && element.kind === "constructor" && element.value.body !== null,
  );
}

/** The compiler names a class only for a plain reference to it. */
function typeThunk(cx: Lowering, annotation: ES.TSTypeAnnotation | null | undefined, owner: Span): Expression {
  const type = annotation?.typeAnnotation;
  const span = type ?? owner;
  const value = type?.type === "TSTypeReference" ? lowerEntityName(cx, type.typeName, "metadata") : opaque([], span);
  return lambda(bareFunction([returning(value)], span));
}

function typesOf(cx: Lowering, holder: Member | undefined): Expression[] {
  if (!holder) return [];
  if (!("kind" in holder)) return [typeThunk(cx, holder.typeAnnotation, holder)];
  const types = holder.value.params.map((each) =>
    typeThunk(cx, (each.type === "RestElement" ? each : boundBy(each)).typeAnnotation, withDecorators(each)),
  );
  const returns = holder.kind === "method" || holder.kind === "get";
  return returns ? [...types, typeThunk(cx, holder.value.returnType, holder)] : types;
}

function applied(cx: Lowering, decorators: readonly ES.Decorator[], args: Expression[]): Statement[] {
  return decorators.map((decorator) => effect(callOf(cx.expression(decorator.expression), args, decorator)));
}

function isDecorated(own: readonly ES.Decorator[], holder: Member | undefined): boolean {
  return own.length > 0 || parametersOf(holder).some(({ decorators }) => decorators?.length);
}

function parametersOf(holder: Member | undefined): ES.ParamPattern[] {
  return holder && "kind" in holder ? holder.value.params : [];
}

/** `holder` has the parameters and the types, and `decorated` the decorators: they differ for a constructor. */
function lowerDecorated(
  cx: Lowering,
  type: Expression,
  key: Expression,
  decorated: ES.Class | Member,
  holder: Member | undefined,
  span: Span,
): Statement[] {
  const onParameters = parametersOf(holder).flatMap(({ decorators = [] }, position) =>
    applied(cx, decorators, [type, key, literal(position, key)]),
  );
  const metadata = effect(callOf(INTRINSIC.metadata, [type, key, ...typesOf(cx, holder)], span));
  const args = decorated === holder ? [member(type, "prototype", key), key, opaque([], key)] : [type];
  return [...onParameters, ...applied(cx, decorated.decorators, args), metadata];
}

export function lowerDecorators(cx: Lowering, node: ES.Class, type: Expression, span: Span): Statement[] {
  const statements: Statement[] = [];
  for (const element of node.body.body) {
    if (!("key" in element) || !isDecorated(element.decorators, element)) continue;
    cx.mayBeUnstandard = true;
    if (element.computed || ("kind" in element && element.kind === "constructor")) continue;
    statements.push(...lowerDecorated(cx, type, literal(nameOf(element.key), element.key), element, element, element));
  }
  const constructor = constructorOf(node);
  if (!isDecorated(node.decorators, constructor)) return statements;
  cx.mayBeUnstandard = true;
  return statements.concat(
    lowerDecorated(cx, type, literal("constructor", type), node, constructor, constructor ?? span),
  );
}
