/** The edits that findings offer for their own files. */
import type { ESLint } from "eslint";
import type { Edit } from "../../model/finding.js";
import type { Target } from "../lint.js";
import { unsafeFixesOf } from "./offers.js";
import type { Proposal, Round } from "./proposals.js";

type EditProposal = Proposal & { edit: Edit };

/** Each finding's best fix that has not failed. Findings that share one make one proposal. */
function offeredIn({ messages }: ESLint.LintResult, target: Target, round: Round, isUnsafe: boolean): EditProposal[] {
  const { filePath } = target;
  const proposals = new Map<string, EditProposal>();
  for (const message of messages) {
    const offer = (isUnsafe ? unsafeFixesOf(message) : [message.fix ?? []].flat())
      .map(({ range: [start, end], text }) => ({ start, end, text }))
      .map((edit) => ({ edit, id: JSON.stringify([filePath, edit]) }))
      .find(({ id }) => !round.rejected.has(id));
    if (!offer) continue;
    const proposal = proposals.get(offer.id) ?? {
      ...offer,
      target,
      cures: [],
      place: `${round.named(filePath)}:${message.line}`,
      creates: [],
      renames: [],
      edits: new Map([[filePath, [offer.edit]]]),
    };
    proposals.set(offer.id, { ...proposal, cures: [...proposal.cures, message] });
  }
  return [...proposals.values()];
}

/** Those that neither overlap nor touch, as ESLint chooses them. */
function compatible(proposals: EditProposal[]): Proposal[] {
  const chosen: EditProposal[] = [];
  for (const proposal of proposals.toSorted(({ edit: a }, { edit: b }) => a.start - b.start || a.end - b.end)) {
    if (proposal.edit.start > (chosen.at(-1)?.edit.end ?? -1)) chosen.push(proposal);
  }
  return chosen;
}

export function proposeEdits(results: ESLint.LintResult[], round: Round, isUnsafe: boolean): Proposal[] {
  const edited = new Set<string>();
  return results.flatMap((result) => {
    const target = round.given.get(result.filePath);
    const proposals = target ? compatible(offeredIn(result, target, round, isUnsafe)) : [];
    if (proposals.length === 0) return [];
    const obstacle = round.draft.obstacleToEditing(result.filePath);
    if (obstacle !== undefined) round.refusals.set(round.named(result.filePath), `it ${obstacle}`);
    // A file and a link to it are edited once.
    const realPath = round.draft.realPathOf(result.filePath);
    if (obstacle !== undefined || edited.has(realPath)) return [];
    edited.add(realPath);
    return proposals;
  });
}
