/** ESLint's file of bulk suppressions: for each file and rule, a count of errors. */
import fs from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { attempt } from "../model/attempt.js";
import { isTable } from "../project/config-files.js";
import { withFile } from "./command.js";
import { temporaryBeside } from "./fix/temporary-files.js";
import { readJsonFile } from "./json-file.js";

export const SUPPRESSIONS_NAME = "eslint-suppressions.json";

type StoredCounts = Partial<Record<string, Partial<Record<string, { count: number }>>>>;

/** By file, and then by rule id. */
export type Counts = Map<string, Map<string, number>>;

/** A lock is held for a few milliseconds, so an older one is from a run that was killed. */
const ABANDONED_MS = 10_000;

export function readCounts(file: string): Counts {
  const stored = (fs.existsSync(file) ? readJsonFile(file) : undefined) ?? {};
  if (!isTable(stored)) throw new Error(`Cannot read ${path.relative(".", file)}: it must hold a JSON object.`);
  return new Map(
    Object.entries(stored as StoredCounts).map(([name, rules]) => [
      name,
      new Map(Object.entries(rules ?? {}).map(([rule, entry]) => [rule, entry?.count ?? 0])),
    ]),
  );
}

function sorted<T>(map: Map<string, T>): [string, T][] {
  return [...map].sort(([a], [b]) => (a < b ? -1 : 1));
}

/** As ESLint writes it, so that neither command's update shows as a change to other lines. */
function textOf(counts: Counts): string {
  const files = sorted(counts).flatMap(([name, rules]) => {
    const entries = sorted(rules).flatMap(([rule, count]) => (count > 0 ? [[rule, { count }] as const] : []));
    return entries.length > 0 ? [[name, Object.fromEntries(entries)] as const] : [];
  });
  return JSON.stringify(Object.fromEntries(files), undefined, 2);
}

function tryToLock(lock: string): boolean {
  try {
    fs.mkdirSync(lock);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    const made = fs.statSync(lock, { throwIfNoEntry: false })?.mtimeMs;
    if (made !== undefined && Math.abs(Date.now() - made) > ABANDONED_MS)
      fs.rmSync(lock, { recursive: true, force: true });
    return false;
  }
}

/** By renaming, so that a run which only reads never sees half of it. */
function replace(file: string, text: string): void {
  const temporary = temporaryBeside(file);
  try {
    fs.writeFileSync(temporary, text, { mode: fs.statSync(file, { throwIfNoEntry: false })?.mode });
    fs.renameSync(temporary, file);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

/** pre-commit runs batches of files side by side, so each reads and writes under a lock. */
export async function updateCounts(given: string, change: (counts: Counts) => void): Promise<void> {
  const file = attempt(() => fs.realpathSync(given)) ?? given;
  const lock = path.join(path.dirname(file), `.${path.basename(file)}.hermetic-lock`);
  const writing = <T>(action: () => T): T => withFile("write", path.relative(".", given), action);
  writing(() => fs.mkdirSync(path.dirname(file), { recursive: true }));
  while (!writing(() => tryToLock(lock))) await setTimeout(20);
  try {
    const old = attempt(() => fs.readFileSync(file, "utf8"));
    const counts = readCounts(file);
    const before = textOf(counts);
    change(counts);
    const text = textOf(counts);
    if (old !== undefined && text === before) return;
    writing(() => {
      // A formatter or a hook may have ended it with a line break, and would do so again.
      replace(file, old?.endsWith("\n") ? `${text}\n` : text);
    });
  } finally {
    fs.rmSync(lock, { recursive: true, force: true });
  }
}
