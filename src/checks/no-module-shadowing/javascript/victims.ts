/** Who asks for one of two files that answer to the same import, and may get the other. */
import { posix } from "node:path";
import { stemOf } from "../../../project/javascript/extensions.js";
import {
  fileLoadedBy,
  importSitesIn,
  javascriptImportersOf,
  type ImportSite,
} from "../../../project/javascript/importers.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { textMatches } from "../../../project/text-search.js";
import { isInside } from "../../../project/paths.js";
import type { Workspace } from "../../../project/workspace.js";
import { entryLoaders } from "../../../loading/javascript/entries.js";
import { asksForMissingName } from "./syntax.js";

/** A build that makes a subpath of each file, and leaves `/index` out of it. */
const DERIVES_EXPORTS = /^(?=[^]*package\.json)(?=[^]*\.exports\b)[^]*\.replace\([^\n]*\/index/;

export function importsOf(workspace: Workspace, file: string): ImportSite[] {
  return javascriptImportersOf(workspace, file).flatMap((importer) =>
    importSitesIn(workspace, importer).filter((site) => fileLoadedBy(workspace, site) === file),
  );
}

/** The specifier has the file's own extension, which leaves no choice. */
export function spellsOut({ specifier }: ImportSite, file: string): boolean {
  return specifier.endsWith(posix.extname(file));
}

/** A command, a manifest or a shebang says that it is loaded. */
export function isEntry(workspace: Workspace, file: string): boolean {
  return entryLoaders(workspace, file).some(({ evidence }) => evidence !== "assumed");
}

function sharesSubpath(workspace: Workspace, file: string): boolean {
  const layout = javascriptLayout(workspace);
  const { directory } = layout.packageOf(file);
  return layout.files.some(
    (other) =>
      isInside(directory, other) && isEntry(workspace, other) && textMatches(workspace, other, DERIVES_EXPORTS),
  );
}

/** Some import gets `winner`, and may well mean `loser`. One that is loaded by a path of its own is not hidden. */
export function isMistakenFor(workspace: Workspace, winner: string, loser: string): boolean {
  const isIndex = stemOf(loser) !== stemOf(winner);
  // `./x.js` may stand for `x.ts` or `x.tsx`, but never for a folder.
  const open = importsOf(workspace, winner).filter(
    (site) => !spellsOut(site, winner) && !(isIndex && /\.[cm]?jsx?$/.test(site.specifier)),
  );
  if (open.some((site) => asksForMissingName(workspace, site, winner) && !asksForMissingName(workspace, site, loser)))
    return true;
  const isLoaded = importsOf(workspace, loser).length > 0 || isEntry(workspace, loser);
  return (open.length > 0 && !isLoaded) || (isIndex && sharesSubpath(workspace, loser));
}
