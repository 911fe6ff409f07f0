/** Which of a project's databases an operation goes to. */
import { fieldOf, setField, type Machine } from "../../../model/machine.js";
import {
  functionBehind,
  isNone,
  NONE,
  sharedInstance,
  stringOf,
  TRUE,
  UNKNOWN,
  type Value,
} from "../../../model/values.js";
import { importObject } from "../standard-library/importlib.js";
import { DJANGO } from "./names.js";
import { agreedSetting } from "./settings.js";

export const DEFAULT_ALIAS = "default";
/** On a manager or a queryset: the alias that code chose, or `None` to ask the routers. Absent if it is not known. */
export const CHOSEN_ALIAS = "_db";
const ROUTING = sharedInstance("django.db.ConnectionRouter");

export interface Route {
  chosen: Value | undefined;
  model?: Value | undefined;
  writes?: boolean;
}

/** Following routers is costly, so only a run that has called this learns the aliases of its uses. */
export function trackAliases(machine: Machine): void {
  setField(machine, ROUTING, "isTracked", TRUE);
}

function answerOf(machine: Machine, entry: Value, { model = UNKNOWN, writes }: Route): Value {
  const router = entry.kind === "instance" ? entry : machine.call(importObject(machine, entry));
  if (router.kind !== "instance" || machine.hasUnknownAncestor(router)) return UNKNOWN;
  const name = writes ? "db_for_write" : "db_for_read";
  if (!machine.ancestorsOf(router).some((type) => fieldOf(machine, type, name))) return NONE;
  const method = machine.attribute(router, name);
  return functionBehind(method) ? machine.call(method, { positional: [model] }) : UNKNOWN;
}

function askRouters(machine: Machine, route: Route): string | undefined {
  const setting = agreedSetting(machine, "DATABASE_ROUTERS");
  const routers = setting && machine.contentsOf(setting);
  if (setting && !routers?.exact) return undefined;
  let answer: Value = NONE;
  // A router's own queries are not routed in turn.
  setField(machine, ROUTING, "isTracked", undefined);
  const hasAnswered = machine.attempt("followed", () => {
    for (const entry of routers?.items ?? []) if (isNone(answer)) answer = answerOf(machine, entry, route);
  });
  trackAliases(machine);
  return hasAnswered === false ? undefined : isNone(answer) ? DEFAULT_ALIAS : stringOf(answer);
}

function aliasOf(machine: Machine, route: Route): string | undefined {
  const { chosen } = route;
  if (!chosen || !fieldOf(machine, ROUTING, "isTracked")) return undefined;
  if (isNone(chosen)) return askRouters(machine, route);
  const setting = chosen.kind === "external" ? /^django\.conf\.settings\.(\w+)$/.exec(chosen.name)?.[1] : undefined;
  return stringOf(setting === undefined ? chosen : agreedSetting(machine, setting));
}

export function send(machine: Machine, route: Route, kind: "query" | "connection" = "query"): void {
  machine.useDatabase(kind, DJANGO, undefined, aliasOf(machine, route));
}
