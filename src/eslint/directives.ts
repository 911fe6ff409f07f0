import { ConfigCommentParser } from "@eslint/plugin-kit";
import type { Span } from "../model/location.js";

export const commentParser = new ConfigCommentParser();

export interface DirectiveComment extends Span {
  /** Where the blanks before it start. They go with it when it is removed. */
  removeFrom: number;
  /** Such as `eslint-disable-line`. */
  label: string;
  value: string;
  justification: string;
}

// Python's tools share a line by chaining comments, so a directive starts at any `#` that follows a blank and ends at
// the next. One that precedes a digit is a ticket number in the reason.
const CHAINED_COMMENT = /(?<=^|\s)#(?:(?!\s+#(?!\d))[^])*/g;
const DIRECTIVE = /^#\s*eslint(?:-(?:enable|disable(?:-line|-next-line)?)(?:\s|$)|\s+["']?[@\w/-]+["']?\s*:)/;

export function directivesIn(text: string, comments: Span[]): DirectiveComment[] {
  if (!text.includes("eslint")) return [];
  return comments.flatMap((comment) =>
    [...text.slice(comment.start, comment.end).matchAll(CHAINED_COMMENT)].flatMap(({ 0: written, index }) => {
      const directive = DIRECTIVE.test(written) && commentParser.parseDirective(`${written.slice(1)} `);
      if (!directive) return [];
      const start = comment.start + index;
      const end = start + written.length;
      let removeFrom = start;
      while (end === comment.end && /[ \t]/.test(text.charAt(removeFrom - 1))) removeFrom--;
      const { label, value, justification } = directive;
      return [{ start, end, removeFrom, label, value, justification }];
    }),
  );
}
