/** A class's facts hold its methods. Fields go into its constructor, and static code follows the class. */
import type { ts } from "ts-morph";
import type { Expression, FunctionFacts, Statement } from "../../../model/facts.js";
import { INTRINSIC, STATIC } from "../../../model/javascript/facts.js";
import type { Span } from "../../../model/location.js";
import { lowerBlock } from "./blocks.js";
import { assignment, bareFunction, callOf, effect, lambda, member, named, returning } from "./build.js";
import type { Lowering } from "./context.js";
import { lowerDecorators } from "./decorators.js";
import { lowerFunctionFacts } from "./functions.js";
import { lowerKey, propertyOf } from "./keys.js";

function isStatic(cx: Lowering, element: ts.ClassElement): boolean {
  return cx.hasModifier(element, cx.ts.SyntaxKind.StaticKeyword);
}

function lowerField(cx: Lowering, element: ts.ClassElement, owner: Expression): Statement[] {
  if (!cx.ts.isPropertyDeclaration(element) || !element.initializer) return [];
  const span = cx.span(element);
  return [assignment(propertyOf(owner, lowerKey(cx, element.name), span), cx.expression(element.initializer), span)];
}

function isSuperCall(statement: Statement): boolean {
  const value = statement.kind === "expression" ? statement.value : undefined;
  return value?.kind === "call" && value.callee.kind === "name" && value.callee.name === INTRINSIC.superCall;
}

function lowerConstructor(cx: Lowering, node: ts.ClassLikeDeclaration, hasBase: boolean): FunctionFacts | undefined {
  const { ts: syntax } = cx;
  const span = cx.span(node.name ?? node);
  const self = named("this", span);
  const fields = (): Statement[] =>
    node.members.flatMap((element) => (isStatic(cx, element) ? [] : lowerField(cx, element, self)));
  const written = node.members.filter(syntax.isConstructorDeclaration).find(({ body }) => body);
  if (written) {
    const facts = lowerFunctionFacts(cx, written, (body) => {
      const properties = written.parameters.flatMap(({ name, modifiers }) =>
        syntax.isIdentifier(name) && modifiers?.some(syntax.isModifier)
          ? [assignment(member(self, name.text, span), cx.read(name.text, span), span)]
          : [],
      );
      return body.toSpliced(body.findIndex(isSuperCall) + 1, 0, ...properties, ...fields());
    });
    return { ...facts, name: "constructor" };
  }
  const body = cx.inFunction({ isAsync: false }, span, fields);
  if (body.length === 0) return undefined;
  const passOn = effect(
    callOf(INTRINSIC.superCall, [self, { kind: "spread", value: named("%arguments", span), ...span }], span),
  );
  return {
    ...bareFunction(hasBase ? [passOn, ...body] : body, cx.span(node)),
    name: "constructor",
    nameSpan: span,
    parameters: [{ name: "%arguments", role: "rest", ...span }],
    receiver: "own",
  };
}

function lowerMethod(cx: Lowering, element: ts.ClassElement): Statement[] {
  const { ts: syntax } = cx;
  if (!(syntax.isMethodDeclaration(element) || syntax.isAccessor(element)) || !element.body) return [];
  const span = cx.span(element);
  const definition = lowerFunctionFacts(cx, element);
  const key = definition.name || element.name.getText(cx.source);
  const method = lambda(definition);
  // Setters are left out, since each would replace its getter.
  if (syntax.isSetAccessor(element)) return [];
  const value = syntax.isGetAccessor(element) ? callOf(INTRINSIC.getter, [method], span) : method;
  return [assignment(named(isStatic(cx, element) ? STATIC + key : key, span), value, span)];
}

function lowerStatics(cx: Lowering, node: ts.ClassLikeDeclaration, name: string, span: Span): Statement[] {
  const { activation } = cx;
  const outer = activation.thisName;
  activation.thisName = name;
  const statements = node.members.flatMap((element) => {
    if (cx.ts.isClassStaticBlockDeclaration(element)) return lowerBlock(cx, element.body);
    return isStatic(cx, element) ? lowerField(cx, element, named(name, span)) : [];
  });
  activation.thisName = outer;
  return statements;
}

/** `name` is what the facts call the class. */
export function lowerClass(cx: Lowering, node: ts.ClassLikeDeclaration, name: string): Statement[] {
  const span = cx.span(node);
  const nameSpan = node.name ? cx.span(node.name) : { start: span.start, end: span.start };
  const base = node.heritageClauses?.find(({ token }) => token === cx.ts.SyntaxKind.ExtendsKeyword)?.types[0];
  const bases = base ? [{ value: cx.expression(base.expression), ...cx.span(base) }] : [];
  const constructor = lowerConstructor(cx, node, base !== undefined);
  const body = node.members.flatMap((element) => lowerMethod(cx, element));
  if (constructor) body.push(assignment(named("constructor", span), lambda(constructor, span), span));
  return [
    { kind: "class", definition: { name, nameSpan, decorators: [], bases, body, ...span }, ...span },
    ...lowerStatics(cx, node, name, nameSpan),
    ...lowerDecorators(cx, node, named(name, nameSpan)),
  ];
}

export function lowerClassExpression(cx: Lowering, node: ts.ClassExpression): Expression {
  const span = cx.span(node);
  const body = cx.inFunction({ isAsync: false, thisName: cx.activation.thisName }, span, () => {
    const name = cx.declare(node.name?.text ?? "%class");
    return [...lowerClass(cx, node, name), returning(named(name, span))];
  });
  return callOf(lambda(bareFunction(body, span)), [], span);
}
