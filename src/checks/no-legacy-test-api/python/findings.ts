import { pythonFacts } from "../../../project/python/facts.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { compareVersions } from "../../../project/python/requirements.js";
import type { Workspace } from "../../../project/workspace.js";
import { findIgnoredAttributes } from "./attributes.js";
import { findRemovedModules } from "./modules.js";
import type { LegacyFinding, Subject } from "./problem.js";
import { findIgnoredSettings } from "./settings.js";
import { findLegacySuites } from "./suites.js";

export function findLegacyTestApi(workspace: Workspace, file: string): LegacyFinding[] {
  if (pythonFacts(workspace, file).syntaxError) return [];
  const lowest = pythonLayout(workspace).projectOf(file).versionOf("django");
  const compareWith = (version: string): number =>
    lowest ? compareVersions(lowest, version.split(".").map(Number)) : NaN;
  const subject: Subject = {
    workspace,
    file,
    isAtLeast: (version) => compareWith(version) >= 0,
    isBelow: (version) => compareWith(version) < 0,
  };
  return [findRemovedModules, findLegacySuites, findIgnoredAttributes, findIgnoredSettings].flatMap((find) =>
    find(subject),
  );
}
