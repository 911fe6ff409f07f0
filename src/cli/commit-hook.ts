/**
 * Keeps a commit from leaving out the files that `--fix` made. `git add -u` and `git commit -a` take a rename's deletion
 * and not its new file, and by then the work tree has no finding left. So new files are noted in git's own folder.
 */
import fs from "node:fs";
import path from "node:path";
import { attempt } from "../model/attempt.js";
import { shellText } from "../project/commands/command.js";
import { git, gitPaths } from "../project/git.js";
import { findRoot, toWorkspacePath } from "../project/root.js";

const NOTES = "hermetic-new-files.json";

export interface NewFile {
  file: string;
  renamedFrom?: string;
}

/** pre-commit sets the first, and git sets the second for every hook that comes before a commit. */
export function isCommitHook(): boolean {
  return process.env.PRE_COMMIT === "1" || process.env.GIT_INDEX_FILE !== undefined;
}

/** Paths are from its root. */
class Repository {
  /** Without what ties git to the commit in progress, which may be another repository's. */
  readonly #env = { ...process.env, GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };
  readonly #notes: string | undefined;

  constructor(readonly root: string) {
    const isRepository = fs.existsSync(path.join(root, ".git"));
    const notes = isRepository ? git(root, ["rev-parse", "--git-path", NOTES], this.#env) : undefined;
    this.#notes = notes && path.resolve(root, notes.trimEnd());
  }

  get notes(): NewFile[] {
    const notes = attempt((): unknown => JSON.parse(fs.readFileSync(this.#notes ?? "", "utf8")));
    return Array.isArray(notes) ? (notes as NewFile[]) : [];
  }

  set notes(notes: NewFile[]) {
    const file = this.#notes;
    if (file === undefined) return;
    // Nothing can be committed to a read-only repository either.
    attempt(() => {
      if (notes.length > 0) fs.writeFileSync(file, JSON.stringify(notes));
      else fs.rmSync(file, { force: true });
    });
  }

  has(file: string): boolean {
    return fs.existsSync(path.join(this.root, file));
  }

  isTracked(fileOrFolder: string): boolean {
    return this.#lists(["ls-files"], fileOrFolder);
  }

  isCommitted(file: string): boolean {
    return this.#lists(["ls-tree", "HEAD"], file);
  }

  /** `commit -a` and `commit PATH` have an index of their own. */
  isBeingCommitted(fileOrFolder: string): boolean {
    return this.#lists(["ls-files"], fileOrFolder, process.env);
  }

  isIgnored(file: string): boolean {
    return this.#lists(["ls-files", "--others", "--ignored", "--exclude-standard"], file);
  }

  #lists([command = "", ...args]: string[], file: string, env: NodeJS.ProcessEnv = this.#env): boolean {
    return gitPaths(this.root, ["--literal-pathspecs", command, "-z", ...args, "--", file], env).length > 0;
  }
}

/** Takes absolute paths. Call it before the files are written, so that an interruption cannot come between. */
export function noteNewFiles(files: readonly NewFile[], cwd: string): void {
  const rootOf = ({ file }: NewFile) => findRoot(path.dirname(file), cwd);
  for (const root of new Set(files.map(rootOf))) {
    const repository = new Repository(root);
    const added = files
      .filter((each) => rootOf(each) === root)
      .map(({ file, renamedFrom }) => ({
        file: toWorkspacePath(root, file),
        renamedFrom: renamedFrom && toWorkspacePath(root, renamedFrom),
      }))
      // Whoever has not added a file yet may not mean to.
      .filter(({ renamedFrom }) => renamedFrom === undefined || repository.isTracked(renamedFrom));
    repository.notes = [...repository.notes.filter(({ file }) => !added.some((each) => each.file === file)), ...added];
  }
}

function adviceFor(repository: Repository, missing: NewFile[]): string[] {
  const oldNames = missing.flatMap(({ renamedFrom }) => renamedFrom ?? []).filter((old) => repository.isTracked(old));
  const words = [...missing.map(({ file }) => file), ...oldNames].map((file) =>
    /^[\w./-]+$/.test(file) ? file : shellText([file]),
  );
  return [
    "This commit leaves out files that --fix made. Add them from the top of the repository, and commit again:",
    `  git add -- ${words.join(" ")}`,
    // pre-commit puts the old file back while the deletion is not staged, and for good if it rolls a fix back.
    ...missing.flatMap(({ file, renamedFrom }) =>
      renamedFrom !== undefined && repository.has(renamedFrom)
        ? `If ${renamedFrom} is still there after this hook, the rename was undone: delete ${file} instead.`
        : [],
    ),
  ];
}

/** What to tell someone whose commit lacks a file that `--fix` made. Empty if it lacks none. */
export function filesToAdd(cwd: string): string[] {
  const repository = new Repository(findRoot(cwd, cwd));
  const open = repository.notes.filter(({ file }) => repository.has(file) && !repository.isCommitted(file));
  repository.notes = open;
  const missing = open.filter(
    ({ file, renamedFrom }) =>
      !repository.isBeingCommitted(file) &&
      !repository.isIgnored(file) &&
      (renamedFrom !== undefined || repository.isBeingCommitted(path.posix.dirname(file))),
  );
  return missing.length > 0 ? adviceFor(repository, missing) : [];
}
