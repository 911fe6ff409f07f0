import type { ts } from "ts-morph";
import type { Expression, Statement } from "../../../model/facts.js";
import { DEFAULT_LOCAL } from "../../../model/javascript/facts.js";
import type { Span } from "../../../model/location.js";
import { lowerBlock, once } from "./blocks.js";
import { assignment, branching, effect, literal, named } from "./build.js";
import { lowerClass } from "./classes.js";
import type { Lowering } from "./context.js";
import { lowerLoop, lowerSwitch } from "./control.js";
import { namesIn } from "./declarations.js";
import { lowerFunction, lowerReturn } from "./functions.js";
import { lowerVariables } from "./patterns.js";
import { lowerTypeScriptStatement } from "./typescript-only.js";

function nameOf(cx: Lowering, { name }: ts.FunctionDeclaration | ts.ClassDeclaration): string {
  return name ? cx.resolve(name.text) : DEFAULT_LOCAL;
}

/** The block's names must be declared already. Its functions come first, as they are hoisted. */
export function lowerStatements(cx: Lowering, nodes: readonly ts.Statement[]): Statement[] {
  const functions: Statement[] = [];
  const others: Statement[] = [];
  for (const node of nodes) {
    if (!cx.ts.isFunctionDeclaration(node)) for (const statement of lowerStatement(cx, node)) others.push(statement);
    else if (node.body)
      functions.push(
        assignment(named(nameOf(cx, node), cx.span(node.name ?? node)), lowerFunction(cx, node), cx.span(node)),
      );
  }
  return functions.concat(others);
}

function lowerTry(cx: Lowering, { tryBlock, catchClause, finallyBlock }: ts.TryStatement, span: Span): Statement {
  const body = lowerBlock(cx, tryBlock);
  const handlers = cx.inBlock(() => {
    const binding = catchClause?.variableDeclaration?.name;
    const [name] = (binding ? namesIn(cx, binding) : []).map((bound) => cx.declare(bound));
    return catchClause ? [{ name, body: lowerBlock(cx, catchClause.block) }] : [];
  });
  return { kind: "try", body, handlers, otherwise: [], final: lowerBlock(cx, finallyBlock), ...span };
}

function asStatement(value: Expression, span: Span): Statement {
  return value.kind === "bind" ? assignment(value.target, value.value, span) : effect(value, span);
}

function lowerStatement(cx: Lowering, node: ts.Statement): Statement[] {
  const { ts: syntax } = cx;
  const span = cx.span(node);
  if (syntax.isExpressionStatement(node)) return [asStatement(cx.expression(node.expression), span)];
  if (syntax.isReturnStatement(node)) {
    return [lowerReturn(cx, node.expression ? cx.expression(node.expression) : literal(null, span), span)];
  }
  if (syntax.isIfStatement(node)) {
    const test = cx.expression(node.expression);
    return [branching(test, lowerBlock(cx, node.thenStatement), lowerBlock(cx, node.elseStatement), span)];
  }
  if (cx.hasModifier(node, syntax.SyntaxKind.DeclareKeyword)) return [];
  if (syntax.isVariableStatement(node)) return lowerVariables(cx, node.declarationList, span);
  if (syntax.isClassDeclaration(node)) return lowerClass(cx, node, nameOf(cx, node));
  if (syntax.isBlock(node)) return lowerBlock(cx, node);
  if (syntax.isThrowStatement(node)) return [{ kind: "raise", value: cx.expression(node.expression), ...span }];
  if (syntax.isTryStatement(node)) return [lowerTry(cx, node, span)];
  if (syntax.isBreakOrContinueStatement(node))
    return [syntax.isBreakStatement(node) ? { kind: "break", ...span } : { kind: "continue", ...span }];
  if (syntax.isIterationStatement(node, false)) return cx.inBlock(() => lowerLoop(cx, node, span));
  if (syntax.isSwitchStatement(node)) return cx.inBlock(() => lowerSwitch(cx, node, span));
  if (syntax.isLabeledStatement(node)) {
    const body = lowerBlock(cx, node.statement);
    return syntax.isBlock(node.statement) ? [once(cx, body, span)] : body;
  }
  if (syntax.isExportAssignment(node) && !node.isExportEquals) {
    // The name may be a type's, and then the import that it comes from is erased.
    const { expression } = node;
    const value = syntax.isIdentifier(expression)
      ? cx.read(expression.text, cx.span(expression), "export")
      : cx.expression(expression);
    return [assignment(named(DEFAULT_LOCAL, span), value, span)];
  }
  return lowerTypeScriptStatement(cx, node, span);
}
