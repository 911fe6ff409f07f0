import type { Span } from "../../model/location.js";
import { compiler } from "./compiler.js";

/** The comments in a run of whole tokens that has no regular expression, template or JSX in it, such as an import. */
export function commentsIn(text: string, { start, end }: Span): Span[] {
  if (!/\/[/*]/.test(text.slice(start, end))) return [];
  const { createScanner, ScriptTarget, SyntaxKind } = compiler();
  const scanner = createScanner(ScriptTarget.Latest, false, undefined, text, undefined, start, end - start);
  const comments: Span[] = [];
  for (let kind = scanner.scan(); kind !== SyntaxKind.EndOfFileToken; kind = scanner.scan()) {
    if (kind === SyntaxKind.SingleLineCommentTrivia || kind === SyntaxKind.MultiLineCommentTrivia)
      comments.push({ start: scanner.getTokenStart(), end: scanner.getTokenEnd() });
  }
  return comments;
}
