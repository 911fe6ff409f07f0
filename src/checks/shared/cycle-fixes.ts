/** What the fixes for cycles have in common, in any language. */
import type { Finding, Suggestion } from "../../model/finding.js";
import type { Fixes } from "./edits.js";
import { isSafeImportChange, type ImportChange, type LoadGraph } from "./import-changes.js";

export const CYCLE_SUGGESTIONS = {
  typeChecking: "Import {{names}} under `if TYPE_CHECKING:`.",
  importLocally: "Import {{names}} inside the functions that need it.",
  importType: "Import {{names}} with `import type`.",
  importDirectly: "Import {{names}} straight from {{source}}.",
};

export type CycleSuggestion = keyof typeof CYCLE_SUGGESTIONS;

export interface Option extends Suggestion<CycleSuggestion> {
  importChange: ImportChange;
  /** Every name in the file still means what it did. */
  keepsMeaning: boolean;
}

export function listNames(names: string[]): string {
  return [...new Set(names)].map((name) => `\`${name}\``).join(", ");
}

/** The first option that is shown to be safe is the fix. The others are suggestions. */
export function withFixes<MessageId extends string>(
  finding: Finding<MessageId>,
  graph: LoadGraph,
  options: Option[],
): Finding<MessageId | CycleSuggestion> {
  const safe = options.find(
    ({ keepsMeaning, importChange }) => keepsMeaning && isSafeImportChange(graph, importChange),
  );
  const fixes: Fixes<CycleSuggestion> = {
    fix: safe?.edits,
    suggestions: options.filter((it) => it !== safe).map(({ messageId, data, edits }) => ({ messageId, data, edits })),
  };
  return { ...finding, ...fixes };
}
