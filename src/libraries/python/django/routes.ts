/** Walks a URLconf, in both directions. */
import { itemsOf } from "../../../model/collections.js";
import { fieldOf, isA, type Machine } from "../../../model/machine.js";
import { external, optionsOf, stringOf, TRUE, UNKNOWN, type Value } from "../../../model/values.js";
import { currentSetting } from "./utilities.js";

export const URL_PATTERN = "django.urls.URLPattern";
export const INCLUDE = "django.urls.Include";
const MAX_INCLUDE_DEPTH = 12;
const CONVERTERS: Record<string, string | undefined> = { int: "[0-9]+", slug: "[-\\w]+", path: ".+" };
const PATH_PARAMETER = /<(?:(\w+):)?(\w+)>/g;

export function newPattern(
  machine: Machine,
  fields: { route: Value; isRegex: Value; view: Value; name: Value },
): Value {
  return machine.newInstance(external(URL_PATTERN), fields);
}

interface Route {
  /** Undefined if it is not known. */
  text: string | undefined;
  isRegex: boolean;
  view: Value;
  name: string | undefined;
}

/** A prefix that a deployment may change still has the one value that tests are written for. */
function knownText(route: Value): string | undefined {
  const [only, ...others] = optionsOf(route).flatMap((option) => stringOf(option) ?? []);
  return others.length === 0 ? only : undefined;
}

function routesIn(machine: Machine, source: Value): Route[] {
  const patterns = source.kind === "module" ? (machine.ownAttribute(source, "urlpatterns") ?? UNKNOWN) : source;
  const items = new Set(optionsOf(patterns).flatMap((option) => itemsOf(machine, option)));
  return [...items]
    .filter((item) => isA(machine, item, URL_PATTERN))
    .map((item) => ({
      text: knownText(fieldOf(machine, item, "route") ?? UNKNOWN),
      isRegex: fieldOf(machine, item, "isRegex") === TRUE,
      view: fieldOf(machine, item, "view") ?? UNKNOWN,
      name: stringOf(fieldOf(machine, item, "name")),
    }));
}

function includedBy(machine: Machine, { view }: Route): Route[] | undefined {
  return isA(machine, view, INCLUDE) ? routesIn(machine, fieldOf(machine, view, "patterns") ?? UNKNOWN) : undefined;
}

function rootRoutes(machine: Machine): Route[] {
  const name = stringOf(currentSetting(machine, "ROOT_URLCONF"));
  return name ? routesIn(machine, machine.environment.importModule(name)) : [];
}

function patternOf(text: string, isRegex: boolean, isEndpoint: boolean): RegExp | undefined {
  const source = isRegex
    ? text.replaceAll("(?P<", "(?<").replaceAll("\\Z", "$")
    : `^${text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&").replace(PATH_PARAMETER, (_, type: string, name: string) => `(?<${name}>${CONVERTERS[type] ?? "[^/]+"})`)}${isEndpoint ? "$" : ""}`;
  try {
    return new RegExp(source);
  } catch {
    return undefined; // Syntax that only Python has.
  }
}

export interface Match {
  view: Value;
  parameters: string[];
}

function match(machine: Machine, routes: Route[], path: string, depth: number): Match | undefined {
  for (const route of routes) {
    const included = isA(machine, route.view, INCLUDE);
    const found = route.text === undefined ? undefined : patternOf(route.text, route.isRegex, !included)?.exec(path);
    if (!found) continue;
    const rest = path.slice(found.index + found[0].length);
    const inner = included
      ? depth < MAX_INCLUDE_DEPTH && match(machine, includedBy(machine, route) ?? [], rest, depth + 1)
      : { view: route.view, parameters: [] };
    if (inner) return { view: inner.view, parameters: [...Object.keys(found.groups ?? {}), ...inner.parameters] };
  }
  return undefined;
}

export function resolveUrl(machine: Machine, url: string): Match | undefined {
  return match(machine, rootRoutes(machine), url.replace(/[?#].*/s, "").replace(/^\//, ""), 0);
}

/** A path that the route matches, with `1` for each parameter. */
function sampleOf({ text, isRegex }: Route): string | undefined {
  const sample = isRegex
    ? text?.replace(/\([^()]*\)/g, "1").replace(/^\^|\$$|\\(?=[.-])|\?/g, "")
    : text?.replace(PATH_PARAMETER, "1");
  return sample === undefined || /[\\()[\]|*+]/.test(sample) ? undefined : sample;
}

function findPath(machine: Machine, routes: Route[], names: string[], depth: number): string | undefined {
  for (const route of routes) {
    const prefix = sampleOf(route);
    if (prefix === undefined) continue;
    if (!isA(machine, route.view, INCLUDE)) {
      if (names.length === 1 && route.name === names[0]) return prefix;
      continue;
    }
    const patterns = fieldOf(machine, route.view, "patterns") ?? UNKNOWN;
    const appName =
      patterns.kind === "module"
        ? machine.ownAttribute(patterns, "app_name")
        : fieldOf(machine, route.view, "app_name");
    const namespaces = [fieldOf(machine, route.view, "namespace"), appName].flatMap((name) => stringOf(name) ?? []);
    if (depth >= MAX_INCLUDE_DEPTH || (namespaces.length > 0 && !namespaces.includes(names[0] ?? ""))) continue;
    const rest = findPath(
      machine,
      includedBy(machine, route) ?? [],
      names.slice(Math.min(namespaces.length, 1)),
      depth + 1,
    );
    if (rest !== undefined) return prefix + rest;
  }
  return undefined;
}

/** A URL that leads to the named view. Its parameters are placeholders. */
export function reverseUrl(machine: Machine, name: string): string | undefined {
  const path = findPath(machine, rootRoutes(machine), name.split(":"), 0);
  return path === undefined ? undefined : `/${path}`;
}
