import type { Edit, Finding, Suggestion } from "../../model/finding.js";
import type { Span } from "../../model/location.js";

export type Fixes<MessageId extends string> = Pick<Finding<MessageId>, "fix" | "suggestions">;

/** The same edits as a fix if they are known to be safe, and else for a person to choose. */
export function offer<MessageId extends string>(suggestion: Suggestion<MessageId>, isSafe: boolean): Fixes<MessageId> {
  return isSafe ? { fix: suggestion.edits } : { suggestions: [suggestion] };
}

export function replace({ start, end }: Span, text: string): Edit {
  return { start, end, text };
}

/** A part of the text, or all of it, after edits that do not overlap. */
export function applyEdits(text: string, edits: readonly Edit[], part: Span = { start: 0, end: text.length }): string {
  let result = "";
  let position = part.start;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += text.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return result + text.slice(position, part.end);
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
