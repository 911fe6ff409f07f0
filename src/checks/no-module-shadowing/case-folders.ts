/** Folders that are apart on Linux, and one on a file system that ignores case. */
import { posix } from "node:path";
import { compareText } from "../../loading/cycles.js";
import { pathsBelow } from "../../project/file-search.js";
import { ancestorsOf } from "../../project/paths.js";
import { stored, type Workspace } from "../../project/workspace.js";
import type { Problem } from "./problem.js";

/** Each folder whose name is lost, with the one that Git makes first and then puts the files of both into. */
const mergedFolders = stored("merged folders", (workspace) => {
  const folders = new Set(
    [...new Set(workspace.files().map((file) => posix.dirname(file)))].flatMap((it) => [it, ...ancestorsOf(it)]),
  );
  const first = new Map<string, string>();
  const merged = new Map<string, string>();
  for (const folder of [...folders].sort(compareText)) {
    const key = `${posix.dirname(folder)}/${posix.basename(folder).toLowerCase()}`;
    const other = first.get(key);
    if (other === undefined) first.set(key, folder);
    else merged.set(folder, other);
  }
  return [...merged];
});

/** `victimOf` gives the place of an import of a file that fails once the folder has another name. One file is told. */
export function mergedFolder(
  workspace: Workspace,
  file: string,
  victimOf: (file: string, folder: string) => string | undefined,
  failure: string,
): Problem | undefined {
  const merged = new Map(mergedFolders(workspace));
  const folder = merged.size > 0 ? ancestorsOf(file).find((each) => merged.has(each)) : undefined;
  const place = folder === undefined ? undefined : victimOf(file, folder);
  if (folder === undefined || place === undefined) return undefined;
  if (pathsBelow(workspace, folder).some((each) => each < file && victimOf(each, folder) !== undefined))
    return undefined;
  return { messageId: "sameFolderButCase", data: { folder, other: merged.get(folder) ?? "", place, failure } };
}
