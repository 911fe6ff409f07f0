import type { Expression, Handler, StatementOf } from "../model/facts.js";
import type { LoadEvent, LoadHandler } from "../model/python/events.js";
import { UNKNOWN } from "../model/values.js";
import { branch, DO_NOTHING } from "./branches.js";
import type { EffectLog } from "./effect-log.js";
import { flowOf, NEXT, RAISE, RETURN, STALLS, type Flow } from "./flow.js";
import type { Run } from "./run.js";

export const ANY_EXCEPTION = "BaseException";

export function exceptionNames(type: Expression | undefined): string[] {
  if (type?.kind === "sequence") return type.items.flatMap(exceptionNames);
  return [type?.kind === "name" || type?.kind === "attribute" ? type.name : ANY_EXCEPTION];
}

/** Runs code whose exceptions something waits for. */
export function guarded(
  run: Run,
  catcher: EffectLog["catcher"],
  body: () => Flow,
): { flow: Flow; events: LoadEvent[] } {
  const { effects } = run;
  const { catcher: outer, mayHaveEscaped } = effects;
  let flow = NEXT;
  if (outer !== "expectation") effects.catcher = catcher;
  try {
    const events = effects.collectEvents(() => (flow = flowOf(body)));
    return { flow, events };
  } finally {
    effects.catcher = outer;
    if (outer !== "expectation") effects.mayHaveEscaped = mayHaveEscaped;
  }
}

/** Runs code whose exceptions go no further. Undefined if it may or may not have come to its end. */
export function attempt(run: Run, catcher: EffectLog["catcher"], action: () => void): boolean | undefined {
  const { effects } = run;
  const { catcher: outer, mayHaveEscaped } = effects;
  effects.catcher = catcher;
  try {
    const flow = flowOf(() => (action(), NEXT));
    return flow !== RAISE && (effects.mayHaveEscaped ? undefined : true);
  } finally {
    effects.catcher = outer;
    effects.mayHaveEscaped = mayHaveEscaped;
  }
}

function runHandler(run: Run, handler: Handler, log: LoadHandler[]): Flow {
  const { catches, name } = run.language.readHandler?.(run, handler) ?? {
    catches: [ANY_EXCEPTION],
    name: handler.name,
  };
  let flow = NEXT;
  run.effects.handlers++;
  try {
    const events = run.effects.collectEvents(() => {
      if (name) run.language.writeName(run, name, UNKNOWN);
      flow = run.execute(handler.body);
    });
    log.push({ catches, events, raises: flow === RAISE });
    return flow;
  } finally {
    run.effects.handlers--;
  }
}

function throwsAgain({ name, body }: Handler): boolean {
  const last = body.at(-1);
  return last?.kind === "raise" && last.value?.kind === "name" && last.value.name === name;
}

function executeWithHandlers(run: Run, statement: StatementOf<"try">): Flow {
  const { effects } = run;
  let bodyMayRaise = true as boolean;
  const body = guarded(run, "handler", () => {
    const flow = run.execute(statement.body);
    bodyMayRaise = effects.mayHaveEscaped;
    return flow;
  });
  let unhandled = body.flow;
  const otherwise = effects.collectEvents(() => {
    if (body.flow & NEXT) unhandled = (body.flow & ~NEXT) | run.execute(statement.otherwise);
  });

  const handlers: LoadHandler[] = [];
  const alternatives = statement.handlers.map((handler) => (): Flow => runHandler(run, handler, handlers));
  const { mayHaveEscaped } = effects;
  const flow = branch(run, body.flow === RAISE ? alternatives : [() => unhandled, ...alternatives]);
  // A handler that only passes an exception on makes it no likelier than it is without the `try`.
  if (!bodyMayRaise && statement.handlers.every(throwsAgain)) effects.mayHaveEscaped = mayHaveEscaped;
  if (body.events.length + otherwise.length > 0 || handlers.some(({ events }) => events.length > 0)) {
    effects.events.push({ kind: "try", body: body.events, handlers, otherwise });
  }
  return flow;
}

export function executeTry(run: Run, statement: StatementOf<"try">): Flow {
  const mayCatch = statement.handlers.some(({ body }) => !run.language.isRuledOut?.(run, body));
  const flow = mayCatch ? executeWithHandlers(run, statement) : run.execute(statement.body);
  const finish = (): Flow => run.execute(statement.final);
  if (flow === (RETURN | STALLS)) return flow;
  if (flow & STALLS) return flow | (branch(run, [finish, DO_NOTHING]) & ~NEXT);
  const final = finish();
  return final & NEXT ? flow | (final & ~NEXT) : final;
}
