/** How a bundler or a framework says where bare specifiers lead. */
import { locate, ROOT } from "../../commands/command.js";
import type { Workspace } from "../../workspace.js";
import type { NpmPackage } from "../packages.js";
import { isPlain } from "../static-values.js";

export interface Alias {
  /** A text stands for itself and, unless it is exact, for the paths below it. */
  find: string | RegExp;
  isExact: boolean;
  /** It starts with `ROOT`. An alias for a package, or for what is not known, has none. */
  replacement: string | undefined;
}

export interface SearchPath {
  folder: string;
  /** A module here wins over an installed package of its name. */
  isBeforePackages: boolean;
}

export interface Lookups {
  /** The first that fits is used. */
  aliases: Alias[];
  searchPaths: SearchPath[];
}

export interface BundlerConfig {
  readonly workspace: Workspace;
  readonly owner: NpmPackage;
  /** `package.json` stands in for a tool that needs no config. */
  readonly file: string;
  /** See `settingsIn`. */
  settings(first: string, ...rest: string[]): unknown[];
}

export interface Bundler {
  name: string;
  /** Its configs, by their paths from the package's folder. */
  configs?: RegExp;
  /** The dependencies with which it has aliases even without a config. */
  packages?: readonly string[];
  lookups(config: BundlerConfig): Partial<Lookups>;
}

/** The pairs of a table of aliases. */
export function pairsIn(tables: readonly unknown[]): [string, unknown][] {
  return tables.filter(isPlain).flatMap((table) => Object.entries(table));
}

/** `base` is the folder that the tool takes a relative path from, if it takes one. */
export function aliasTo(find: string | RegExp, written: unknown, base?: string): Alias {
  const text = typeof written === "string" ? written : undefined;
  const path = base !== undefined || text?.startsWith(ROOT) ? locate(base ?? ".", text) : undefined;
  const slash = text?.endsWith("/") ? "/" : "";
  return { find, isExact: false, replacement: path === undefined ? undefined : `${ROOT}/${path}${slash}` };
}

/** What the specifier becomes. Null if an alias fits but leads out of the project. */
export function applyAliases(aliases: readonly Alias[], specifier: string): string | null | undefined {
  for (const { find, isExact, replacement } of aliases) {
    const fits =
      typeof find === "string"
        ? specifier === find || (!isExact && specifier.startsWith(find.endsWith("/") ? find : `${find}/`))
        : find.test(specifier);
    if (!fits) continue;
    if (replacement === undefined) return null;
    const written =
      typeof find === "string"
        ? `${replacement}/${specifier.slice(find.length)}`
        : specifier.replace(find, replacement);
    return locate(".", written) ?? null;
  }
  return undefined;
}
