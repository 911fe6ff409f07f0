/** What the server asks of the process that does the analysis. Paths are absolute. */
import type { Linter } from "eslint";
import type { PlacedStep } from "../../eslint/traces.js";

/** Set for the process that the server starts, which is the same command. */
export const ANALYSIS_VARIABLE = "HERMETIC_SERVER_ANALYSIS";

/** A file, and the folder in which `hermetic check` would be started for it. */
export interface Subject {
  file: string;
  cwd: string;
}

export interface Problem extends Linter.LintMessage {
  trace: PlacedStep[];
}

/** A fix that is too costly to work out until it is chosen. */
export type TriedFix =
  { kind: "all" } | { kind: "files" } | { kind: "silence"; ruleId: string; line: number; column: number };

export interface ChangedFile {
  file: string;
  /** Absent for a new file. */
  original?: { file: string; text: string };
  text: string;
}

export interface FixOutcome {
  changes: ChangedFile[];
  /** A sentence for each thing that was left alone. */
  refusals: string[];
}

export interface FileChangeOffer {
  title: string;
  operations: ("create" | "rename")[];
  isSafe: boolean;
}

export interface Calls {
  /** Later calls see these texts of the open files, and the disk and the configs as they are now. */
  begin(texts: [file: string, text: string][]): void;
  hasDiskChanged(): boolean;
  lint(subject: Subject): Promise<Problem[]>;
  offerFileChange(subject: Subject): Promise<FileChangeOffer | undefined>;
  fix(subject: Subject, fix: TriedFix): Promise<FixOutcome>;
}

export interface Call {
  method: keyof Calls;
  args: unknown[];
}

/** Calls are answered in their order. */
export interface Reply {
  value?: unknown;
  error?: string;
  /** All that the process has had so far. */
  warnings: string[];
}
