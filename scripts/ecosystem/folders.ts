// Shows how the findings in any folder differ from its previous run's.
import console from "node:console";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { analyze, repository, without, type Finding } from "./findings.js";
import { writeJson } from "./json-files.js";

const store = process.env.HERMETIC_ECOSYSTEM_STORE ?? path.join(repository, ".ecosystem");

function readPrevious(file: string): Finding[] | undefined {
  if (!fs.existsSync(file)) return undefined;
  try {
    return [...(JSON.parse(fs.readFileSync(file, "utf8")) as Finding[])];
  } catch (cause) {
    throw new Error(`${file} is damaged (${(cause as Error).message}). Delete it to start again.`, { cause });
  }
}

/** Line numbers are left out, so that a finding that only moved is no difference. */
function keyOf({ file, rule, level, message }: Finding): string {
  return JSON.stringify([file, rule, level, message.replace(/:\d+\b/g, "")]);
}

function show(sign: string, findings: Finding[]): void {
  for (const { file, line, rule, message } of findings) console.log(`  ${sign} ${file}:${line} ${rule}: ${message}`);
}

export function compareWithPreviousRun(folder: string): void {
  if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw new Error("it is not a folder");
  const checkout = fs.realpathSync(folder);
  const hash = createHash("sha256").update(checkout).digest("hex").slice(0, 8);
  const file = path.join(store, `${path.basename(checkout)}-${hash}.json`);
  const previous = readPrevious(file);
  const { crash, findings } = analyze(checkout);
  if (crash !== undefined) throw new Error(crash);
  const [added, removed] = [without(findings, previous ?? [], keyOf), without(previous ?? [], findings, keyOf)];

  console.log(`${checkout}: ${previous ? `${added.length} new, ${removed.length} gone` : "first run"}`);
  const kinds = findings.map(({ rule, level }) => `${rule} (${level})`).sort();
  for (const kind of new Set(kinds)) console.log(`  ${kinds.filter((other) => other === kind).length} ${kind}`);
  show("-", removed);
  show("+", added);
  writeJson(file, findings);
}
