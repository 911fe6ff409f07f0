import type { Edit } from "../../model/finding.js";
import type { Span } from "../../model/location.js";
import { describeLocation } from "../../project/positions.js";
import type { Workspace } from "../../project/workspace.js";

/** A cure that ESLint cannot express, because it makes or renames files. */
export interface FileChange {
  /** Empty files. */
  creates: string[];
  renames: [from: string, to: string][];
  /** By each file's present path. */
  edits: Map<string, Edit[]>;
  /** Why it is unsafe, as a clause: it breaks nothing that is known, but may not be what the author wants. */
  doubt?: string;
}

/** Why a change is not made, as a clause. */
export interface Refusal {
  refusal: string;
}

export function unclearMention(workspace: Workspace, file: string, span: Span): Refusal {
  return { refusal: `${describeLocation(workspace, { file, span })} may refer to it by its name` };
}

/** A file's rename, with those of the files that are named after it and exist. */
export function renamesOf(
  workspace: Workspace,
  file: string,
  target: string,
  companionsOf: (file: string) => string[],
): FileChange["renames"] {
  const companions = companionsOf(file).map((from, at): [string, string] => [from, companionsOf(target)[at] ?? from]);
  return [[file, target], ...companions.filter(([from]) => workspace.isFile(from))];
}
