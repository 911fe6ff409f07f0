/** The route tables and test clients that Flask and FastAPI have in common. */
import { itemsOf, listOf } from "../../../model/collections.js";
import { byName, type Behaviour, type Behaviours } from "../../../model/library.js";
import { argument, fieldOf, type Call, type Machine } from "../../../model/machine.js";
import { constant, external, functionBehind, optionsOf, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { native } from "../../../model/wrappers.js";
import { HTTP_METHODS } from "../../http.js";
import { register, registered } from "../registrations.js";
import { handleIfSuccessful } from "./outcomes.js";

const ENTRY = external("builtins.object");
const MAX_NESTING = 8;
/** The modules that may add to an application or a router that another has made. */
const REGISTERS =
  /^\s*@[\w.]+\.(route|get|post|put|patch|delete|before_\w*request|middleware)\b|\.(add_url_rule|add_api_route|add_middleware|include_router|register_blueprint)\(/m;
const PARAMETER = /(\{\w+(?::\w+)?\}|<[^>]+>)/;

export interface Match {
  handler: Value;
  /** The application, then each mount and its router, then the route. */
  owners: Value[];
  pattern: string;
}

/** A prefix that a deployment may change still has the one value that tests are written for. */
export function pathText(value: Value | undefined): string | undefined {
  if (!value) return "";
  const [only, ...others] = optionsOf(value).flatMap((option) => stringOf(option) ?? []);
  return others.length === 0 ? only : undefined;
}

export function labelOf(handler: Value): string {
  const definition = functionBehind(handler);
  return definition ? `${definition.file}:${definition.facts.start}` : "";
}

/** Adds a route, which has `handler` and `methods`, or a mount, which has `router`. */
export function addEntry(
  machine: Machine,
  router: Value,
  path: string | undefined,
  fields: Record<string, Value>,
): void {
  if (path === undefined) return;
  const entry = machine.newInstance(ENTRY, { ...fields, path: constant(path) });
  register(machine, router, "route", `${path} ${labelOf(fields.handler ?? UNKNOWN)}`, entry);
}

/** The methods that the call lists, unless its own name gives one. */
export function methodsOf({ machine, keywords }: Call, method?: string): Value {
  return (method ? undefined : keywords?.get("methods")) ?? listOf(machine, [constant(method ?? "get")]);
}

/** `@router.get(…)` and its kin, which leave the function as it is. */
export function routeDecorators(
  general: string,
  add: (call: Call, handler: Value, method?: string) => void,
): Behaviours {
  const decorator = (method?: string): Behaviour => ({
    run: (call) => native("route", ({ machine, first }) => (add({ ...call, machine }, first, method), first)),
  });
  return { ...byName(HTTP_METHODS, decorator), [general]: decorator() };
}

function fits(pattern: string, path: string): boolean {
  const pieces = pattern.split(PARAMETER).map((piece, position) => {
    if (position % 2 === 0) return piece.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
    return /\bpath:|:path\b/.test(piece) ? ".+" : /\bint:|:int\b/.test(piece) ? "\\d+" : "[^/]+";
  });
  return new RegExp(`^${pieces.join("")}$`).test(path);
}

export const parametersIn = (pattern: string): number => pattern.split(PARAMETER).length >> 1;

/** In the order in which they were added. */
export function matchesFor(machine: Machine, app: Value, method: string, path: string): Match[] {
  const search = (router: Value, outer: Value[], prefix: string): Match[] =>
    registered(machine, router, "route").flatMap((entry) => {
      const pattern = `${prefix}${stringOf(fieldOf(machine, entry, "path")) ?? ""}`.replaceAll("//", "/");
      const owners = [...outer, router, entry];
      const inner = fieldOf(machine, entry, "router");
      if (inner) return owners.length < 2 * MAX_NESTING ? search(inner, owners, pattern) : [];
      const methods = itemsOf(machine, fieldOf(machine, entry, "methods")).map((it) => stringOf(it)?.toLowerCase());
      const handler = fieldOf(machine, entry, "handler") ?? UNKNOWN;
      return methods.includes(method) && fits(pattern, path) ? { handler, owners, pattern } : [];
    });
  return search(app, [], "");
}

/** A decorator that is not followed has let the request through, as the response shows. */
export function pastDecorators(handler: Value): Value {
  const isOpaque = handler.kind === "native" && handler.name === "decorated";
  return isOpaque && handler.wrapped ? pastDecorators(handler.wrapped) : handler;
}

export type Dispatch = (machine: Machine, app: Value, method: string, path: string) => void;

/** A request by a client that holds its application as `app`. */
export function send(call: Call, method: string, dispatch: Dispatch): Value {
  const { machine } = call;
  const path = stringOf(argument(call, 1, "url") ?? call.keywords?.get("path"))?.replace(/[?#].*/s, "");
  const app = fieldOf(machine, call.first, "app");
  machine.unknownCall({ positional: [] });
  if (path !== undefined && app?.kind === "instance") {
    handleIfSuccessful(machine, () => {
      machine.environment.gatherRegistrations?.(REGISTERS);
      dispatch(machine, app, method, path);
    });
  }
  return UNKNOWN;
}
