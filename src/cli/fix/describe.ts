/** A draft, for people and for `git apply`. */
import fs from "node:fs";
import path from "node:path";
import { formatPatch, structuredPatch } from "diff";
import { findRoot, toWorkspacePath } from "../../project/root.js";
import { isRewritten, type Draft, type DraftFile } from "./draft.js";

function changedFiles({ files }: Draft): [string, DraftFile][] {
  return [...files]
    .filter(([target, file]) => isRewritten(file) || target !== file.original?.path)
    .sort(([a], [b]) => (a < b ? -1 : 1));
}

export function summaryOf(draft: Draft, cwd: string): string[] {
  return changedFiles(draft).map(([target, { original }]) => {
    const name = toWorkspacePath(cwd, target);
    if (!original) return `Created ${name}`;
    return original.path === target ? `Fixed ${name}` : `Renamed ${toWorkspacePath(cwd, original.path)} to ${name}`;
  });
}

/** Git reads the paths from the top of the repository, wherever it is run, and else from the current folder. */
function baseFor(file: string, cwd: string): string {
  const root = findRoot(path.dirname(file), cwd);
  return fs.existsSync(path.join(root, ".git")) || toWorkspacePath(cwd, file).startsWith("../") ? root : cwd;
}

export function diffOf(draft: Draft, cwd: string): string {
  const patches = changedFiles(draft).map(([target, { original, text }]) => {
    const isRename = original !== undefined && original.path !== target;
    // Git does not follow links.
    const real = path.join(fs.realpathSync(path.dirname(target)), path.basename(target));
    const to = original && !isRename ? original.realPath : real;
    const base = baseFor(to, cwd);
    const from = original ? `a/${toWorkspacePath(base, original.realPath)}` : "/dev/null";
    const before = original?.bytes.toString() ?? "";
    const patch = structuredPatch(from, `b/${toWorkspacePath(base, to)}`, before, text, undefined, undefined, {
      context: 3,
    });
    return formatPatch({ ...patch, isGit: true, isRename, isCreate: !original });
  });
  return patches.join("");
}
