/** A test that asserts a successful response shows that its requests pass every check that would refuse them. */
import type { Expression, Statement } from "../../../model/facts.js";
import { fieldOf, setField, type Machine } from "../../../model/machine.js";
import { sharedInstance, TRUE } from "../../../model/values.js";
import { dottedName } from "../../../model/walk.js";

const STATE = sharedInstance("%Requests");
const SPEAKS_OF_SUCCESS =
  /\bstatus\w*\b.*(\b20\d\b|HTTP_20\d|\b(OK|CREATED|NO_CONTENT)\b)|\b(raise_for_status|is_success)\b/;
const SPEAKS_OF_REFUSAL =
  /\bstatus\w*\b.*(\b[345]\d\d\b|HTTP_[345]|!=|\bnot in\b|HTTPStatus\.(?!OK|CREATED|NO_CONTENT))|\b(raises|assertRaises\w*|assertNot(Equal|In))\(/;

/** Only then are requests followed. */
export function expectSuccessIfAsserted(machine: Machine, testSource: string): void {
  if (SPEAKS_OF_SUCCESS.test(testSource) && !SPEAKS_OF_REFUSAL.test(testSource))
    setField(machine, STATE, "succeed", TRUE);
}

export function handleIfSuccessful(machine: Machine, handle: () => void): void {
  if (!fieldOf(machine, STATE, "succeed")) return;
  setField(machine, STATE, "isHandling", TRUE);
  machine.attempt("unraised", handle);
  setField(machine, STATE, "isHandling", undefined);
}

function isErrorStatus(status: Expression | undefined): boolean {
  if (status?.kind === "constant") return typeof status.value === "number" && status.value >= 400;
  return status !== undefined && /\bHTTP_[45]\d\d/.test(dottedName(status) ?? "");
}

/** `return body, 400` or `return JSONResponse(…, status_code=400)`. */
export function answersWithError(statement: Statement | undefined): boolean {
  const answer = statement?.kind === "return" ? statement.value : undefined;
  if (answer?.kind === "sequence") return answer.type === "tuple" && isErrorStatus(answer.items[1]);
  const status =
    answer?.kind === "call" ? answer.args.find(({ name }) => /^status(_code)?$/.test(name ?? "")) : undefined;
  return isErrorStatus(status?.value);
}

export function refusesSuccessfulRequest(machine: Machine, block: readonly Statement[]): boolean {
  return answersWithError(block.at(-1)) && fieldOf(machine, STATE, "isHandling") === TRUE;
}
