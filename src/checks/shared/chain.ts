import type { Step } from "../../model/finding.js";
import { describeLocation } from "../../project/positions.js";
import type { Workspace } from "../../project/workspace.js";

const FIRST_LINKS = 3;
const LAST_LINKS = 2;

/** A trace in one line: `load() → Product.objects.count() (shop/services.py:12)`. */
export function describeChain(workspace: Workspace, trace: readonly Step[]): string {
  const labels = trace.map(({ label }) => label);
  const skipped = labels.length - FIRST_LINKS - LAST_LINKS;
  if (skipped > 1) labels.splice(FIRST_LINKS, skipped, `${skipped} more calls`);
  const last = trace.at(-1);
  return labels.join(" → ") + (last && trace.length > 1 ? ` (${describeLocation(workspace, last)})` : "");
}
