import { posix } from "node:path";
import { stemOf } from "../../../project/javascript/extensions.js";
import type { ImportSite } from "../../../project/javascript/importers.js";
import { fillStar, matchStar } from "../../../project/javascript/specifiers.js";

/** The path of a file that is there to replace a package. */
export const STAND_IN =
  /mock|stub|shim|fake|polyfill|compat|override|patch|vendor|(^|\/)_*(tests?|specs?|\.storybook)_*\//i;

/** A way in which a tool finds project files by a bare specifier, before it looks in `node_modules`. */
export interface SearchPath {
  specifier: string;
  /** The alias spells out the package's name, or the folder is one of mocks, so the author meant to replace it. */
  isNamed: boolean;
  /** Other code may be what uses the package, so an import has to show that it wants that and not the file. */
  isForOneBundle?: boolean;
  /** If this import, which has that specifier, does get the file: the setting that makes it so, for messages. */
  settingFor(site: Pick<ImportSite, "file" | "how">): string | undefined;
}

/** The specifiers that reach a file when those that match `key` are looked for at `target`. */
export function specifiersThrough(key: string, target: string, file: string): string[] {
  const stem = stemOf(file);
  const paths = new Set([stem, ...(posix.basename(stem) === "index" ? [posix.dirname(stem)] : []), `${stem}.js`, file]);
  return [...paths].flatMap((path) => {
    const star = matchStar(target, path);
    return star === undefined || star === "." ? [] : fillStar(key, star);
  });
}
