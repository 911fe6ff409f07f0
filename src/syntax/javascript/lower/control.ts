/** Loops and `switch`. */
import type * as ES from "oxc-parser";
import type { Expression, Statement } from "../../../model/facts.js";
import { lowerBlock, once } from "./blocks.js";
import { assignment, branching, callOf, effect, isStrictly, literal, logical, member, named } from "./build.js";
import type { Lowering } from "./context.js";
import { declareBlock, variablesIn } from "./declarations.js";
import { lowerAssignment, lowerBinding, lowerVariables } from "./patterns.js";

type ForEach = ES.ForInStatement | ES.ForOfStatement;
type Loop = ForEach | ES.ForStatement | ES.WhileStatement | ES.DoWhileStatement;

function declareLoopVariables(cx: Lowering, head: ES.Node | null): void {
  if (head?.type === "VariableDeclaration" && head.kind !== "var")
    for (const name of variablesIn(head)) cx.declare(name);
}

function lowerForEach(cx: Lowering, node: ForEach): Statement {
  const { left, start, end } = node;
  const source = cx.expression(node.right);
  const iterable =
    node.type === "ForInStatement" ? callOf(member(named("Object", source), "keys", source), [source], source) : source;
  if (node.type === "ForOfStatement" && node.await) cx.noteAwait();
  declareLoopVariables(cx, left);
  const target = cx.temporary(left);
  const binding: Statement[] = [];
  if (left.type !== "VariableDeclaration") binding.push(effect(lowerAssignment(cx, left, target, left)));
  else for (const { id } of left.declarations) lowerBinding(cx, id, target, left, binding);
  return { kind: "for", target, iterable, body: binding.concat(lowerBlock(cx, node.body)), otherwise: [], start, end };
}

function lowerFor(cx: Lowering, node: ES.ForStatement): Statement[] {
  const { init, start, end } = node;
  declareLoopVariables(cx, init);
  const evaluated = (part: ES.Expression | null): Statement[] => (part ? [effect(cx.expression(part))] : []);
  const before = init?.type === "VariableDeclaration" ? lowerVariables(cx, init, node, []) : evaluated(init);
  const test = node.test ? cx.expression(node.test) : literal(true, node);
  const body = lowerBlock(cx, node.body).concat(evaluated(node.update));
  return [...before, { kind: "while", test, body, otherwise: [], start, end }];
}

export function lowerLoop(cx: Lowering, node: Loop): Statement[] {
  if (node.type === "ForOfStatement" || node.type === "ForInStatement") return [lowerForEach(cx, node)];
  if (node.type === "ForStatement") return lowerFor(cx, node);
  const body = lowerBlock(cx, node.body);
  const test = cx.expression(node.test);
  if (node.type === "DoWhileStatement") return [once(cx, [...body, effect(test)], node)];
  return [{ kind: "while", test, body, otherwise: [], start: node.start, end: node.end }];
}

/** A case that falls through into more code ends there instead. */
export function lowerSwitch(cx: Lowering, node: ES.SwitchStatement): Statement[] {
  const subject = cx.temporary(node);
  const first = assignment(subject, cx.expression(node.discriminant), node);
  for (const { consequent } of node.cases) declareBlock(cx, consequent);

  const cases: Statement[] = [];
  let fallback: Statement[] = [];
  let test: Expression | undefined;
  let isDefault = false;
  for (const clause of node.cases) {
    if (clause.test) {
      const matches = isStrictly(subject, cx.expression(clause.test), clause);
      test = test ? logical("or", test, matches, clause) : matches;
    } else {
      isDefault = true;
    }
    if (clause.consequent.length === 0) continue;
    const { start, end } = clause;
    const body = cx.statements(clause.consequent);
    if (isDefault) fallback = body;
    else if (test) cases.push(branching(test, [...body, { kind: "break", start, end }], [], clause));
    [test, isDefault] = [undefined, false];
  }
  return [first, once(cx, [...cases, ...fallback], node)];
}
