import fs from "node:fs";
import path from "node:path";
import type { Linter } from "eslint";
import { toWorkspacePath } from "../project/root.js";
import { readJsonFile } from "./json-file.js";

const FILE_NAME = "eslint-suppressions.json";

type Counts = Partial<Record<string, Partial<Record<string, { count: number }>>>>;

function readCounts(file: string): Counts {
  return (fs.existsSync(file) && (readJsonFile(file) as Counts | null)) || {};
}

/** ESLint's bulk suppressions, which before version 10 only its command applies. */
export class BulkSuppressions {
  readonly #counts: Counts;

  constructor(private readonly folder: string) {
    this.#counts = readCounts(path.join(folder, FILE_NAME));
  }

  /** A rule's errors in a file are suppressed all together, as long as there are no more than were recorded. */
  suppressedAmong(filePath: string, messages: readonly Linter.LintMessage[]): Linter.LintMessage[] {
    const allowed = this.#counts[toWorkspacePath(this.folder, filePath)];
    const errors = messages.filter(({ severity }) => severity === 2);
    return errors.filter(
      ({ ruleId }) => errors.filter((other) => other.ruleId === ruleId).length <= (allowed?.[ruleId ?? ""]?.count ?? 0),
    );
  }
}
