/** What a format is told about a run, besides ESLint's results. */
import type { Linter } from "eslint";

export type FixSafety = "safe" | "unsafe";

/** By name. */
export interface Recognised {
  runners: string[];
  databases: string[];
}

export interface Run {
  /** Paths that people read are relative to it. */
  cwd: string;
  color: boolean;
  /** The columns that a line of source may take. */
  width: number;
  /** The findings that have a fix on offer. */
  fixes: ReadonlyMap<Linter.LintMessage, FixSafety>;
  /** How many findings `--fix` has cured. */
  fixed: number;
  /** It takes some work, and only a clean run needs it. */
  recognised(): Recognised;
}
