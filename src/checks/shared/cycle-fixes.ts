/** What the cures for cycles have in common, in any language. */
import type { Finding, Suggestion } from "../../model/finding.js";
import type { Cure } from "./edits.js";
import { isSafeRewiring, type LoadGraph, type Rewiring } from "./import-changes.js";

export const CYCLE_CURES = {
  typeChecking: "Import {{names}} under `if TYPE_CHECKING:`.",
  importLocally: "Import {{names}} inside the functions that need it.",
  importType: "Import {{names}} with `import type`.",
  importDirectly: "Import {{names}} straight from {{source}}.",
};

export type CycleCureMessage = keyof typeof CYCLE_CURES;

export interface Option extends Suggestion<CycleCureMessage> {
  rewiring: Rewiring;
  /** Every name in the file still means what it did. */
  keepsMeaning: boolean;
}

export function listNames(names: string[]): string {
  return [...new Set(names)].map((name) => `\`${name}\``).join(", ");
}

/** The first option that is shown to be safe is the fix. The others are suggestions. */
export function withCures<MessageId extends string>(
  finding: Finding<MessageId>,
  graph: LoadGraph,
  options: Option[],
): Finding<MessageId | CycleCureMessage> {
  const safe = options.find(({ keepsMeaning, rewiring }) => keepsMeaning && isSafeRewiring(graph, rewiring));
  const cure: Cure<CycleCureMessage> = {
    fix: safe?.edits,
    suggestions: options.filter((it) => it !== safe).map(({ messageId, data, edits }) => ({ messageId, data, edits })),
  };
  return { ...finding, ...cure };
}
