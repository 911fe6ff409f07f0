/** Copies that someone put aside before changing the original. */
import { posix } from "node:path";
import { javascriptLayout } from "../../project/javascript/layout.js";
import { stemOf } from "../../project/javascript/extensions.js";
import { fileIndex } from "../../project/text-search.js";
import type { Workspace } from "../../project/workspace.js";

const MARK = String.raw`[ ._-]+(backup|bak|old|orig(inal)?|copy|broken|deprecated)([ ._(-]*\d+\)?)*`;
const MARK_IN_NAME = new RegExp(String.raw`${MARK}(?=(\.test|\.spec)?$)`, "i");
const FOLDER_OF_COPIES = new RegExp(String.raw`(^|/)([._]+(backups?|old|archived?)_*|old|[^/]+${MARK})/`, "i");

const byName = fileIndex(
  "module stems",
  (workspace) => javascriptLayout(workspace).files,
  (_, file) => [stemOf(posix.basename(file))],
);

/** Its name or its folder's says so, and the original is still there. */
export function isCopy(workspace: Workspace, file: string): boolean {
  const name = stemOf(posix.basename(file));
  if (MARK_IN_NAME.test(name)) {
    const originals = byName.filesWith(workspace, name.replace(MARK_IN_NAME, ""));
    if (originals.some((other) => posix.dirname(other) === posix.dirname(file))) return true;
  }
  return (
    FOLDER_OF_COPIES.test(file) && byName.filesWith(workspace, name).some((other) => !FOLDER_OF_COPIES.test(other))
  );
}
