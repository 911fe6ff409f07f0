/** The fixes that an editor gets only after the trial of `--fix`. */
import fs from "node:fs";
import path from "node:path";
import type { FileChange } from "../../../checks/no-undiscoverable-test/file-change.js";
import { testFileChange } from "../../../checks/no-undiscoverable-test/test-files.js";
import { printable } from "../../../model/printable.js";
import { Draft } from "../../fix/draft.js";
import { proposeFileChanges } from "../../fix/file-changes.js";
import { planFixes } from "../../fix/plan.js";
import type { Refusals, Round } from "../../fix/proposals.js";
import { tryProposals } from "../../fix/trial.js";
import { Version } from "../../fix/version.js";
import { openTarget, type Target } from "../../lint.js";
import type { FileChangeOffer, FixOutcome } from "../calls.js";

export function outcomeOf({ files }: Draft, refusals: Refusals = new Map()): FixOutcome {
  return {
    changes: [...files].map(([file, { original, text }]) => ({
      file,
      original: original && { file: original.path, text: original.bytes.toString() },
      text,
    })),
    refusals: [...refusals].map(([place, reason]) => printable(`Left ${place} alone: ${reason}.`)),
  };
}

/** It may run at each save, which must not move the file. */
export async function fixAll(target: Target, cwd: string): Promise<FixOutcome> {
  const { draft, refusals } = await planFixes([target], { cwd, allowsUnsafe: false, onlyEdits: true });
  return outcomeOf(draft, refusals);
}

function fileChangeFor(target: Target): (FileChange & { root: string }) | undefined {
  const { workspace, file } = openTarget(target);
  const change = testFileChange(workspace, file);
  // An editor cannot rename a file that it has never saved.
  const isPossible = change && !("refusal" in change) && fs.existsSync(target.filePath);
  return isPossible ? { ...change, root: workspace.root } : undefined;
}

export function offerFileChange(target: Target): FileChangeOffer | undefined {
  const change = fileChangeFor(target);
  if (!change) return undefined;
  const { creates, renames, doubt } = change;
  const [, newName] = renames[0] ?? [];
  const steps = new Map<"create" | "rename", string>();
  if (newName !== undefined) steps.set("rename", `rename this file to ${path.posix.basename(newName)}`);
  if (creates.length > 0) steps.set("create", `create ${creates.join(", ")}`);
  const title = [...steps.values()].join(" and ").replace(/^./, (first) => first.toUpperCase());
  return {
    title: printable(doubt === undefined ? title : `${title} (but ${doubt})`),
    operations: [...steps.keys()],
    isSafe: doubt === undefined,
  };
}

/** Creates and renames files so that a runner finds the target's tests. */
export async function changeFiles(target: Target, cwd: string): Promise<FixOutcome> {
  const given = new Map([[target.filePath, target]]);
  const change = fileChangeFor(target);
  for (const file of change ? [...change.edits.keys()].map((name) => path.join(change.root, name)) : []) {
    const referrer = await target.linter.targetFor(file);
    if (referrer) given.set(file, referrer);
  }
  const version = new Version(new Draft());
  const named = (file: string) => path.relative(cwd, file);
  const round: Round = { draft: version.draft, given, refusals: new Map(), rejected: new Set(), named };
  const proposals = await proposeFileChanges(await version.lint([target]), round, true);
  // A finding that comes to light with a safe fix is the user's next quick fix.
  const tried = proposals.length > 0 ? (await tryProposals(proposals, version, round, () => true)).version : version;
  return outcomeOf(tried.draft, round.refusals);
}
