/** The evaluator's limits. Past any of them a value is unknown, so the result is silence. */
export const BUDGET = {
  /** Statements run for one module-level or class-level statement, or for one test. */
  stepsPerStatement: 30_000,
  stepsPerModule: 600_000,
  /** Statements that a run spends on undecided calls and passes that are given nothing new. See `repeats.ts`. */
  stepsForRepeats: 500,
  /** Items of a known collection that a loop runs for, one by one. */
  loopItems: 200,
  /** A deeper call still runs for its effects, but later, on an empty stack. */
  callDepth: 40,
  /** Times that one function may be on the stack with the same receiver, and with any. */
  recursionOnSameReceiver: 2,
  recursionOnAnyReceiver: 6,
  /** Undecided branches inside each other. */
  branchDepth: 100,
  /** Looks into a collection. Walking through lists that each hold the next twice takes no steps, and never ends. */
  looksPerRun: 1_000_000,
  textLength: 1_000_000,
  /** Up to this length, a string or a collection costs no steps. Past it, so many characters or items cost one. */
  freeLength: 1000,
  charactersPerStep: 200,
  itemsPerStep: 20,
} as const;
