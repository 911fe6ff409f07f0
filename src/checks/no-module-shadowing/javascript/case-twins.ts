/** Files that are apart on Linux, and one on a file system that ignores case. */
import { posix } from "node:path";
import { remember } from "../../../model/cache.js";
import { stemOf, TYPESCRIPT_FIRST } from "../../../project/javascript/extensions.js";
import { importSitesIn } from "../../../project/javascript/importers.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import type { Problem } from "../problem.js";
import { IMPLIED, importPathOf, isHarmlessPair } from "./twins.js";

/** A file before a folder's index, and then the compiler's order. */
function rankOf(file: string): number {
  const isIndex = importPathOf(file) !== stemOf(file);
  return TYPESCRIPT_FIRST.indexOf(posix.extname(file)) + (isIndex ? TYPESCRIPT_FIRST.length : 0);
}

function filesByFoldedPath(workspace: Workspace): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const file of javascriptLayout(workspace).files)
    remember(groups, importPathOf(file.toLowerCase()), () => []).push(file);
  return groups;
}

/** `Button.ts` re-exports `./button`, which is `Button.ts` again where case is ignored. */
function namesItself(workspace: Workspace, file: string): boolean {
  const own = `./${posix.basename(stemOf(file))}`.toLowerCase();
  return importSitesIn(workspace, file).some(({ specifier }) => specifier.toLowerCase() === own);
}

export function caseTwin(workspace: Workspace, file: string): Problem | undefined {
  const group = workspace.get(filesByFoldedPath).get(importPathOf(file.toLowerCase())) ?? [];
  const same = group.find((other) => other < file && other.toLowerCase() === file.toLowerCase());
  if (same !== undefined) return { messageId: "sameNameButCase", data: { other: same } };

  const path = importPathOf(file);
  const other = group.find(
    (each) =>
      importPathOf(each) !== path &&
      rankOf(each) < rankOf(file) &&
      [each, file].every((one) => IMPLIED.includes(posix.extname(one))) &&
      (namesItself(workspace, each) || !isHarmlessPair(workspace, each, file)),
  );
  if (other === undefined) return undefined;
  return { messageId: "sameImportButCase", data: { specifier: `./${posix.basename(path)}`, other } };
}
