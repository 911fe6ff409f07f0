// Reads pinned commits out of local git clones, and never from the network.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import process from "node:process";
import { repository as ownRepository } from "./findings.js";
import { folderNameOf, type ProjectRecord } from "./records.js";

type Pinned = Pick<ProjectRecord, "repository" | "commit">;

/** Without the user's configuration, whose filters (Git LFS) would download files. */
function git(args: string[], { input = "", env = {} } = {}): string {
  const { status, stdout, stderr, error } = spawnSync("git", args, {
    input,
    encoding: "utf8",
    maxBuffer: Infinity,
    env: { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: os.devNull, GIT_CONFIG_NOSYSTEM: "1", ...env },
  });
  if (status !== 0) throw error ?? new Error(`git failed: ${stderr.trim()}`);
  return stdout.trimEnd();
}

export function analyzerCommit(): string {
  if (!fs.existsSync(path.join(ownRepository, ".git"))) return "unknown";
  const ask = (...args: string[]) => git(["-C", ownRepository, "--git-dir=.git", "--no-optional-locks", ...args]);
  return ask("rev-parse", "--short=10", "HEAD") + (ask("status", "--porcelain", "src", "rules") ? "-dirty" : "");
}

const urlOf = (repository: string) => `https://github.com/${repository}.git`;

function gitDirectoryOf(clones: string, repository: string): string {
  const folder = path.join(clones, folderNameOf(repository));
  const found = [".git", ".", "repo/.git", "repo"]
    .map((name) => path.join(folder, name))
    .find((candidate) => fs.existsSync(path.join(candidate, "HEAD")));
  if (!found) throw new Error(`there is no clone. Run: git clone --bare ${urlOf(repository)} ${folder}`);
  return found;
}

export function headOf(clones: string, repository: string): string {
  return git([`--git-dir=${gitDirectoryOf(clones, repository)}`, "rev-parse", "--verify", "HEAD"]);
}

/** Makes `root` a repository of its own with the commit checked out, as a user would have it. */
function checkOut(clone: string, { repository, commit }: Pinned, root: string): void {
  git(["init", "--quiet", "--template=", root]);
  // Asked itself, a partial clone would fetch what it lacks. So only its objects are borrowed.
  const env = { GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(path.join(clone, "objects")) };
  const inRoot = (args: string[], input = "") => git(["-C", root, ...args], { input, env });
  const missingOf = (ids: string[]) =>
    inRoot(["cat-file", "--batch-check"], ids.join("\n")).match(/^\w+(?= missing$)/gm) ?? [];

  if (missingOf([commit]).length > 0)
    throw new Error(`its clone lacks the commit. Run: git -C ${clone} fetch ${urlOf(repository)} ${commit}`);
  inRoot(["read-tree", commit]);

  const entries = [...inRoot(["ls-files", "--stage", "-z"]).matchAll(/(?<=^|\0)1[02]\d+ (\w+) 0\t([^\0]+)/g)];
  const missing = new Set<string | undefined>(missingOf(entries.map(([, id = ""]) => id)));
  const present = entries.flatMap(([, id, name = ""]) => (missing.has(id) ? [] : [`${name}\0`]));
  inRoot(["checkout-index", "-z", "--stdin"], present.join(""));
}

/** The commit's source files that its clone lacked, whose importers may be reported for that alone. */
export function sourcesMissingFrom(root: string): string[] {
  const names = git(["-C", root, "ls-files", "--deleted", "-z"]).split("\0");
  return names.filter((name) => /\.(py|[cm]?[jt]sx?)$/.test(name));
}

/** The folder with the project's files at its pinned commit, which is made once. */
export function exportOf(project: Pinned, clones: string, exports: string): string {
  const root = path.join(exports, `${folderNameOf(project.repository)}@${project.commit.slice(0, 10)}`);
  if (!fs.existsSync(root)) {
    const clone = gitDirectoryOf(clones, project.repository);
    fs.mkdirSync(exports, { recursive: true });
    const partial = fs.mkdtempSync(`${root}.partial-`);
    try {
      checkOut(clone, project, partial);
      // Another run may have been quicker.
      if (!fs.existsSync(root)) fs.renameSync(partial, root);
    } finally {
      fs.rmSync(partial, { recursive: true, force: true });
    }
  }
  return fs.realpathSync(root);
}
