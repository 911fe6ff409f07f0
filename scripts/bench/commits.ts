/** Checks a project after each of its latest commits, in a new process each time, as a hook does. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { CHECK, FIRST_RUN } from "./checkout.js";
import { median, printRatio, printRow, time, timeOnce, type Timing } from "./timing.js";

const COMMITS = 20;

const git = (cwd: string, ...args: string[]): string =>
  execFileSync("git", args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });

/** Oldest first, beginning with the commit that fills the cache. */
function latestCommits(root: string): string[] {
  if (!fs.existsSync(path.join(root, ".git"))) return [];
  return git(root, "rev-list", "--first-parent", "--reverse", `--max-count=${COMMITS + 1}`, "HEAD")
    .trim()
    .split("\n");
}

function printComparison(replayed: Timing[], cold: Timing, unchanged: Timing): void {
  const seconds = replayed.map((timing) => timing.seconds);
  const cells = [median(seconds), Math.max(...seconds)].map((it) => `${it.toFixed(2)} s`);
  printRow(`after each of ${replayed.length} commits: median, worst`, ...cells);
  printRatio("the median commit / no change", median(seconds) / unchanged.seconds);
  printRatio("the median commit / a first run", median(seconds) / cold.seconds);
}

export function replayCommits(root: string): void {
  const [base, ...commits] = latestCommits(root);
  if (base === undefined || commits.length === 0) {
    printRow("no commits to replay: that needs a git clone with history");
    return;
  }
  // A clone of our own, so that the user's checkout stays on its commit.
  const clone = fs.mkdtempSync(path.join(os.tmpdir(), "hermetic-bench-"));
  try {
    git(clone, "clone", "--quiet", "--shared", "--no-checkout", root, ".");
    git(clone, "checkout", "--quiet", "--detach", base);
    const cold = time(clone, "before those commits, a first run", CHECK, FIRST_RUN);
    const replayed = commits.map((commit) => {
      git(clone, "checkout", "--quiet", "--detach", commit);
      return timeOnce(clone, CHECK);
    });
    printComparison(replayed, cold, time(clone, "after them, no change", CHECK, { runs: 5 }));
  } finally {
    fs.rmSync(clone, { recursive: true });
  }
}
