import type { Expression } from "../model/facts.js";
import { ANYTHING, UNKNOWN, type Value } from "../model/values.js";
import type { Run } from "./run.js";

/** Undefined deletes the target. */
export function assign(run: Run, target: Expression, value: Value | undefined): void {
  switch (target.kind) {
    case "name":
      run.language.writeName(run, target.name, value);
      return;
    case "attribute": {
      const object = run.evaluate(target.object);
      run.at(target).setAttribute(object, target.name, value);
      return;
    }
    case "index": {
      const object = run.evaluate(target.object);
      const index = run.evaluate(target.index);
      run.at(target).forEachOption(object, (option) => {
        run.language.setIndex(run, option, index, value);
      });
      return;
    }
    case "sequence":
      unpack(run, target.items, value);
      return;
    case "spread":
      assign(run, target.value, value && run.newCollection("list", ANYTHING));
      return;
    default:
      return;
  }
}

function unpack(run: Run, targets: readonly Expression[], value: Value | undefined): void {
  const { items, exact } = value ? run.iterate(value) : ANYTHING;
  const rest = targets.findIndex(({ kind }) => kind === "spread");
  targets.forEach((target, position) => {
    const item = rest >= 0 && position > rest ? items.at(position - targets.length) : items[position];
    assign(run, target, value && ((exact ? item : undefined) ?? UNKNOWN));
  });
}
