import { printableLines } from "../../model/printable.js";
import { noteNewFiles } from "../commit-hook.js";
import type { Target } from "../lint.js";
import { withProgress } from "../progress-bar.js";
import { diffOf, summaryOf } from "./describe.js";
import { withoutInterruption } from "./interruptions.js";
import { planFixes, type FixOptions, type FixPlan } from "./plan.js";
import { removeAbandonedBeside } from "./temporary-files.js";
import { writeDraft } from "./write.js";

/** On standard error, so that the report or the diff can be piped. */
function tell(done: string[], { refusals }: FixPlan): void {
  const left = [...refusals].map(([place, reason]) => `Left ${place} alone: ${reason}`).sort();
  process.stderr.write(printableLines([...done, ...left]));
}

export async function applyFixes(targets: Target[], options: FixOptions): Promise<FixPlan> {
  removeAbandonedBeside(targets.map(({ filePath }) => filePath));
  const plan = await withProgress("Fixing", () => planFixes(targets, options));
  const made = [...plan.draft.files].filter(([file, { original }]) => file !== original?.path);
  noteNewFiles(
    made.map(([file, { original }]) => ({ file, renamedFrom: original?.path })),
    options.cwd,
  );
  await withoutInterruption(() => {
    writeDraft(plan.draft);
    tell(summaryOf(plan.draft, options.cwd), plan);
  });
  return plan;
}

export async function diffFixes(targets: Target[], options: FixOptions): Promise<string> {
  const plan = await withProgress("Fixing", () => planFixes(targets, options));
  tell([], plan);
  return diffOf(plan.draft, options.cwd);
}
