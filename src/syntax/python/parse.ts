import type { FileFacts } from "../../model/facts.js";
import { lowerBlock } from "./lower/statements.js";
import { scan } from "./parser/scan.js";
import { readTree } from "./parser/tree.js";

/** In these, a character's second byte may look like a backslash, which would escape a closing quote. */
const TWO_BYTE_CODING = /^(.*\r?\n)?[ \t]*#.*coding[:=][ \t]*(s(hift)?[-_]?jis|(cp|ms)9(32|36|50)|gbk|gb18030|big5)/i;

function parse(text: string): FileFacts {
  const skeleton = scan(text.replace(/^\uFEFF/, ""));
  const { comments, problems } = skeleton;
  const facts: FileFacts = { body: lowerBlock({ ...skeleton, yields: false }, readTree(skeleton)), comments };
  if (skeleton.text.startsWith("#!")) facts.shebang = skeleton.text.slice(0, comments[0]?.end);
  if (problems.length > 0) facts.syntaxError = problems.reduce((a, b) => (b.start < a.start ? b : a));
  return facts;
}

/** Reads Python 2.7 and 3.8 to 3.15. Bad syntax gives a `syntaxError`, never an exception. */
export function parsePython(text: string): FileFacts {
  const facts = parse(text);
  if (!facts.syntaxError || !TWO_BYTE_CODING.test(text)) return facts;
  const mended = parse(text.replaceAll("\uFFFD\\", "\uFFFD_"));
  return mended.syntaxError ? facts : mended;
}
