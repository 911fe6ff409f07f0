/** What each framework takes a file for, going by its path. It has room for one file in each place. */

/** An application's folder. Paths are from there. */
export interface RoutedFolder {
  readonly files: readonly string[];
  readonly major: number | undefined;
  /** That of the framework's configs. */
  readonly configText: string;
  /** Each value that those configs give to a setting. */
  settings(name: string): unknown[];
  read(file: string): string;
}

export interface Place {
  /** As a message names it: "the route /cart". Parameters' names do not set two places apart. */
  name: string;
  /** The framework stops with an error, whatever the two files hold. */
  refuses?: boolean;
  /** Files of one owner share the place in peace, as a page's parts do. */
  owner?: string;
}

export interface FileRouter {
  tool: string;
  dependency: string;
  /** A config or a command shows that a folder holds an application. */
  configs?: RegExp;
  command?: RegExp;
  /** Every file that may have a place matches. */
  paths: RegExp;
  /** Undefined if its settings are not known. */
  placesIn(folder: RoutedFolder): ((file: string) => Place[]) | undefined;
}

export const EXPORTS_DEFAULT = /\bexport\s+default\b|\bexport\s*\{[^}]*\bdefault\b|\bmodule\.exports\s*=/;

/** Without its groups, such as `(shop)`. */
export function urlOf(path: string): string {
  const segments = path.split("/").filter((segment) => !/^(\(.*\))?$/.test(segment));
  return `/${segments.join("/")}`;
}
