import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll } from "vitest";
import { Disk } from "../../src/project/disk.js";
import { Workspace } from "../../src/project/workspace.js";

export const repository = path.resolve(import.meta.dirname, "../..");

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "hermetic-test-")));
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

/** Lets a file's text be indented with the test that holds it, if it starts on a line of its own. */
export function dedent(text: string) {
  const indent = /^\n( +)/.exec(text)?.[1];
  return indent ? text.slice(1).replace(new RegExp(`^ {1,${indent.length}}`, "gm"), "") : text;
}

export function writeFiles(root: string, files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), dedent(text));
  }
}

/** A scratch project: the given files, on top of a copy of a folder from `fixtures/` if one is named. */
export function makeProject(files: Record<string, string>, fixture?: string) {
  const root = fs.mkdtempSync(path.join(scratch, "project-"));
  if (fixture) fs.cpSync(path.join(repository, "fixtures", fixture), root, { recursive: true });
  writeFiles(root, files);
  return root;
}

export function workspaceAt(root: string, settings = {}) {
  return new Workspace(new Disk(root), settings);
}

/** Runs a shell command with the real Python tools first on PATH. */
export function run(cwd: string, command: string, env = {}) {
  const PATH = [path.join(repository, ".venv/bin"), process.env.PATH].join(path.delimiter);
  const { status, stdout, stderr } = spawnSync(command, {
    cwd,
    shell: true,
    encoding: "utf8",
    maxBuffer: Infinity,
    env: { ...process.env, PATH, PYTHONDONTWRITEBYTECODE: "1", ...env },
  });
  return { status, stdout, stderr, output: stdout + stderr };
}
