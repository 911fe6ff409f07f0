import type { Edit } from "../../model/finding.js";

/** A cure that ESLint cannot express, because it makes or renames files. */
export interface FileChange {
  /** Empty files. */
  creates: string[];
  renames: [from: string, to: string][];
  /** By each file's present path. */
  edits: Map<string, Edit[]>;
}

/** Why a change is not made, as a clause. */
export interface Refusal {
  refusal: string;
}
