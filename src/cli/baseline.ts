/** Records a run's errors in the suppressions file, or prunes it. Other plugins' counts stay as they are. */
import fs from "node:fs";
import path from "node:path";
import type { ESLint } from "eslint";
import { rules } from "../../rules/index.js";
import { remember } from "../model/cache.js";
import { didYouMean } from "../model/nearest.js";
import { scopeOfFile } from "../project/configuration/lookup.js";
import { nearestKey } from "../project/configuration/source.js";
import { toWorkspacePath } from "../project/root.js";
import { counted } from "../report/text/summary.js";
import type { BaselineChange } from "./baseline-flags.js";
import type { Target } from "./lint.js";
import { updateCounts } from "./suppressions-file.js";
import type { SuppressionsFile } from "./suppressions.js";

const PREFIX = "hermetic/";

type Results = readonly ESLint.LintResult[];

/** A suppressions file, and the results that it answers for by their names in it. */
type Share = SuppressionsFile & { results: Map<string, ESLint.LintResult> };

function ruleIdOf(given: string): string {
  const name = given.replace(PREFIX, "");
  if (Object.hasOwn(rules, name)) return PREFIX + name;
  throw new Error(
    `--suppress-rule has "${given}", which is not a rule.${didYouMean(nearestKey(name, Object.keys(rules)))}`,
  );
}

/** With those that are recorded already. */
function errorsByRule({ messages, suppressedMessages }: ESLint.LintResult): Map<string, number> {
  const recorded = suppressedMessages.filter(({ suppressions }) => suppressions.some(({ kind }) => kind === "file"));
  const counts = new Map<string, number>();
  for (const { ruleId, severity } of [...messages, ...recorded]) {
    if (ruleId !== null && severity === 2) counts.set(ruleId, (counts.get(ruleId) ?? 0) + 1);
  }
  return counts;
}

function sharesOf(
  targets: readonly Target[],
  results: Results,
  filesOf: (target: Target) => SuppressionsFile[],
): Share[] {
  const resultOf = new Map(results.map((result) => [result.filePath, result]));
  const shares = new Map<string, Share>();
  for (const target of targets) {
    const result = resultOf.get(target.filePath);
    if (!result) continue;
    for (const { file, folder } of filesOf(target)) {
      const share = remember(shares, `${file}\0${folder}`, () => ({ file, folder, results: new Map() }));
      share.results.set(toWorkspacePath(folder, target.filePath), result);
    }
  }
  return [...shares.values()];
}

async function record({ file, results }: Share, only: string[] | undefined): Promise<string> {
  let total = 0;
  await updateCounts(file, (counts) => {
    for (const [name, result] of results) {
      for (const [rule, count] of errorsByRule(result)) {
        if (only && !only.includes(rule)) continue;
        remember(counts, name, () => new Map<string, number>()).set(rule, count);
        total += count;
      }
    }
  });
  return `Recorded ${counted(total, "error")} in ${path.relative(".", file)}.`;
}

async function prune({ file, folder, results }: Share): Promise<string> {
  let total = 0;
  await updateCounts(file, (counts) => {
    for (const [name, recorded] of counts) {
      const [absolute, result] = [path.join(folder, name), results.get(name)];
      const isGone = !fs.existsSync(absolute);
      // A file that was not checked, or does not parse just now, may still have its errors.
      const isKnown = result ? result.fatalErrorCount === 0 : isGone || scopeOfFile(absolute).excludedBy !== undefined;
      if (!isKnown) continue;
      const found = result && errorsByRule(result);
      for (const [rule, count] of recorded) {
        if (!isGone && !rule.startsWith(PREFIX)) continue;
        const left = Math.min(count, found?.get(rule) ?? 0);
        recorded.set(rule, left);
        total += count - left;
      }
    }
  });
  return `Pruned ${counted(total, "error")} from ${path.relative(".", file)}.`;
}

/** ESLint counts only errors of a rule, and fails on a count that it finds no use for. */
function leftOut(results: Results): string[] {
  const warnings = results.reduce((sum, { warningCount }) => sum + warningCount, 0);
  const broken = results.filter(({ fatalErrorCount }) => fatalErrorCount > 0).length;
  return [
    ...(warnings > 0
      ? [`Left out ${counted(warnings, "warning")}: only errors fail a check, and only they are recorded.`]
      : []),
    ...(broken > 0 ? [`Left out ${counted(broken, "file")} that cannot be parsed: mend or exclude such files.`] : []),
  ];
}

/** Gives the lines that say what was done. The targets then lint under the new counts. */
export async function changeBaseline(
  change: BaselineChange,
  targets: readonly Target[],
  results: Results,
): Promise<string[]> {
  const lines: string[] = [];
  if (change.action === "prune") {
    const shares = sharesOf(targets, results, ({ linter, filePath }) => linter.suppressions.filesFor(filePath));
    for (const share of shares) lines.push(await prune(share));
    if (shares.length === 0 && targets.length > 0) lines.push("There is no suppressions file to prune.");
  } else {
    const only = change.rules?.map(ruleIdOf);
    const shares = sharesOf(targets, results, ({ linter }) => [linter.suppressions.home]);
    for (const share of shares) lines.push(await record(share, only));
    if (!only) lines.push(...leftOut(results));
  }
  for (const { linter } of targets) linter.suppressions.reload();
  return lines;
}
