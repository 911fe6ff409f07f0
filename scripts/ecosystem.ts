// Usage: npm run ecosystem -- DIR…
// Lints each checkout with the built command, and shows how its findings differ from the previous run's.
import { spawnSync } from "node:child_process";
import console from "node:console";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import type { ESLint } from "eslint";

interface Reported {
  file: string;
  line: number;
  rule: string;
  level: string;
  message: string;
}

const repository = path.resolve(import.meta.dirname, "..");
const store = process.env.HERMETIC_ECOSYSTEM_STORE ?? path.join(repository, ".ecosystem");

function lint(checkout: string): Reported[] {
  const args = [
    path.join(repository, "dist/src/cli/main.js"),
    "check",
    "--no-config",
    "--no-cache",
    "--format",
    "json",
  ];
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: checkout,
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  // Node itself also exits with 1 when a program crashes.
  if ((status !== 0 && status !== 1) || stdout === "")
    throw new Error(stderr.trim() || `it ended with ${String(signal)}`);
  return (JSON.parse(stdout) as ESLint.LintResult[]).flatMap(({ filePath, messages }) =>
    messages.map(({ line, ruleId, severity, message }) => ({
      file: path.relative(checkout, filePath),
      line,
      rule: ruleId ?? "parsing",
      level: severity === 2 ? "error" : "warning",
      message,
    })),
  );
}

function readPrevious(file: string): Reported[] | undefined {
  if (!fs.existsSync(file)) return undefined;
  try {
    return [...(JSON.parse(fs.readFileSync(file, "utf8")) as Reported[])];
  } catch (cause) {
    throw new Error(`${file} is damaged (${(cause as Error).message}). Delete it to start again.`, { cause });
  }
}

/** Line numbers are left out, so that a finding that only moved is no difference. */
function keyOf({ file, rule, level, message }: Reported): string {
  return JSON.stringify([file, rule, level, message.replace(/:\d+\b/g, "")]);
}

function without(findings: Reported[], others: Reported[]): Reported[] {
  const remaining = countBy(others, keyOf);
  return findings.filter((finding) => {
    const count = remaining.get(keyOf(finding)) ?? 0;
    remaining.set(keyOf(finding), count - 1);
    return count <= 0;
  });
}

function countBy(items: Reported[], nameOf: (item: Reported) => string): Map<string, number> {
  const counts = new Map<string, number>();
  for (const name of items.map(nameOf)) counts.set(name, (counts.get(name) ?? 0) + 1);
  return counts;
}

function show(sign: string, findings: Reported[]): void {
  for (const { file, line, rule, message } of findings) console.log(`  ${sign} ${file}:${line} ${rule}: ${message}`);
}

function compare(checkout: string): void {
  const hash = createHash("sha256").update(checkout).digest("hex").slice(0, 8);
  const file = path.join(store, `${path.basename(checkout)}-${hash}.json`);
  const previous = readPrevious(file);
  const findings = lint(checkout);
  const [added, removed] = [without(findings, previous ?? []), without(previous ?? [], findings)];

  console.log(`${checkout}: ${previous ? `${added.length} new, ${removed.length} gone` : "first run"}`);
  const totals = countBy(findings, ({ rule, level }) => `${rule} (${level})`);
  for (const name of [...totals.keys()].sort()) console.log(`  ${totals.get(name) ?? 0} ${name}`);
  show("-", removed);
  show("+", added);

  fs.mkdirSync(store, { recursive: true });
  fs.writeFileSync(`${file}.new`, JSON.stringify(findings, undefined, 1));
  fs.renameSync(`${file}.new`, file);
}

const directories = process.argv.slice(2);
if (directories.length === 0) {
  console.error("Usage: npm run ecosystem -- DIR…");
  process.exitCode = 2;
}
for (const directory of directories) {
  try {
    // npm runs a script in the package's folder, and tells it where the user was.
    const checkout = path.resolve(process.env.INIT_CWD ?? ".", directory);
    if (!fs.statSync(checkout, { throwIfNoEntry: false })?.isDirectory()) throw new Error("it is not a folder");
    compare(fs.realpathSync(checkout));
  } catch (error) {
    console.error(`Cannot check ${directory}: ${(error as Error).message}`);
    process.exitCode = 2;
  }
}
