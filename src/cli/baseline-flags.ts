/** The flags of `hermetic check` for bulk suppressions, which have the names of ESLint's. */
import fs from "node:fs";
import path from "node:path";

export const BASELINE_FLAGS = {
  "suppress-all": { type: "boolean" },
  "suppress-rule": { type: "string", multiple: true },
  "prune-suppressions": { type: "boolean" },
  "suppressions-location": { type: "string" },
  // A count that is too high never fails this command. The flag lets a script change over from ESLint's.
  "pass-on-unpruned-suppressions": { type: "boolean" },
} as const;

export const BASELINE_HELP = `Baseline, in eslint-suppressions.json:
      --suppress-all                Record today's errors, so that only new ones fail
      --suppress-rule NAME          Record only this rule's errors (may be repeated)
      --prune-suppressions          Drop the recorded errors that no longer occur
      --suppressions-location FILE  Use another file`;

interface Values {
  "suppress-all"?: boolean;
  "suppress-rule"?: string[];
  "prune-suppressions"?: boolean;
  "suppressions-location"?: string;
  diff?: boolean;
}

/** Without `rules`, it is for them all. */
export type BaselineChange = { action: "record"; rules?: string[] } | { action: "prune" };

export interface BaselineRequest {
  change?: BaselineChange;
  /** Absolute. */
  location?: string;
}

function changeOf(values: Values): BaselineChange | undefined {
  const flags = (["suppress-all", "suppress-rule", "prune-suppressions", "diff"] as const).filter((it) => values[it]);
  if (flags.length > 1) throw new Error(`${flags.map((it) => `--${it}`).join(" and ")} cannot be used together.`);
  if (values["prune-suppressions"]) return { action: "prune" };
  const rules = values["suppress-rule"]?.flatMap((names) => names.split(","));
  return rules || values["suppress-all"] ? { action: "record", rules } : undefined;
}

export function baselineRequestOf(values: Values): BaselineRequest {
  const change = changeOf(values);
  const given = values["suppressions-location"];
  if (given === undefined) return { change };
  const stats = fs.statSync(given, { throwIfNoEntry: false });
  if (stats?.isDirectory() || /(^|[\\/])$/.test(given)) {
    throw new Error(`--suppressions-location takes a file, but "${given}" is a folder.`);
  }
  if (!stats && change?.action !== "record") throw new Error(`${given} does not exist. --suppress-all makes it.`);
  return { change, location: path.resolve(given) };
}
