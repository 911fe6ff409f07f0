/** What the routers of Express, Hono and Fastify share. */
import { constant, UNKNOWN, type Value } from "../../model/values.js";
import type { Machine } from "../../model/machine.js";
import { runnerOf } from "./testing/runner.js";

export interface Match {
  /** What a mounted router sees of the path. */
  rest: string;
  params: Record<string, Value>;
}

/** Undefined if the pattern holds more than names and `:parameters`. */
export function match(pattern: string | undefined, path: string, isPrefix: boolean): Match | false | undefined {
  if (pattern === undefined || !/^(\/(:\w+|[\w.~@-]*))*$/.test(pattern)) return undefined;
  const [wanted = [], given = []] = [pattern, path].map((text) => text.split("/").filter(Boolean));
  if (isPrefix ? given.length < wanted.length : given.length !== wanted.length) return false;
  const params: Record<string, Value> = {};
  for (const [position, part] of wanted.entries()) {
    const actual = given[position] ?? "";
    if (part.startsWith(":")) params[part.slice(1)] = actual.includes("%") ? UNKNOWN : constant(actual);
    else if (part.toLowerCase() !== actual.toLowerCase()) return false;
  }
  return { rest: given.slice(wanted.length).join("/"), params };
}

/** A route's own middleware that cannot be followed is a check, which a test that asserts a success has passed. */
export function isPassed(machine: Machine, middleware: Value): boolean {
  const isUnknown = middleware.kind === "unknown" || middleware.kind === "external";
  return isUnknown && runnerOf(machine)?.assertsSuccess() === true;
}
