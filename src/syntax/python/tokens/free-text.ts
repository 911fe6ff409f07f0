import type { Span } from "../../../model/location.js";
import { STRING, TEMPLATE, TEMPLATE_END } from "./token-list.js";
import { tokenize } from "./tokenize.js";

/** Where a text's comments and quoted strings are. Adjacent strings stay apart. */
export function commentsAndStrings(text: string): { comments: Span[]; strings: Span[] } {
  const { tokens, comments } = tokenize(text);
  const strings: Span[] = [];
  const opened: number[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const [kind, start, end] = [tokens.kindAt(index), tokens.startAt(index), tokens.endAt(index)];
    if (kind === STRING) strings.push({ start, end });
    else if (kind === TEMPLATE) opened.push(start);
    else if (kind === TEMPLATE_END) strings.push({ start: opened.pop() ?? start, end });
  }
  return { comments, strings };
}
