import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { inject } from "vitest";
import { Disk } from "../../src/project/disk.js";
import { Workspace } from "../../src/project/workspace.js";

export const repository = path.resolve(import.meta.dirname, "../..");

// It lasts as long as the run, because a helper module's projects serve every test file that imports it.
const scratch = fs.mkdtempSync(path.join(inject("sharedFolder"), "worker-"));

const TOOL_VARIABLES = {
  PYTHONDONTWRITEBYTECODE: "1",
  // factory_boy brings Faker, whose plugin would treble the time that pytest takes to start.
  PYTEST_ADDOPTS: "-p no:faker",
};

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
    env: { ...process.env, PATH, ...TOOL_VARIABLES, ...env },
  });
  return { status, stdout, stderr, output: stdout + stderr };
}
