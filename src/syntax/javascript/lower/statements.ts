import type * as ES from "oxc-parser";
import type { Expression, Statement } from "../../../model/facts.js";
import { DEFAULT_LOCAL } from "../../../model/javascript/facts.js";
import type { Span } from "../../../model/location.js";
import { lowerBlock, once } from "./blocks.js";
import { assignment, branching, effect, lambda, literal, named } from "./build.js";
import { lowerClass } from "./classes.js";
import type { Lowering } from "./context.js";
import { lowerLoop, lowerSwitch } from "./control.js";
import { namesIn, unexported } from "./declarations.js";
import { lowerFunction, lowerReturn } from "./functions.js";
import { lowerVariables } from "./patterns.js";
import { lowerTypeScriptStatement } from "./typescript-only.js";

function localNameOf(cx: Lowering, { id }: ES.Function | ES.Class): string {
  return id ? cx.resolve(id.name) : DEFAULT_LOCAL;
}

/** The block's names must be declared already. Its functions come first, as they are hoisted. */
export function lowerStatements(cx: Lowering, nodes: readonly ES.Statement[]): Statement[] {
  const functions: Statement[] = [];
  const others: Statement[] = [];
  for (const whole of nodes) {
    const node = unexported(whole);
    if (node.type === "FunctionDeclaration") {
      const target = named(localNameOf(cx, node), node.id ?? whole);
      functions.push(assignment(target, lambda(lowerFunction(cx, node, whole)), whole));
    } else if (node.type === "VariableDeclaration") {
      if (!node.declare) lowerVariables(cx, node, whole, others);
    } else {
      const lowered = lowerStatement(cx, node, whole);
      if (Array.isArray(lowered)) for (const statement of lowered) others.push(statement);
      else others.push(lowered);
    }
  }
  return functions.concat(others);
}

function lowerTry(cx: Lowering, { block, handler, finalizer, start, end }: ES.TryStatement): Statement {
  const body = lowerBlock(cx, block);
  const handlers = cx.inBlock(() => {
    if (!handler) return [];
    const [name] = namesIn(handler.param).map((bound) => cx.declare(bound));
    return [{ name, body: lowerBlock(cx, handler.body) }];
  });
  return { kind: "try", body, handlers, otherwise: [], final: lowerBlock(cx, finalizer), start, end };
}

function asStatement(value: Expression, span: Span): Statement {
  return value.kind === "bind" ? assignment(value.target, value.value, span) : effect(value, span);
}

/** `span` includes any `export`. */
function lowerStatement(cx: Lowering, node: ES.Statement, span: Span): Statement | Statement[] {
  const { start, end } = span;
  switch (node.type) {
    case "ExpressionStatement":
      return asStatement(cx.expression(node.expression), span);
    case "ReturnStatement":
      return lowerReturn(cx, node.argument ? cx.expression(node.argument) : literal(null, span), span);
    case "IfStatement":
      return branching(cx.expression(node.test), lowerBlock(cx, node.consequent), lowerBlock(cx, node.alternate), span);
    case "ClassDeclaration":
      return node.declare ? [] : lowerClass(cx, node, localNameOf(cx, node), span);
    case "BlockStatement":
      return lowerBlock(cx, node);
    case "ThrowStatement":
      return { kind: "raise", value: cx.expression(node.argument), start, end };
    case "TryStatement":
      return lowerTry(cx, node);
    case "BreakStatement":
      return { kind: "break", start, end };
    case "ContinueStatement":
      return { kind: "continue", start, end };
    case "ForStatement":
    case "ForInStatement":
    case "ForOfStatement":
    case "WhileStatement":
    case "DoWhileStatement":
      return cx.inBlock(() => lowerLoop(cx, node));
    case "SwitchStatement":
      return cx.inBlock(() => lowerSwitch(cx, node));
    case "LabeledStatement": {
      const body = lowerBlock(cx, node.body);
      return node.body.type === "BlockStatement" ? once(cx, body, span) : body;
    }
    case "ExportDefaultDeclaration": {
      // The name may be a type's, and then the import that it comes from is erased.
      const given = node.declaration as ES.Expression;
      const value = given.type === "Identifier" ? cx.read(given.name, given, "export") : cx.expression(given);
      return assignment(named(DEFAULT_LOCAL, span), value, span);
    }
    default:
      return lowerTypeScriptStatement(cx, node, span);
  }
}
