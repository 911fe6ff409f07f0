import type { Expression, Statement } from "../../../model/facts.js";
import type { SyntaxNode } from "../parser/nodes.js";
import { lowerIdentifier, nameOf, opaque, type Context } from "./context.js";
import { lowerChild } from "./expressions.js";

/** An `if`, `elif` or `case`. */
export interface Branch {
  start: number;
  /** What runs before its test. */
  prelude: Statement[];
  test: Expression;
  body: Statement[];
}

/** Longer chains are halved under opaque tests, so that whatever reads facts may recurse. */
const MAX_CHAIN = 150;

/** Nests each branch in the `alternate` of the one before. */
export function chainBranches(branches: Branch[], otherwise: Statement[], end: number): Statement[] {
  if (branches.length > MAX_CHAIN) {
    const middle = Math.floor(branches.length / 2);
    const start = branches[0]?.start ?? end;
    const consequent = chainBranches(branches.slice(0, middle), [], branches[middle]?.start ?? end);
    const alternate = chainBranches(branches.slice(middle), otherwise, end);
    return [{ kind: "if", start, end, test: opaque({ start, end: start }), consequent, alternate }];
  }
  return branches.reduceRight<Statement[]>(
    (alternate, { start, prelude, test, body }) => [
      ...prelude,
      { kind: "if", start, end, test, consequent: body, alternate },
    ],
    otherwise,
  );
}

function lowerDottedName(context: Context, node: SyntaxNode): Expression {
  const [first = node, ...rest] = node.children;
  return rest.reduce<Expression>(
    (object, part) => ({ kind: "attribute", start: node.start, end: part.end, object, name: nameOf(context, part) }),
    lowerIdentifier(context, first),
  );
}

function searchPattern(context: Context, node: SyntaxNode, reads: Expression[], captures: Expression[]): void {
  for (const child of node.children) {
    const isDotted = child.type === "dotted_name";
    if (isDotted && (node.type === "class_pattern" || context.text.slice(child.start, child.end).includes("."))) {
      reads.push(lowerDottedName(context, child));
    } else if (isDotted || child.type === "identifier") {
      const isKeyword = node.type === "keyword_pattern" && child === node.children[0];
      if (!isKeyword && nameOf(context, child) !== "_") captures.push(lowerIdentifier(context, child));
    } else if (child.type !== "block" && child.type !== "if_clause") searchPattern(context, child, reads, captures);
  }
}

/** A `case` binds its captures, and its opaque test holds the names that the pattern reads and the guard. */
export function lowerCase(context: Context, node: SyntaxNode, body: Statement[]): Branch {
  const reads: Expression[] = [];
  const targets: Expression[] = [];
  searchPattern(context, node, reads, targets);
  const guard = node.children.find(({ type }) => type === "if_clause");
  if (guard) reads.push(lowerChild(context, guard, 0));
  const header = { start: node.children[0]?.start ?? node.start, end: node.children.at(-2)?.end ?? node.end };
  const prelude: Statement[] =
    targets.length > 0 ? [{ kind: "assign", ...header, targets, value: opaque(header) }] : [];
  return { start: node.start, prelude, test: opaque(header, reads), body };
}
