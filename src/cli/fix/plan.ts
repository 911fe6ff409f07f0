/** Works out all that `--fix` would do, without writing anything. */
import path from "node:path";
import type { ESLint } from "eslint";
import type { Edit } from "../../model/finding.js";
import { layOver } from "../../project/open.js";
import { lintTargets, type Target } from "../lint.js";
import { Draft } from "./draft.js";
import { propose, targetsAfter, withProposals, type Refusals } from "./proposals.js";
import { harmless } from "./trial.js";

/** One fix can make room for another, as when they overlap. This many rounds mean that fixes undo each other. */
const MAX_ROUNDS = 100;

export interface FixPlan {
  draft: Draft;
  /** The files to lint once the draft is written. */
  targets: Target[];
  refusals: Refusals;
}

/** The fixes that neither overlap nor touch, as ESLint chooses them. */
function compatibleFixes({ messages }: ESLint.LintResult): Edit[] {
  const fixes = messages.flatMap(({ fix }) => (fix ? { start: fix.range[0], end: fix.range[1], text: fix.text } : []));
  const chosen: Edit[] = [];
  for (const fix of fixes.sort((a, b) => a.start - b.start || a.end - b.end)) {
    if (fix.start > (chosen.at(-1)?.end ?? -1)) chosen.push(fix);
  }
  return chosen;
}

/** Each round fixes every file at once. ESLint's own loop would analyse the project anew for each file. */
export async function planFixes(initial: Target[], cwd: string): Promise<FixPlan> {
  let [draft, targets] = [new Draft(), initial];
  try {
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const refusals: Refusals = new Map();
      layOver(draft.overlay);
      const results = await lintTargets(targets);
      let isEdited = false;
      for (const result of results) {
        const fixes = compatibleFixes(result);
        if (fixes.length === 0) continue;
        const obstacle = draft.obstacleToEditing(result.filePath);
        if (obstacle === undefined) draft.edit(result.filePath, fixes);
        else refusals.set(result.filePath, `it ${obstacle}`);
        isEdited ||= obstacle === undefined;
      }
      if (isEdited) continue;

      const given = new Map(targets.map((target) => [target.filePath, target]));
      const state = { draft, given, refusals, named: (file: string) => path.relative(cwd, file) };
      const accepted = await harmless(await propose(results, state), state);
      if (accepted.length === 0) return { draft, targets, refusals };
      [draft, targets] = [withProposals(draft, accepted), await targetsAfter(targets, accepted)];
    }
  } finally {
    layOver(new Map());
  }
  throw new Error(`The fixes had not settled after ${MAX_ROUNDS} rounds. No file was changed.`);
}
