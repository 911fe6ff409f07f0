/** Conditions that ask whether a module is the program, in spellings that the evaluator cannot decide. */
import type { DatabaseUse } from "../../model/effects.js";
import type { Expression, Statement } from "../../model/facts.js";
import { reachable } from "../../model/graph.js";
import { contains, type Span } from "../../model/location.js";
import { allStatements, expressionsIn, partsOf } from "../../model/walk.js";
import { javascriptFacts } from "../../project/javascript/facts.js";
import type { Workspace } from "../../project/workspace.js";

const ASKS_FOR_THE_PROGRAM =
  /\bargv(\[1\]|\.at\(1\))|\b(Bun|require)\.main\b|\b(Deno|process)\.mainModule\b|main\w*\(import\.meta(\.url)?\)/i;

function statementsAtAnyDepth(body: Statement[]): Statement[] {
  const own = allStatements(body);
  const inLambdas = expressionsIn(own).flatMap((each) => (each.kind === "lambda" ? each.definition.body : []));
  return inLambdas.length === 0 ? own : [...own, ...statementsAtAnyDepth(inLambdas)];
}

/** Such a condition stands around one of the calls that lead to the use, itself or through variables. */
export function isBehindMainGuard(workspace: Workspace, { trace, conditional }: DatabaseUse): boolean {
  const file = trace[0]?.file;
  if (!conditional || file === undefined) return false;
  const text = workspace.read(file) ?? "";
  if (!ASKS_FOR_THE_PROGRAM.test(text)) return false;
  const asks = ({ start, end }: Span) => ASKS_FOR_THE_PROGRAM.test(text.slice(start, end));
  const statements = statementsAtAnyDepth(javascriptFacts(workspace, file).body);
  const valuesOf = (name: string) =>
    statements.flatMap((each) =>
      each.kind === "assign" && each.targets.some((target) => target.kind === "name" && target.name === name)
        ? (each.value ?? [])
        : [],
    );
  const sourcesOf = (part: Expression) => (part.kind === "name" ? valuesOf(part.name) : partsOf(part));
  return statements.some(
    (each) =>
      each.kind === "if" &&
      each.consequent.some((inner) => trace.some((step) => step.file === file && contains(inner, step.span))) &&
      [...reachable([each.test], sourcesOf)].some(asks),
  );
}
