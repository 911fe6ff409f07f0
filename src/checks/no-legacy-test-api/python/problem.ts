import type { Finding } from "../../../model/finding.js";
import type { Workspace } from "../../../project/workspace.js";

export type LegacyMessage =
  | "simpleRunner"
  | "bundledUnittest"
  | "deadSuite"
  | "recursiveSuite"
  | "ignoredAttribute"
  | "ignoredSetting"
  | "modernise"
  | "addLoadTests";

export type LegacyFinding = Finding<LegacyMessage>;

/** A file, and the lowest Django that its project runs on. */
export interface Subject {
  workspace: Workspace;
  file: string;
  /** Both are false if the version is not known. */
  isAtLeast: (version: string) => boolean;
  isBelow: (version: string) => boolean;
}
