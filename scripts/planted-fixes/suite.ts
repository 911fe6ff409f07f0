// Runs a project's suite, and reads which tests passed.
import { spawnSync } from "node:child_process";
import process from "node:process";

/** A test's name leaves out its file, which a fault or a fix may rename. */
const PASSED = [
  // unittest, where a docstring or the test's own output may come before the verdict
  /^\w+ \([\w.]*?(\w+\.\w+)\)(?:(?!\n\w+ \([\w.]+\))[^])*?(?: \.\.\. |\n)ok$/gm,
  // pytest -v
  /^\S+?::(.+) PASSED/gm,
  // Vitest's verbose reporter
  /^ *✓ \S+ > (.+?)(?: \d+ms)?$/gm,
  // Jest's
  /^ *✓ (?!\S+ > )(.+?)(?: \(\d+ ms\))?$/gm,
];

export function passingTests(root: string, command: string): string[] {
  const { stdout } = spawnSync(`(${command}) 2>&1`, {
    cwd: root,
    shell: true,
    encoding: "utf8",
    maxBuffer: Infinity,
    env: { ...process.env, NO_COLOR: "1", PYTHONDONTWRITEBYTECODE: "1", PYTHONUNBUFFERED: "1" },
  });
  return PASSED.flatMap((pattern) => [...stdout.matchAll(pattern)].map(([, name = ""]) => name));
}

/** Tests in different files may share a name, so each one that passes afterwards accounts for only one. */
export function lostTests(before: readonly string[], after: readonly string[]): string[] {
  const lost = [...before];
  for (const name of after) if (lost.includes(name)) lost.splice(lost.indexOf(name), 1);
  return lost;
}
