/** The files to create and rename for the findings that are left, as far as the command line and the disk allow. */
import fs from "node:fs";
import path from "node:path";
import type { ESLint } from "eslint";
import type { Workspace } from "../../project/workspace.js";
import type { FileChange } from "../../checks/no-undiscoverable-test/file-change.js";
import { testFileChange } from "../../checks/no-undiscoverable-test/test-files.js";
import { isExcluded } from "../../eslint/ignores.js";
import { openTarget } from "../lint.js";
import { isTaken } from "./draft.js";
import { lostTestsIn } from "./offers.js";
import type { Proposal, Round } from "./proposals.js";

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

export async function proposeFileChanges(
  results: ESLint.LintResult[],
  round: Round,
  allowsUnsafe: boolean,
): Promise<Proposal[]> {
  const { given, refusals, rejected, named } = round;
  const proposals: Proposal[] = [];
  const newNames = new Set<string>();
  for (const { filePath, messages } of results) {
    const [target, cures, place] = [given.get(filePath), lostTestsIn(messages), named(filePath)];
    if (!target || cures.length === 0 || rejected.has(filePath)) continue;
    const { workspace, file } = openTarget(target);
    const change = testFileChange(workspace, file);
    if (!change) continue;
    if ("refusal" in change) {
      refusals.set(place, change.refusal);
      continue;
    }
    const proposal = { ...absolute(change, workspace.root), target, cures, place, id: filePath };
    const rival = proposal.renames.find(([, to]) => newNames.has(to.toLowerCase()));
    const obstacle =
      (rival && `another file is to be ${named(rival[1])}`) ??
      (await obstacleTo(proposal, workspace, round)) ??
      (allowsUnsafe ? undefined : change.doubt);
    if (obstacle !== undefined) {
      refusals.set(place, obstacle);
      continue;
    }
    for (const [, to] of proposal.renames) newNames.add(to.toLowerCase());
    proposals.push(proposal);
  }
  return proposals;
}
