import type { FileFacts, Statement, SyntaxProblem } from "../../model/facts.js";
import type { Context } from "./lower/context.js";
import { lowerStatements } from "./lower/statements.js";
import { scan } from "./parser/scan.js";
import type { Line, Skeleton } from "./parser/skeleton.js";
import { isSoundBlock, readBlock } from "./parser/statements.js";
import { readTree } from "./parser/tree.js";

/** In these, a character's second byte may look like a backslash, which would escape a closing quote. */
const TWO_BYTE_CODING = /^(.*\r?\n)?[ \t]*#.*coding[:=][ \t]*(s(hift)?[-_]?jis|(cp|ms)9(32|36|50)|gbk|gb18030|big5)/i;

/** Some mistakes show only in the lowering, which is tried on a statement apart from its blocks. */
function isSound(skeleton: Skeleton): boolean {
  const problems: SyntaxProblem[] = [];
  const trial: Context = { ...skeleton, problems, yields: false, readBlock: () => [] };
  return isSoundBlock(skeleton, skeleton.lines, (nodes) => {
    lowerStatements(trial, nodes);
    return problems.length === 0;
  });
}

function bodyOf(skeleton: Skeleton, isKnownSound: boolean): Statement[] {
  const context: Context = { ...skeleton, yields: false, readBlock: (lines: Line[]) => readBlock(skeleton, lines) };
  const isPlain = skeleton.problems.length === 0 && (isKnownSound || isSound(skeleton));
  return lowerStatements(context, isPlain ? readBlock(skeleton, skeleton.lines) : readTree(skeleton).children);
}

function parse(text: string, isKnownSound = false): FileFacts {
  const skeleton = scan(text.replace(/^\uFEFF/, ""));
  const { comments, problems } = skeleton;
  const facts: FileFacts = { body: bodyOf(skeleton, isKnownSound), comments };
  if (skeleton.text.startsWith("#!")) facts.shebang = skeleton.text.slice(0, comments[0]?.end);
  if (problems.length > 0) facts.syntaxError = problems.reduce((a, b) => (b.start < a.start ? b : a));
  return facts;
}

/**
 * Reads Python 2.7 and 3.8 to 3.15. Bad syntax gives a `syntaxError`, never an exception. If the text is known to have
 * none, a function's body is not parsed at all until it is read.
 */
export function parsePython(text: string, isKnownSound = false): FileFacts {
  if (!TWO_BYTE_CODING.test(text)) return parse(text, isKnownSound);
  const facts = parse(text);
  const mended = facts.syntaxError ? parse(text.replaceAll("\uFFFD\\", "\uFFFD_")) : facts;
  return mended.syntaxError ? facts : mended;
}
