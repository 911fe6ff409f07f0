import type { Expression, Statement } from "../../../model/facts.js";
import { opaque } from "./build.js";

/** An `if`, `elif` or `case`. */
export interface Branch {
  start: number;
  /** What runs before its test. */
  prelude: Statement[];
  test: Expression;
  body: Statement[];
}

/** Longer chains are halved under opaque tests, so that whatever reads facts may recurse. */
const MAX_CHAIN = 150;

/** Nests each branch in the `alternate` of the one before. */
export function chainBranches(branches: Branch[], otherwise: Statement[], end: number): Statement[] {
  if (branches.length > MAX_CHAIN) {
    const middle = Math.floor(branches.length / 2);
    const start = branches[0]?.start ?? end;
    const consequent = chainBranches(branches.slice(0, middle), [], branches[middle]?.start ?? end);
    const alternate = chainBranches(branches.slice(middle), otherwise, end);
    return [{ kind: "if", start, end, test: opaque({ start, end: start }), consequent, alternate }];
  }
  return branches.reduceRight<Statement[]>(
    (alternate, { start, prelude, test, body }) => [
      ...prelude,
      { kind: "if", start, end, test, consequent: body, alternate },
    ],
    otherwise,
  );
}
