/** ESLint puts a space in the place of an unused directive, which would be left at the end of a line. */
import type { Linter, Rule } from "eslint";

function tidy(text: string, [from, to]: [number, number]): Rule.Fix {
  let [start, end] = [from, to];
  while (/[ \t]/.test(text.charAt(start - 1))) start--;
  while (/[ \t]/.test(text.charAt(end))) end++;
  const startsLine = /^[\r\n]?$/.test(text.charAt(start - 1));
  const lineBreak = /^(\r\n?|\n|$)/.exec(text.slice(end, end + 2))?.[0];
  if (lineBreak !== undefined) return { range: [start, startsLine ? end + lineBreak.length : end], text: "" };
  // Something follows, so the blanks on one side have to stay.
  return start < from ? { range: [from, end], text: "" } : { range: [from, end], text: startsLine ? "" : " " };
}

export function withTidyRemoval(text: string, message: Linter.LintMessage): Linter.LintMessage {
  const { ruleId, fix } = message;
  return ruleId === null && fix?.text === " "
    ? { ...message, fix: tidy(text.replace(/^\uFEFF/, ""), fix.range) }
    : message;
}

/** A processor is the only place where a plugin gets to see ESLint's own fixes, and a file can have just one. */
export function withTidyDirectives(processor: Linter.Processor): Linter.Processor {
  // ESLint finishes one file before it starts the next.
  let current = "";
  return {
    ...processor,
    preprocess(text, filePath) {
      current = text;
      return processor.preprocess?.(text, filePath) ?? [text];
    },
    postprocess(blocks, filePath) {
      const messages = processor.postprocess?.(blocks, filePath) ?? blocks.flat();
      return messages.map((message) => withTidyRemoval(current, message));
    },
  };
}
