import type { FileFacts } from "../../model/facts.js";
import { Cursor } from "./grammar/cursor.js";
import { parseBlock } from "./grammar/statements.js";
import { tokenize } from "./tokens/tokenize.js";

/** In these, a character's second byte may look like a backslash, which would escape a closing quote. */
const TWO_BYTE_CODING = /^(.*\r?\n)?[ \t]*#.*coding[:=][ \t]*(s(hift)?[-_]?jis|(cp|ms)9(32|36|50)|gbk|gb18030|big5)/i;

function parse(source: string, defersBodies = true): FileFacts {
  const text = source.replace(/^\uFEFF/, "");
  const tokenized = tokenize(text);
  const { comments, problems } = tokenized;
  const facts: FileFacts = { body: parseBlock(new Cursor(tokenized, defersBodies)), comments };
  if (text.startsWith("#!")) facts.shebang = text.slice(0, comments[0]?.end);
  if (problems.length === 0) return facts;
  // A damaged body might read differently apart from its file.
  if (defersBodies) return parse(source, false);
  return { ...facts, syntaxError: problems.reduce((a, b) => (b.start < a.start ? b : a)) };
}

/** Reads Python 2.7 and 3.8 to 3.15. Bad syntax gives a `syntaxError`, never an exception. */
export function parsePython(text: string): FileFacts {
  const facts = parse(text);
  if (!facts.syntaxError || !TWO_BYTE_CODING.test(text)) return facts;
  const mended = parse(text.replaceAll("\uFFFD\\", "\uFFFD_"));
  return mended.syntaxError ? facts : mended;
}
