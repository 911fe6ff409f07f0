/** A test that asserts a success shows that no guard on its way answers with a failure. */
import type { Statement } from "../../../model/facts.js";

interface Signal {
  asserted: RegExp;
  /** In the code that leaves early. */
  failure: RegExp;
}

const SIGNALS: readonly Signal[] = [
  {
    asserted:
      /\b(status|statusCode)\)?(\.(to\w*|equal|be))+\(\s*20\d\b|\bstatus(Code)?,\s*20\d\b|\.expect\(\s*(20\d\b|HttpStatus\.(OK|CREATED))/,
    failure:
      /[sS]tatus(Code)?\s*[:(=]\s*([45]\d\d\b|\w+\.(BAD_|NOT_F|UNAUTH|FORBID|CONFLICT|INTERNAL|UNPROC))|,\s*[45]\d\d\s*[,)]/,
  },
  {
    asserted:
      /\.(success|ok)\)\.(to(Be|Equal)\(true\)|toBeTruthy)|\.to(Equal|StrictEqual|MatchObject)\(\{\s*(success|ok): true/,
    failure: /\b(success|ok):\s*false\b/,
  },
];

const MAY_SUCCEED = /\b20\d\b|\b(success|ok):\s*true\b/;

/** What the code would say if it failed a test with this text. */
export function failuresRuledOutBy(test: string): RegExp[] {
  if (/\b(success|ok)(\)\.to(Be|Equal)\(|: )false|toBeFalsy/.test(test)) return [];
  return SIGNALS.filter(({ asserted }) => asserted.test(test)).map(({ failure }) => failure);
}

/** The block goes straight to answering with one of these failures. */
export function answersWith(failures: readonly RegExp[], block: readonly Statement[], text: string): boolean {
  const isStraight = block.every(({ kind }) => ["expression", "assign", "declare", "return"].includes(kind));
  const last = block.at(-1);
  // Express's `res.status(400).send()` may stand before a bare `return`.
  const answer = last && /^return;?$/.test(text.slice(last.start, last.end)) ? block.at(-2) : last;
  if (!answer || !isStraight) return false;
  const written = text.slice(answer.start, answer.end);
  return !MAY_SUCCEED.test(written) && failures.some((failure) => failure.test(written));
}
