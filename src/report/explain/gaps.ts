import { describeLocation } from "../../project/positions.js";
import type { Workspace } from "../../project/workspace.js";
import type { RunOptions } from "../../evaluator/run.js";

/** Runs something, and lists the calls in it that could not be followed, each at its first place. */
export function gapsIn(workspace: Workspace, run: (options: RunOptions) => void): string[] {
  const gaps = new Map<string, string>();
  run({
    onGap({ reason, name }, current) {
      const step = current.trace().at(-1);
      if (!step) return;
      const external = name?.replace(/^(builtins|globalThis)\./, "");
      const problem =
        reason === "budget"
          ? "the budget ran out"
          : external
            ? `${external} is in a library that is not described`
            : `${step.label} calls something unknown`;
      if (!gaps.has(problem)) gaps.set(problem, `${describeLocation(workspace, step)}: ${problem}`);
    },
  });
  return [...gaps.values()];
}
