import fs from "node:fs";
import path from "node:path";
import type { Linter } from "eslint";
import { remember } from "../model/cache.js";
import { noteReading } from "../project/disk.js";
import { findRoot, toWorkspacePath } from "../project/root.js";
import { readCounts, SUPPRESSIONS_NAME, type Counts } from "./suppressions-file.js";

export interface SuppressionsFile {
  file: string;
  /** Where the paths in it start from. */
  folder: string;
}

/** ESLint's bulk suppressions, which before version 10 only its command applies. */
export class BulkSuppressions {
  /** Where new errors are recorded. It need not exist. */
  readonly home: SuppressionsFile;
  readonly #top: string;
  readonly #counts = new Map<string, Counts>();

  /** `folder` is that of the ESLint config, or else the workspace root. A `location` is the only file that counts. */
  constructor(
    folder: string,
    private readonly location?: string,
  ) {
    this.#top = findRoot(folder, folder);
    this.home = this.#filesFrom(folder)[0] ?? { folder, file: location ?? path.join(folder, SUPPRESSIONS_NAME) };
    // A broken file is an error even in a run that has no need of it.
    this.#countsIn(this.home.file);
  }

  /**
   * Those at and above a source file. ESLint keeps one wherever it was started, and a file must get the same answer
   * whether it is named or found from the top.
   */
  filesFor(filePath: string): SuppressionsFile[] {
    return this.location === undefined ? this.#filesFrom(path.dirname(filePath)) : [this.home];
  }

  /** After the files were written. */
  reload(): void {
    this.#counts.clear();
  }

  /** A rule's errors in a file are suppressed all together, as long as there are no more than were recorded. */
  suppressedAmong(filePath: string, messages: readonly Linter.LintMessage[]): Linter.LintMessage[] {
    const errors = messages.filter(({ severity }) => severity === 2);
    if (errors.length === 0) return [];
    const recorded = this.filesFor(filePath).map(({ file, folder }) =>
      this.#countsIn(file).get(toWorkspacePath(folder, filePath)),
    );
    return errors.filter(({ ruleId }) => {
      const count = errors.filter((other) => other.ruleId === ruleId).length;
      return recorded.some((rules) => count <= (rules?.get(ruleId ?? "") ?? 0));
    });
  }

  #countsIn(file: string): Counts {
    return remember(this.#counts, file, () => {
      noteReading(file);
      return readCounts(file);
    });
  }

  #filesFrom(folder: string): SuppressionsFile[] {
    if (this.location !== undefined) return [];
    const file = path.join(folder, SUPPRESSIONS_NAME);
    const isTop = folder === this.#top || folder === path.dirname(folder);
    return [
      ...(fs.existsSync(file) ? [{ file, folder }] : []),
      ...(isTop ? [] : this.#filesFrom(path.dirname(folder))),
    ];
  }
}
