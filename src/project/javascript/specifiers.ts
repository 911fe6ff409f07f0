/** The shapes of module specifiers, and the tables that map them: tsconfig's `paths`, and `exports` and `imports`. */
import { isTable, type Table } from "../config-files.js";

export type LoadKind = "import" | "require";

/** What follows the last `node_modules` of a path. */
export function installedPart(path: string): string | undefined {
  return /(?:^|\/)node_modules(?:\/|$)(?!.*node_modules\/)(.*)/.exec(path)?.[1];
}

export function isInstalled(path: string): boolean {
  return installedPart(path) !== undefined;
}

export function isRelative(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier);
}

/** `@scope/name/a/b` is the package `@scope/name` and the subpath `./a/b`. */
export function splitSpecifier(specifier: string): { name: string; subpath: string } {
  const name = specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
  return { name, subpath: `.${specifier.slice(name.length)}` };
}

/** What the `*` of a pattern stands for in a text. Empty for a pattern that has none and is the text. */
export function matchStar(pattern: string, text: string): string | undefined {
  const at = pattern.indexOf("*");
  if (at < 0) return pattern === text ? "" : undefined;
  const suffix = pattern.slice(at + 1);
  const fits = text.length >= pattern.length - 1 && text.startsWith(pattern.slice(0, at)) && text.endsWith(suffix);
  return fits ? text.slice(at, text.length - suffix.length) : undefined;
}

export function fillStar(pattern: string, star: string): string {
  return pattern.replaceAll("*", () => star);
}

/** An exact key wins, and then the pattern with the longest text before its `*`. */
export function bestMatch(keys: Iterable<string>, text: string): { key: string; star: string } | undefined {
  let best: { key: string; star: string } | undefined;
  for (const key of keys) {
    const star = matchStar(key, text);
    if (star === undefined) continue;
    if (!key.includes("*")) return { key, star };
    const lead = best ? key.indexOf("*") - best.key.indexOf("*") || key.length - best.key.length : 1;
    if (lead > 0) best = { key, star };
  }
  return best;
}

/** The strings in a target, through its arrays and the conditions that apply. `null` blocks what follows it. */
export function targetsIn(target: unknown, applies: (condition: string) => boolean = () => true): (string | null)[] {
  if (typeof target === "string" || target === null) return [target];
  if (Array.isArray(target)) return target.flatMap((each) => targetsIn(each, applies));
  if (!isTable(target)) return [];
  return Object.entries(target).flatMap(([condition, each]) => (applies(condition) ? targetsIn(each, applies) : []));
}

/** `exports` in its long form, with a key for each subpath. */
export function subpathTable(exports: unknown): Table {
  return isTable(exports) && Object.keys(exports).some((key) => key.startsWith(".")) ? exports : { ".": exports };
}

/**
 * Where `exports` or `imports` sends a key: Node's choice first. That is often build output that is not there, and then
 * the targets of the other conditions (`types`, `source`) may still lead to the source.
 */
export function mappedTargets(table: Table, key: string, how: LoadKind, conditions: readonly string[] = []): string[] {
  const match = bestMatch(Object.keys(table), key);
  if (!match) return [];
  const active = new Set([how, "node", "module-sync", "default", ...conditions]);
  const chosen = targetsIn(table[match.key], (condition) => active.has(condition));
  if (chosen[0] === null) return [];
  const targets = new Set([...chosen, ...targetsIn(table[match.key])]);
  return [...targets].flatMap((target) => (target === null ? [] : fillStar(target, match.star)));
}
