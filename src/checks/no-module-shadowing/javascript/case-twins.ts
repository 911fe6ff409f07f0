/** Files that are apart on Linux, and one on a file system that ignores case. */
import { posix } from "node:path";
import { configOf } from "../../../project/javascript/configs.js";
import { isTypeScript, stemOf, TYPESCRIPT_FIRST } from "../../../project/javascript/extensions.js";
import { importSitesIn } from "../../../project/javascript/importers.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { describeLocation } from "../../../project/positions.js";
import type { Workspace } from "../../../project/workspace.js";
import { mergedFolder } from "../case-folders.js";
import type { Problem } from "../problem.js";
import { IMPLIED, importPathOf, isHarmlessPair } from "./twins.js";
import { importsOf } from "./victims.js";
import { fileIndex } from "../../../project/text-search.js";

/** A file before a folder's index, and then the compiler's order. */
function rankOf(file: string): number {
  const isIndex = importPathOf(file) !== stemOf(file);
  return TYPESCRIPT_FIRST.indexOf(posix.extname(file)) + (isIndex ? TYPESCRIPT_FIRST.length : 0);
}

const byFoldedPath = fileIndex(
  "folded import paths",
  (workspace) => javascriptLayout(workspace).files,
  (_, file) => [importPathOf(file.toLowerCase())],
);

/** `Button.ts` re-exports `./button`, which is `Button.ts` again where case is ignored. */
function namesItself(workspace: Workspace, file: string): boolean {
  const own = `./${posix.basename(stemOf(file))}`.toLowerCase();
  return importSitesIn(workspace, file).some(({ specifier }) => specifier.toLowerCase() === own);
}

export function caseTwin(workspace: Workspace, file: string): Problem | undefined {
  const group = byFoldedPath.filesWith(workspace, importPathOf(file.toLowerCase()));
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

/** `counter.svelte.ts` is imported as `./counter.svelte`, which is also `Counter.svelte` where case is ignored. */
export function componentTwin(workspace: Workspace, file: string): Problem | undefined {
  const path = stemOf(file);
  if (!path.endsWith(".svelte")) return undefined;
  const name = posix.basename(path);
  const twin = [...workspace.entries(posix.dirname(file)).keys()].find(
    (each) => each !== name && each.toLowerCase() === name.toLowerCase(),
  );
  if (twin === undefined || !importsOf(workspace, file).some(({ specifier }) => specifier.endsWith(`/${name}`)))
    return undefined;
  return {
    messageId: "sameImportButCase",
    data: { specifier: `./${name}`, other: posix.join(posix.dirname(file), twin) },
  };
}

/** Bundlers and Node take either spelling. The compiler refuses an import that differs from the name on the disk. */
export function caseFolder(workspace: Workspace, file: string): Problem | undefined {
  const isChecked = (each: string) => {
    const config = isTypeScript(each) ? configOf(workspace, each) : undefined;
    return config?.covers(each) === true && config.options.forceConsistentCasingInFileNames !== false;
  };
  const victimOf = (target: string, folder: string) => {
    const site = (isChecked(target) ? importsOf(workspace, target) : []).find(
      (each) => each.specifier.split("/").includes(posix.basename(folder)) && isChecked(each.file),
    );
    return site && describeLocation(workspace, site);
  };
  return mergedFolder(workspace, file, victimOf, "the compiler refuses");
}
