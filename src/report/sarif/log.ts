import path from "node:path";
import type { ESLint } from "eslint";
import type { Log, Result, Run } from "sarif";
import { manifest } from "../../eslint/manifest.js";
import { printableBlock } from "../../model/printable.js";
import { resultsOf } from "./results.js";
import { describeRule, type RulesMeta } from "./rules.js";
import { sourceRootOf } from "./uris.js";

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/** GitHub rejects a run with more, and takes several runs only if their categories differ. */
const MAX_RESULTS = 25_000;

function runOf(results: Result[], index: number, rulesMeta: RulesMeta): Run {
  const ids = [...new Set(results.flatMap(({ ruleId }) => ruleId ?? []))].sort();
  const { version } = manifest;
  const rules = ids.map((id) => describeRule(id, rulesMeta));
  return {
    tool: { driver: { name: "hermetic", version, semanticVersion: version, rules } },
    ...(index > 0 && { automationDetails: { id: `hermetic-part-${index + 1}/` } }),
    columnKind: "utf16CodeUnits",
    newlineSequences: ["\r\n", "\n", "\r"],
    results: results.map(({ ruleId = "", ...rest }) => ({ ruleId, ruleIndex: ids.indexOf(ruleId), ...rest })),
  };
}

/** A SARIF 2.1.0 log that depends on the findings alone: it has no times and no absolute paths. */
export function sarif(linted: ESLint.LintResult[], cwd: string, rulesMeta: RulesMeta = {}): string {
  // Text from standard input has a made-up name.
  const files = linted.map((result) => ({ ...result, filePath: path.resolve(cwd, result.filePath) }));
  const root = sourceRootOf(
    files.map(({ filePath }) => filePath),
    cwd,
  );
  const results = files.sort((a, b) => (a.filePath < b.filePath ? -1 : 1)).flatMap((file) => resultsOf(file, root));
  const runs = Array.from({ length: Math.ceil(results.length / MAX_RESULTS) || 1 }, (_, index) =>
    runOf(results.slice(index * MAX_RESULTS, (index + 1) * MAX_RESULTS), index, rulesMeta),
  );
  return printableBlock(JSON.stringify({ $schema: SCHEMA, version: "2.1.0", runs } satisfies Log, undefined, 2));
}
