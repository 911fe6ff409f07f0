/** Takes Flow's types out of a text, and leaves the rest at its offsets. */
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

type RemoveTypes = (text: string, options: Record<string, boolean>) => { toString(): string };

/** Like Babel, it drops an import that brings only types. */
const OPTIONS = { all: true, removeEmptyImports: true };
/** Flow's parser is slow, and a larger file is a bundle. */
const MAX_LENGTH = 500_000;
const ARROW = " =>";

/** An arrow is moved up before a return type of several lines, which makes the text longer. The type's blanks pay for it. */
function realigned(stripped: string, text: string): string {
  let added = 0;
  return stripped.replace(/ =>\s{3}/g, (found, offset: number) => {
    if (text.startsWith(ARROW, offset - added)) return found;
    added += ARROW.length;
    return ARROW;
  });
}

/** Undefined if the text is not Flow either. */
export function withoutFlowTypes(text: string): string | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const removeTypes = require("flow-remove-types") as RemoveTypes;
  try {
    const stripped = removeTypes(text, OPTIONS).toString();
    const aligned = stripped.length === text.length ? stripped : realigned(stripped, text);
    return aligned.length === text.length ? aligned : undefined;
  } catch {
    return undefined;
  }
}
