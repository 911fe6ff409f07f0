/** A change that cures some findings, and is yet to be tried. */
import type { Linter } from "eslint";
import type { FileChange } from "../../checks/no-undiscoverable-test/file-change.js";
import type { Target } from "../lint.js";
import type { Draft } from "./draft.js";

/** Its paths are absolute. */
export interface Proposal extends FileChange {
  /** The file whose findings it cures. */
  target: Target;
  cures: Linter.LintMessage[];
  /** The same for the same change, for as long as the draft stays as it is. */
  id: string;
  /** What is left alone if it is refused: a file, or a line of one. */
  place: string;
}

/** For each place whose cure is not made, the reason. */
export type Refusals = Map<string, string>;

/** One round of fixing. */
export interface Round {
  draft: Draft;
  /** The files being checked, by their paths. */
  given: ReadonlyMap<string, Target>;
  refusals: Refusals;
  /** The ids of the proposals that have failed their trial. */
  rejected: ReadonlySet<string>;
  /** A path as messages give it. */
  named: (file: string) => string;
}

export function movesFiles({ creates, renames }: Proposal): boolean {
  return creates.length + renames.length > 0;
}

/** The proposals were made from one state of the files, so their edits go in together, and before any rename. */
export function withProposals(draft: Draft, proposals: readonly Proposal[]): Draft {
  const next = draft.copy();
  for (const file of new Set(proposals.flatMap(({ edits }) => [...edits.keys()]))) {
    const all = proposals.flatMap(({ edits }) => edits.get(file) ?? []);
    next.edit(file, all);
  }
  for (const { creates, renames } of proposals) {
    for (const file of creates) next.create(file);
    for (const [from, to] of renames) next.rename(from, to);
  }
  return next;
}

/** The files to lint once the proposals are in. */
export async function targetsAfter(targets: Iterable<Target>, proposals: readonly Proposal[]): Promise<Target[]> {
  const gone = new Set(proposals.flatMap(({ renames }) => renames.map(([from]) => from)));
  const after = new Map([...targets].flatMap((it) => (gone.has(it.filePath) ? [] : [[it.filePath, it] as const])));
  for (const { creates, renames, target } of proposals) {
    for (const file of [...creates, ...renames.slice(0, 1).map(([, to]) => to)]) {
      const added = await target.linter.targetFor(file);
      if (added) after.set(file, added);
    }
  }
  return [...after.values()];
}
