// What the analyzer reports on a folder, and how two lists of findings differ.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import type { ESLint } from "eslint";

export interface Finding {
  file: string;
  line: number;
  rule: string;
  messageId: string | null;
  level: "error" | "warning";
  message: string;
}

export interface Report<F extends Finding = Finding> {
  /** Why the analyzer gave no report. */
  crash?: string;
  findings: F[];
}

export const repository = path.resolve(import.meta.dirname, "../..");

const COMMAND = path.join(repository, "dist/src/cli/main.js");
const TIMEOUT_MS = 20 * 60_000;

export function analyze(root: string): Report {
  if (!fs.existsSync(COMMAND)) throw new Error(`${COMMAND} is missing. Run "npm run build".`);
  const args = [COMMAND, "check", "--no-config", "--no-cache", "--format", "json"];
  const options = { cwd: root, encoding: "utf8", maxBuffer: Infinity, timeout: TIMEOUT_MS } as const;
  const { status, signal, stdout, stderr, error } = spawnSync(process.execPath, args, options);
  if (error && !signal) throw error;
  if (error) return { crash: `it took more than ${TIMEOUT_MS / 60_000} minutes`, findings: [] };

  // Records are shared between machines.
  const portable = (text: string) => text.replaceAll(root + path.sep, "").replaceAll(root, ".");
  // Node itself also exits with 1 when a program crashes.
  if ((status !== 0 && status !== 1) || stdout === "")
    return { crash: portable(stderr.trim()) || `it ended with ${String(signal ?? status)}`, findings: [] };

  const findings = (JSON.parse(stdout) as ESLint.LintResult[]).flatMap(({ filePath, messages }) =>
    messages.map(({ line, ruleId, messageId, severity, message }): Finding => ({
      file: path.relative(root, filePath).split(path.sep).join("/"),
      line,
      rule: ruleId ?? "parsing",
      messageId: messageId ?? null,
      level: severity === 2 ? "error" : "warning",
      message: portable(message),
    })),
  );
  return { findings };
}

/** Gives each finding the one of `others` that has its key, if any is left: a line can hold two alike. */
export function pairUp<F, O>(findings: F[], others: O[], keyOf: (finding: F | O) => string): [F, O | undefined][] {
  const waiting = new Map<string, O[]>();
  for (const other of others) waiting.set(keyOf(other), [...(waiting.get(keyOf(other)) ?? []), other]);
  return findings.map((finding) => [finding, waiting.get(keyOf(finding))?.shift()]);
}

export function without<F>(findings: F[], others: F[], keyOf: (finding: F) => string): F[] {
  return pairUp(findings, others, keyOf).flatMap(([finding, other]) => (other ? [] : [finding]));
}
