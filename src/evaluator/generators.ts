import { MAX_ITEMS } from "../model/collections.js";
import { UNKNOWN, type Contents, type Deferred, type Value } from "../model/values.js";
import type { Run } from "./run.js";

/** Runs a generator to its end. */
export function drain(run: Run, generator: Deferred): Contents {
  const { branches } = run.effects;
  const items: Value[] = [];
  const certainty = { exact: generator.type === "generator" };
  if (generator.type === "generator") {
    generator.resume(run, (item) => {
      if (items.length <= MAX_ITEMS) items.push(item);
      if (run.effects.branches > branches || item.kind === "unknown") certainty.exact = false;
    });
  }
  return { kind: "contents", items, exact: certainty.exact && items.length > 0 };
}

/** Runs a generator up to its first yield. The rest of it never runs. */
export function advance(run: Run, generator: Deferred): Value {
  const suspended = new Error("The generator yielded");
  let first: Value = UNKNOWN;
  try {
    generator.resume(run, (item) => {
      first = item;
      throw suspended;
    });
  } catch (signal) {
    if (signal !== suspended) throw signal;
  }
  return first;
}

/** A generator as a context manager: the body runs at its yield. */
export function enterGenerator(run: Run, generator: Deferred, body: (entered: Value) => void): void {
  const { depth } = run.stack;
  const entries: Value[] = [];
  generator.resume(run, (entered) => {
    entries.push(entered);
    run.stack.fromDepth(depth, () => {
      body(entered);
    });
  });
  if (entries.length === 0) {
    run.doubtTheRest();
    body(UNKNOWN);
  }
}
