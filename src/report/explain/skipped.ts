import { isSourceFile } from "../../project/paths.js";
import { describeLocation } from "../../project/positions.js";
import type { Workspace } from "../../project/workspace.js";
import { parseErrorOf } from "../../loading/parse-errors.js";
import type { Section } from "./section.js";

/** The files that get neither findings nor a parse error. There is no section if there are none. */
export function skippedSections(workspace: Workspace, files: readonly string[]): Section[] {
  const lines = files.filter(isSourceFile).flatMap((file) => {
    const { problem, excuse } = parseErrorOf(workspace, file) ?? {};
    if (!problem || excuse === undefined) return [];
    return `${describeLocation(workspace, { file, span: problem })}: ${excuse} (${problem.message})`;
  });
  return lines.length > 0 ? [{ heading: "Skipped, because they cannot be parsed", lines }] : [];
}
