/** Carries the comments inside an import over to the imports that replace it. */
import type { ImportBinding, StaticImport } from "../../../../model/javascript/facts.js";
import { commentsIn } from "../../../../syntax/javascript/comments.js";

export interface Comments {
  before: string[];
  after: string[];
}

/** A comment belongs to the name that it follows on its line, or else to the next name, or else to the last. */
export function commentsByBinding(text: string, statement: StaticImport): Map<ImportBinding, Comments> {
  const { bindings, start, specifierSpan } = statement;
  const comments = new Map<ImportBinding, Comments>(bindings.map((it) => [it, { before: [], after: [] }]));
  for (const comment of commentsIn(text, { start, end: specifierSpan.start })) {
    const previous = bindings.findLast((it) => it.start <= comment.start);
    const next = bindings.find((it) => it.start >= comment.end);
    const isOnLine = (from: number, to: number) => !/[\r\n]/.test(text.slice(from, to));
    const leadsNext = next && isOnLine(comment.end, next.start) && !text.slice(comment.end, next.start).includes(",");
    const follows = previous && !leadsNext && (!next || isOnLine(previous.end, comment.start));
    const owner = follows ? previous : next;
    if (owner) comments.get(owner)?.[follows ? "after" : "before"].push(text.slice(comment.start, comment.end));
  }
  return comments;
}

/** The lines of some code with its comments. Only a line's last comment may be a `//` one, so others go below. */
export function commented(code: string, { before, after }: Comments): string[] {
  const [trailing, ...below] = after;
  return [...before, trailing === undefined ? code : `${code} ${trailing}`, ...below];
}
