import path from "node:path";
import type { Target } from "../lint.js";
import { diffOf, summaryOf } from "./describe.js";
import { planFixes, type FixPlan } from "./plan.js";
import { writeDraft } from "./write.js";

/** On standard error, so that the report or the diff can be piped. */
function tell(done: string[], { refusals }: FixPlan, cwd: string): void {
  const left = [...refusals].map(([file, reason]) => `Left ${path.relative(cwd, file)} alone: ${reason}`).sort();
  process.stderr.write([...done, ...left].map((line) => `${line}\n`).join(""));
}

/** Gives the same targets under the names that they have afterwards. */
export async function applyFixes(targets: Target[], cwd: string): Promise<Target[]> {
  const plan = await planFixes(targets, cwd);
  writeDraft(plan.draft);
  tell(summaryOf(plan.draft, cwd), plan, cwd);
  return plan.targets;
}

export async function diffFixes(targets: Target[], cwd: string): Promise<string> {
  const plan = await planFixes(targets, cwd);
  tell([], plan, cwd);
  return diffOf(plan.draft, cwd);
}
