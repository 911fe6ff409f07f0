/** What a test's assertions show of the path that its code takes, given that the test is written to pass. */
import type { Statement } from "../../../model/facts.js";
import { append } from "../../../model/graph.js";
import type { Slots, Value } from "../../../model/values.js";
import type { Alternative, EffectLog } from "../../../evaluator/effect-log.js";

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

const RETURNS_AN_ERROR = /^return\s+([\w.]+\(\s*)?\{\s*errors?\b(?!:\s*(null|undefined|\[\]))/;
const ASSERTS_A_VALUE = /\.to(Be|Equal|StrictEqual|MatchObject|HaveLength|Contain\w*|HaveBeenCalledWith)\(/;
/** Short of failure, a test with these words may still be about a refusal. */
const HINTS_AT_REFUSAL =
  /(?<![a-z])(no\b|not\b|non|never|without|null|false|empty|bad|wrong|only|must|cannot|un(?!it|iq)|requir|block|prevent|skip|ignor|limit|valid|guard|auth|expir|exceed|too|conflict|redirect)|n't|Falsy|NOT_|BAD_|\b3\d\d\b/i;

function failuresAssertedAgainstBy(test: string): RegExp[] {
  if (/\b(success|ok)(\)\.to(Be|Equal)\(|: )false|toBeFalsy/.test(test)) return [];
  return SIGNALS.filter(({ asserted }) => asserted.test(test)).map(({ failure }) => failure);
}

/** The block goes straight to answering with one of these failures. */
function answersWith(failures: readonly RegExp[], block: readonly Statement[], text: string): boolean {
  const isStraight = block.every(({ kind }) => ["expression", "assign", "declare", "return"].includes(kind));
  const last = block.at(-1);
  // Express's `res.status(400).send()` may stand before a bare `return`.
  const answer = last && /^return;?$/.test(text.slice(last.start, last.end)) ? block.at(-2) : last;
  if (!answer || !isStraight) return false;
  const written = text.slice(answer.start, answer.end);
  return !MAY_SUCCEED.test(written) && failures.some((failure) => failure.test(written));
}

export class Assertions {
  assertsSuccess = false;
  /** What the code would say if it failed the running test. */
  #failures: readonly RegExp[] = [];
  /** Where the running test has called each mock. */
  readonly #calls = new Map<Slots, (Alternative | undefined)[]>();

  constructor(private readonly effects: EffectLog) {}

  /** With the titles and the text of a test that speaks of no failure. */
  expectFrom(test: string): void {
    const asserted = failuresAssertedAgainstBy(test);
    const isHappyPath = ASSERTS_A_VALUE.test(test) && !HINTS_AT_REFUSAL.test(test);
    this.assertsSuccess = asserted.length > 0;
    this.#failures = isHappyPath ? [...SIGNALS.map(({ failure }) => failure), RETURNS_AN_ERROR] : asserted;
  }

  endTest(): void {
    this.expectFrom("");
    this.#calls.clear();
  }

  rulesOut(block: readonly Statement[], readText: () => string): boolean {
    return this.#failures.length > 0 && answersWith(this.#failures, block, readText());
  }

  noteCall(mock: Value): void {
    if (mock.kind === "instance") append(this.#calls, mock.slots, this.effects.within);
  }

  assertCalled(mock: Value): void {
    const places = mock.kind === "instance" ? this.#calls.get(mock.slots) : undefined;
    if (places && this.effects.doubt === 0) this.effects.confirmOneOf(places);
  }
}
