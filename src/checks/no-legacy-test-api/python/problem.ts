import type { Finding } from "../../../model/finding.js";
import { compareVersions } from "../../../project/python/requirements.js";
import type { PythonFile } from "../../shared/python/file.js";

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

/** How the lowest Django that the file's project runs on compares with a version. NaN if it is not known. */
export function compareDjango({ project }: PythonFile, version: string): number {
  const lowest = project.versionOf("django");
  return lowest ? compareVersions(lowest, version.split(".").map(Number)) : NaN;
}

export function hasDjango(file: PythonFile, atLeast: string): boolean {
  return compareDjango(file, atLeast) >= 0;
}
