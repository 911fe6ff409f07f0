// Usage: npx tsx scripts/blindness/python/score.ts FOLDER VERDICTS
// Compares the rules with the verdicts that plant.py or observe.py wrote in FOLDER, and names each disagreement.
import console from "node:console";
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { rules } from "../../../rules/index.js";
import { runnersCollecting } from "../../../src/loading/python/test-runs/runs.js";
import { findingsOf } from "../../../src/eslint/rule.js";
import { Disk } from "../../../src/project/disk.js";
import { positionOf } from "../../../src/project/positions.js";
import { findRoot, toWorkspacePath } from "../../../src/project/root.js";
import { Workspace } from "../../../src/project/workspace.js";

/** See verdict.py. */
interface Verdict {
  rule: keyof typeof rules | "collected";
  file: string;
  what: string;
  lines?: [number, number];
  sound?: boolean;
  text?: string;
}

function isReported(saved: Workspace, { rule, file, text, lines: [first, last] = [1, Infinity] }: Verdict): boolean {
  if (rule === "collected") return runnersCollecting(saved, file).length > 0;
  const findingsIn = (workspace: Workspace, other: string) => findingsOf(rules[rule], workspace, other, {});
  if (text !== undefined) {
    // A cycle may be blamed on any of its files.
    const edited = new Workspace(saved.disk, {}, { file, text });
    return saved.files().some((other) => {
      const count = other.endsWith(".py") ? findingsIn(edited, other).length : 0;
      return count > 0 && count > findingsIn(saved, other).length;
    });
  }
  const lines = findingsIn(saved, file).map(({ span }) => positionOf(saved, file, span.start).line);
  return lines.some((line) => line >= first && line <= last);
}

function score(workspace: Workspace, rule: string, verdicts: Verdict[]): void {
  const [sound, real] = [verdicts.filter((it) => it.sound), verdicts.filter((it) => !it.sound)];
  const missed = real.filter((verdict) => !isReported(workspace, verdict));
  const falseAlarms = sound.filter((verdict) => isReported(workspace, verdict));
  for (const { file, what } of missed) console.log(`missed ${file}: ${what}`);
  for (const { file, what } of falseAlarms) console.log(`false alarm ${file}: ${what}`);
  const found = `found ${real.length - missed.length} of ${real.length}`;
  console.log(`${rule}: ${found}, and wrongly ${falseAlarms.length} of ${sound.length} others`);
}

const [checkout, verdictsFile] = process.argv.slice(2);
if (checkout === undefined || verdictsFile === undefined) {
  console.error("Usage: npx tsx scripts/blindness/python/score.ts FOLDER VERDICTS");
  process.exit(2);
}
const folder = path.resolve(checkout);
const root = findRoot(folder, folder);
const workspace = new Workspace(new Disk(root), {});
const verdicts = (JSON.parse(fs.readFileSync(verdictsFile, "utf8")) as Verdict[]).map((verdict) => ({
  ...verdict,
  file: toWorkspacePath(root, path.join(folder, verdict.file)),
}));
if (verdicts.length === 0) console.log("There is nothing to score.");
for (const rule of new Set(verdicts.map((verdict) => verdict.rule))) {
  const ofRule = verdicts.filter((verdict) => verdict.rule === rule);
  score(workspace, rule, ofRule);
}
