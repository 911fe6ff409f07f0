/** Works out all that `--fix` would do, without writing anything. */
import path from "node:path";
import type { ESLint } from "eslint";
import { layOver } from "../../project/open.js";
import type { Target } from "../lint.js";
import { Draft } from "./draft.js";
import { proposeFileChanges } from "./file-changes.js";
import { targetsAfter, type Proposal, type Refusals, type Round } from "./proposals.js";
import { proposeEdits } from "./text-edits.js";
import { tryProposals, wordingOf, type FollowUp } from "./trial.js";
import { Version } from "./version.js";

/** One fix can make room for another, as when they overlap. This many rounds mean that fixes undo each other. */
const MAX_ROUNDS = 500;

export interface FixOptions {
  cwd: string;
  allowsUnsafe: boolean;
  /** No file is created or renamed. */
  onlyEdits?: boolean;
}

export interface FixPlan {
  draft: Draft;
  /** The files to lint once the draft is written. */
  targets: Target[];
  refusals: Refusals;
  /** How many findings it cures. */
  cured: number;
}

/** Safe fixes go first, since one may cure a finding that has only an unsafe fix itself. */
async function propose(results: ESLint.LintResult[], round: Round, options: FixOptions): Promise<Proposal[]> {
  for (const isUnsafe of options.allowsUnsafe ? [false, true] : [false]) {
    const edits = proposeEdits(results, round, isUnsafe);
    const proposals =
      edits.length > 0 || options.onlyEdits ? edits : await proposeFileChanges(results, round, isUnsafe);
    if (proposals.length > 0) return proposals;
  }
  return [];
}

function keyOf({ file, message }: FollowUp): string {
  return `${file} ${wordingOf(message)}`;
}

/**
 * Each round fixes every file at once. ESLint's own loop would analyse the project anew for each file.
 * `unfixed` are the follow-ups that are still there in the end. None of `barred` is allowed to arise.
 */
async function settle(
  initial: Target[],
  options: FixOptions,
  barred: ReadonlySet<string>,
): Promise<FixPlan & { unfixed: string[] }> {
  let [version, targets] = [new Version(new Draft()), initial];
  const [refusals, rejected] = [new Map<string, string>(), new Set<string>()];
  const followUps = new Set<string>();
  const firstPaths = new Map<string, string>();
  const atFirst = ({ file, message }: FollowUp) => keyOf({ file: firstPaths.get(file) ?? file, message });
  let isStale = false;
  let cured = 0;

  for (let count = 0; count < MAX_ROUNDS; count++) {
    const { draft } = version;
    const results = await version.lint(targets);
    const given = new Map(targets.map((target) => [target.filePath, target]));
    const round = { draft, given, refusals, rejected, named: (file: string) => path.relative(options.cwd, file) };
    const proposals = await propose(results, round, options);
    if (proposals.length === 0 && !isStale) {
      const left = results.flatMap(({ filePath, messages }) =>
        messages.map((message) => ({ file: filePath, message })),
      );
      return { draft, targets, refusals, cured, unfixed: left.map(atFirst).filter((key) => followUps.has(key)) };
    }
    if (proposals.length === 0) {
      // What failed on an earlier draft gets the chance that a second run would give it.
      refusals.clear();
      rejected.clear();
      isStale = false;
      continue;
    }
    const verdict = await tryProposals(proposals, version, round, (it) => !barred.has(atFirst(it)));
    const accepted = new Set(verdict.accepted);
    for (const { cures } of accepted) cured += cures.length;
    for (const proposal of proposals) if (!accepted.has(proposal)) rejected.add(proposal.id);
    for (const followUp of verdict.followUps) followUps.add(atFirst(followUp));
    for (const [from, to] of verdict.accepted.flatMap(({ renames }) => renames)) firstPaths.set(to, from);
    [version, targets] = [verdict.version, await targetsAfter(targets, verdict.accepted)];
    isStale ||= accepted.size > 0;
  }
  throw new Error(`The fixes had not settled after ${MAX_ROUNDS} rounds. No file was changed.`);
}

export async function planFixes(targets: Target[], options: FixOptions): Promise<FixPlan> {
  const barred = new Set<string>();
  try {
    for (;;) {
      const { unfixed, ...plan } = await settle(targets, options, barred);
      if (unfixed.length === 0) return plan;
      // A follow-up's own fix failed, so start again without the fix that led to it.
      for (const key of unfixed) barred.add(key);
    }
  } finally {
    layOver(new Map());
  }
}
