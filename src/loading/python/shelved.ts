/** Old code that was put aside under a new name, in place of being deleted. */
import { posix } from "node:path";
import { ancestorsOf, isInside } from "../../project/paths.js";
import { filesImportingWord } from "../../project/python/importers.js";
import { pythonLayout } from "../../project/python/layout.js";
import { fileIndex } from "../../project/text-search.js";
import type { Workspace } from "../../project/workspace.js";
import { looksLikeApp } from "../../libraries/python/django/files.js";
import { initOf } from "../../runners/python/names.js";

const DISUSED = "old|bak|orig|deprecated|obsolete|unused|trash";
/** A product or a feature may be named after these too. */
const STORED = "backups?|archived?";
const SERIAL = String.raw`([ _-]?\(?v?\d[\d_-]*\)?)?`;
const SHELF = new RegExp(`^_*(${DISUSED}|${STORED})${SERIAL}_*$|^_*old[ _-]|[ _.-](${DISUSED}|copy)${SERIAL}$`, "i");
const COPY_ENDING = new RegExp(String.raw`[ _.-]+(${DISUSED}|${STORED}|copy|original)${SERIAL}$| ?\(\d+\)$`, "i");
/** `"archive"` in `INSTALLED_APPS`, or a part of a dotted name in a string. */
const QUOTED_NAME = /["'][\w.]+["':]/g;

const quotedNames = fileIndex(
  "quoted names",
  (workspace) => pythonLayout(workspace).files,
  (workspace, file) => workspace.read(file)?.match(QUOTED_NAME)?.join(" ").match(/\w+/g) ?? [],
);

/** Code in use is imported by its name, or is named in a setting. A renamed copy is not, even by itself. */
function isCalledBy(workspace: Workspace, name: string, isImportable: boolean): boolean {
  return (
    filesImportingWord(workspace, name).length > 0 ||
    (isImportable && quotedNames.filesWith(workspace, name).length > 0)
  );
}

function isShelf(workspace: Workspace, home: string, folder: string): boolean {
  const name = posix.basename(folder);
  if (!SHELF.test(name) && (isInside(folder, home) || !COPY_ENDING.test(name))) return false;
  return !isCalledBy(workspace, name, workspace.isFile(initOf(folder)) || looksLikeApp(workspace, folder));
}

function isCopyOfNeighbour(workspace: Workspace, file: string): boolean {
  const name = posix.basename(file, ".py");
  const plainName = name.replace(COPY_ENDING, "").replace(/^_*old_/i, "");
  const original = posix.join(posix.dirname(file), plainName);
  const hasOriginal = () => workspace.isFile(`${original}.py`) || workspace.isFile(initOf(original));
  return plainName !== name && hasOriginal() && !isCalledBy(workspace, name, true);
}

/** `home` is the project's folder. */
export function isShelved(workspace: Workspace, home: string, file: string): boolean {
  return isCopyOfNeighbour(workspace, file) || ancestorsOf(file).some((folder) => isShelf(workspace, home, folder));
}
