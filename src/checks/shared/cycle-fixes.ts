/** What the fixes for cycles have in common, in any language. */
import type { Edit, Finding, Suggestion } from "../../model/finding.js";
import type { Span } from "../../model/location.js";
import { isSafeImportChange, type ImportChange, type LoadGraph } from "./import-changes.js";

export const CYCLE_HELP = "Move the shared code into a module of its own, or import inside the function that needs it.";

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

/** An import statement, written anew. */
export interface Rewrite {
  statement: Span;
  edit: Edit;
  /** All that the new text loads or takes names from. */
  loads: string[];
}

/** The places in its own file that a finding shows, and the name that it reads. */
export function shownBy({ span, trace = [] }: Finding, file: string, text: string) {
  const places = [span, ...trace.flatMap((step) => (step.file === file ? step.span : []))];
  return { places, read: /^[\w$]+/.exec(text.slice(span.start, span.end))?.[0] };
}

export function listNames(names: string[]): string {
  return [...new Set(names)].map((name) => `\`${name}\``).join(", ");
}

/** The first option that is shown to be safe is the fix. The others are suggestions. */
export function withFixes<MessageId extends string>(
  finding: Finding<MessageId>,
  graph: LoadGraph,
  candidates: (Option | undefined)[],
): Finding<MessageId | CycleSuggestion> {
  const options = candidates.filter((it) => it !== undefined);
  const safe = options.find(
    ({ keepsMeaning, importChange }) => keepsMeaning && isSafeImportChange(graph, importChange),
  );
  const others = options.filter((it) => it !== safe).map(({ messageId, data, edits }) => ({ messageId, data, edits }));
  return { ...finding, fix: safe?.edits, suggestions: others };
}
