/** No fix or suggestion may lose a comment, whichever check it comes from. */
import type { Edit, Finding } from "../../model/finding.js";
import type { Span } from "../../model/location.js";
import { commentsIn } from "../../syntax/javascript/comments.js";
import { pythonFacts } from "../../project/python/facts.js";
import type { Workspace } from "../../project/workspace.js";

function commentsUnder(workspace: Workspace, file: string, edit: Edit): Span[] {
  if (!file.endsWith(".py")) return commentsIn(workspace.read(file) ?? "", edit);
  return pythonFacts(workspace, file).comments.filter(({ start, end }) => start < edit.end && end > edit.start);
}

function keepsComments(workspace: Workspace, file: string, edits: readonly Edit[]): boolean {
  const text = workspace.read(file) ?? "";
  const removed = edits
    .flatMap((edit) => (edit.end > edit.start ? commentsUnder(workspace, file, edit) : []))
    .map(({ start, end }) => text.slice(start, end).trimEnd());
  let written = edits.map((edit) => edit.text).join("\n");
  // The longest first, since one comment may start with another.
  for (const comment of removed.sort((a, b) => b.length - a.length)) {
    if (!written.includes(comment)) return false;
    written = written.replace(comment, "");
  }
  return true;
}

export function withoutLossyEdits(workspace: Workspace, file: string, finding: Finding): Finding {
  const { fix, suggestions } = finding;
  return {
    ...finding,
    fix: fix && keepsComments(workspace, file, fix) ? fix : undefined,
    suggestions: suggestions?.filter(({ edits }) => keepsComments(workspace, file, edits)),
  };
}
