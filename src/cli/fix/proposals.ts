/** The files to create and rename for the findings that are left, as far as the command line and the disk allow. */
import fs from "node:fs";
import path from "node:path";
import type { ESLint } from "eslint";
import type { Workspace } from "../../project/workspace.js";
import type { FileChange } from "../../checks/no-undiscoverable-test/file-change.js";
import { testFileChange } from "../../checks/no-undiscoverable-test/test-files.js";
import { isExcluded } from "../../eslint/ignores.js";
import { openTarget, type Target } from "../lint.js";
import { isTaken, type Draft } from "./draft.js";

export const DISCOVERY_RULE = "hermetic/no-undiscoverable-test";

/** A change with absolute paths, and the file whose finding it cures. */
export interface Proposal extends FileChange {
  target: Target;
}

/** For each file whose cure is not made, the reason. */
export type Refusals = Map<string, string>;

/** One round of fixing. */
export interface Round {
  draft: Draft;
  /** The files being checked, by their paths. */
  given: ReadonlyMap<string, Target>;
  refusals: Refusals;
  /** A path as messages give it. */
  named: (file: string) => string;
}

function absolute({ creates, renames, edits }: FileChange, root: string): FileChange {
  const at = (file: string) => path.join(root, file);
  return {
    creates: creates.map(at),
    renames: renames.map(([from, to]) => [at(from), at(to)]),
    edits: new Map([...edits].map(([file, list]) => [at(file), list])),
  };
}

/** The paths that links stand at or lead to. */
function linksIn(workspace: Workspace): Set<string> {
  const { root } = workspace;
  const links = workspace
    .files()
    .map((file) => path.join(root, file))
    .filter((file) => fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink());
  return new Set(
    links.flatMap((link) => [link, path.join(root, path.relative(fs.realpathSync(root), fs.realpathSync(link)))]),
  );
}

async function obstacleTo(
  proposal: Proposal,
  workspace: Workspace,
  { draft, given, named }: Round,
): Promise<string | undefined> {
  const { creates, renames, edits, target } = proposal;
  for (const file of [...creates, ...renames.map(([, to]) => to)]) {
    if (isTaken(file) || draft.files.has(file)) return `${named(file)} exists`;
    const isSource = file.endsWith(path.extname(target.filePath));
    if (isExcluded(file) || (isSource && !(await target.linter.targetFor(file))))
      return `${named(file)} would be ignored`;
  }
  if (renames.some(([from]) => workspace.get(linksIn).has(from))) return "it is a symbolic link, or one leads to it";
  for (const file of edits.keys()) {
    const obstacle = given.has(file) ? draft.obstacleToEditing(file) : "is not among the files being checked";
    if (obstacle) return `${named(file)} refers to it, and ${obstacle}`;
  }
  return undefined;
}

export async function propose(results: ESLint.LintResult[], round: Round): Promise<Proposal[]> {
  const { given, refusals, named } = round;
  const proposals: Proposal[] = [];
  const newNames = new Set<string>();
  for (const { filePath, messages } of results) {
    const target = given.get(filePath);
    if (!target || !messages.some(({ ruleId }) => ruleId === DISCOVERY_RULE)) continue;
    const { workspace, file } = openTarget(target);
    const change = testFileChange(workspace, file);
    if (!change) continue;
    if ("refusal" in change) {
      refusals.set(filePath, change.refusal);
      continue;
    }
    const proposal = { ...absolute(change, workspace.root), target };
    const rival = proposal.renames.find(([, to]) => newNames.has(to.toLowerCase()));
    const obstacle = rival ? `another file is to be ${named(rival[1])}` : await obstacleTo(proposal, workspace, round);
    if (obstacle !== undefined) {
      refusals.set(filePath, obstacle);
      continue;
    }
    for (const [, to] of proposal.renames) newNames.add(to.toLowerCase());
    proposals.push(proposal);
  }
  return proposals;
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
