import type { StatementOf } from "../model/facts.js";
import { UNKNOWN, type Contents, type Value } from "../model/values.js";
import { assign } from "./assignment.js";
import { branch, DO_NOTHING } from "./branches.js";
import { BUDGET } from "./budget.js";
import { BREAK, CONTINUE, NEXT, RETURN, SKIPS_REST, STALLS, type Flow } from "./flow.js";
import { evaluateIterable, evaluateTest } from "./operands.js";
import { History } from "./repeats.js";
import type { Run } from "./run.js";

/** `continue` ends a pass just as its last statement does. */
function endOfPass(flow: Flow): Flow {
  const ended = flow & CONTINUE ? (flow & ~CONTINUE) | NEXT : flow;
  return ended & (BREAK | RETURN) ? ended : ended & ~SKIPS_REST;
}

/** Runs a loop's body once for each known item, and once for all the unknown ones. */
export function forEachItem(run: Run, { items, exact }: Contents, body: (item: Value) => Flow): Flow {
  const complete = exact && items.length <= BUDGET.loopItems;
  const passes = items.slice(0, BUDGET.loopItems);
  if (!complete && (passes.length === 0 || exact)) passes.push(UNKNOWN);
  const trusted = run.frame.file === run.options.trustedFile;

  let flow = NEXT;
  let history: History | undefined;
  for (let position = 0; position < passes.length; position++) {
    if (position > 0 && run.shouldStop()) break;
    const item = passes[position] ?? UNKNOWN;
    const pass = (): Flow => endOfPass(body(item));
    const perhaps = (): Flow => branch(run, [pass, DO_NOTHING]);
    const certain = !(flow & SKIPS_REST) && (complete || ((trusted || exact) && position === 0));
    flow &= ~NEXT;
    if (certain) flow |= pass();
    else if (passes.length === 1) flow |= perhaps();
    else flow |= run.repeats.follow((history ??= new History()), [item], perhaps) ?? NEXT;
    if (!(flow & NEXT)) break;
  }
  return flow;
}

/** Runs the `else` block, unless `break` skipped it, and gives the flow after the whole loop. */
function leaveLoop(run: Run, flow: Flow, statement: StatementOf<"for" | "while">): Flow {
  const otherwise = (): Flow => run.execute(statement.otherwise);
  const early = flow & RETURN ? flow & (RETURN | SKIPS_REST | STALLS) : 0;
  if (!(flow & NEXT)) return flow & BREAK ? early | NEXT : flow;
  if (statement.otherwise.length === 0) return early | NEXT;
  return early | (flow & (BREAK | RETURN) ? branch(run, [otherwise, DO_NOTHING]) : otherwise());
}

export function executeFor(run: Run, statement: StatementOf<"for">): Flow {
  const flow = forEachItem(run, evaluateIterable(run, statement.iterable), (item) => {
    assign(run, statement.target, item);
    return run.execute(statement.body);
  });
  return leaveLoop(run, flow, statement);
}

export function executeWhile(run: Run, statement: StatementOf<"while">): Flow {
  const pass = (): Flow => endOfPass(run.execute(statement.body));
  const truth = evaluateTest(run, statement.test);
  let flow = truth ? pass() : NEXT;
  // One undecided pass stands for all the others.
  if (flow & NEXT && (truth ? evaluateTest(run, statement.test) : truth) !== false && !run.shouldStop()) {
    flow |= branch(run, [pass, DO_NOTHING]);
  }
  return leaveLoop(run, flow, statement);
}
