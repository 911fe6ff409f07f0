import type { Step } from "../../model/finding.js";
import { describeLocation } from "../../project/positions.js";
import type { Workspace } from "../../project/workspace.js";

const MAX_LINKS = 3;

/** A trace in one line: `load() → Product.objects.count() (shop/services.py:12)`. A long one keeps only its ends. */
export function describeChain(workspace: Workspace, trace: readonly Step[]): string {
  const labels = trace.map(({ label }) => label);
  if (labels.length > MAX_LINKS) labels.splice(1, labels.length - 2, "…");
  const last = trace.at(-1);
  return labels.join(" → ") + (last && trace.length > 1 ? ` (${describeLocation(workspace, last)})` : "");
}
