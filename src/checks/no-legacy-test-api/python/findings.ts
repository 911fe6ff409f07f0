import type { Workspace } from "../../../project/workspace.js";
import { PythonFile } from "../../shared/python/file.js";
import { findIgnoredAttributes } from "./attributes.js";
import { findRemovedModules } from "./modules.js";
import type { LegacyFinding } from "./problem.js";
import { findIgnoredSettings } from "./settings.js";
import { findLegacySuites } from "./suites.js";

export function findLegacyTestApi(workspace: Workspace, path: string): LegacyFinding[] {
  const file = new PythonFile(workspace, path);
  const finders = [findRemovedModules, findLegacySuites, findIgnoredAttributes, findIgnoredSettings];
  return file.facts.syntaxError ? [] : finders.flatMap((find) => find(file));
}
