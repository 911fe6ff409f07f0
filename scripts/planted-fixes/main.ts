// Plants faults in copies of a project, and has its own suite judge what `--fix` makes of them.
import { execFileSync, spawnSync } from "node:child_process";
import console from "node:console";
import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { plantFaults, type Chance } from "./faults.js";
import { lostTests, passingTests } from "./suite.js";

const USAGE = `Usage: npx tsx scripts/planted-fixes/main.ts FOLDER COMMAND SEED…

COMMAND runs the project's suite and names each test, as "manage.py test -v2" and "pytest -v" do.
Exit code: 1 if a fix lost a test or a second run changed a file, 2 if the trial could not run.`;

const CLI = fileURLToPath(new URL("../../dist/src/cli/main.js", import.meta.url));

const git = (root: string, ...args: string[]) => execFileSync("git", ["-C", root, ...args], { encoding: "utf8" });

function chanceFrom(seed: string): Chance {
  let count = 0;
  return (share) => createHash("sha256").update(`${seed} ${count++}`).digest().readUInt16BE() / 2 ** 16 < share;
}

function copyOf(folder: string): string {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), "hermetic-planted-"));
  fs.cpSync(folder, root, { recursive: true, filter: (it) => !/^(\.git|node_modules)$/.test(path.basename(it)) });
  const packages = path.resolve(folder, "node_modules");
  if (fs.existsSync(packages)) fs.symlinkSync(packages, path.join(root, "node_modules"));
  git(root, "init", "--quiet");
  return root;
}

/** Gives a hash of all the files that it leaves. */
function fix(root: string): string {
  const args = [CLI, "check", "--no-config", "--no-cache", "--fix"];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: root, encoding: "utf8", maxBuffer: Infinity });
  if (status !== 0 && status !== 1) throw new Error(`--fix failed in ${root}: ${stderr}`);
  process.stderr.write(stderr);
  git(root, "add", "--all");
  return git(root, "write-tree");
}

function isHarmless(folder: string, command: string, seed: string): boolean {
  const root = copyOf(folder);
  git(root, "add", "--all");
  const faults = plantFaults(root, git(root, "ls-files", "-z").split("\0"), chanceFrom(seed));
  const before = passingTests(root, command);
  const isSettled = fix(root) === fix(root);
  const after = passingTests(root, command);
  const lost = lostTests(before, after);
  const kinds = [...new Set(faults)].sort().map((kind) => `${faults.filter((it) => it === kind).length} ${kind}`);
  console.log(`Seed ${seed}: ${faults.length} faults (${kinds.join(", ")})`);
  console.log(`  ${before.length} tests pass with them and ${after.length} after --fix, which lost ${lost.length}`);
  for (const name of lost) console.log(`  - ${name}`);
  if (!isSettled) console.log("  A second --fix changed something");
  const holds = isSettled && lost.length === 0;
  if (holds) fs.rmSync(root, { recursive: true });
  else console.log(`  See ${root}`);
  return holds;
}

function main([folder, command, ...seeds]: string[]): number {
  if (folder === undefined || command === undefined || seeds.length === 0) throw new Error(USAGE);
  const untouched = copyOf(folder);
  const { length } = passingTests(untouched, command);
  fs.rmSync(untouched, { recursive: true });
  if (length === 0) throw new Error(`"${command}" names no passing test in ${folder}.`);
  console.log(`${folder}: ${length} tests pass untouched`);
  return seeds.map((seed) => isHarmless(folder, command, seed)).every(Boolean) ? 0 : 1;
}

try {
  process.exitCode = main(process.argv.slice(2));
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 2;
}
