/** Code that loads whatever lies in a folder, as a bot does its commands. No import names those files. */
import { posix } from "node:path";
import { javascriptLayout } from "../../project/javascript/layout.js";
import { ancestorsOf, folderOf, isInside } from "../../project/paths.js";
import { fileIndex } from "../../project/text-search.js";
import type { Workspace } from "../../project/workspace.js";

const AUTOLOADER =
  /["'](@fastify\/autoload|fastify-autoload|auto-?load|consign|express-load|(require|import)-(all|dir|directory))["']|\brequire\.context\(|\bimport\.meta\.glob\b/;
const LISTS_FILES = /\b(readdir|glob)(Sync)?\(|["'](fast-glob|globby|tinyglobby)["']/;
const LOADS_BY_VARIABLE = /\b(require|import)\((?!\s*["'][^"']*["']\s*\))/;
const LOADS_BY_PREFIX = /\b(require|import)\(\s*(`[^`]*\$\{|["'][^"']*["']\s*\+)/;
const PATH_IN_QUOTES = /["'`][\w@./*${}-]+["'`]/g;
const OWN_FOLDER = /\(\s*(__dirname|import\.meta\.dirname)\s*[,)]/;

/** The names of the folders that a file may load from. */
function foldersLoadedBy(workspace: Workspace, file: string): string[] {
  const text = workspace.read(file) ?? "";
  const loads =
    AUTOLOADER.test(text) || LOADS_BY_PREFIX.test(text) || (LISTS_FILES.test(text) && LOADS_BY_VARIABLE.test(text));
  if (!loads) return [];
  const written = text.replace(/\b(from\s*|require\()["'][^"']*["'](?!\s*\+)/g, "").match(PATH_IN_QUOTES) ?? [];
  const own = OWN_FOLDER.test(text.replace(/\b(join|resolve)\([^)]*["'`]/g, ""))
    ? [posix.basename(folderOf(file))]
    : [];
  return [...own, ...written.flatMap((path) => path.slice(1, -1).split("/"))];
}

const byFolderName = fileIndex((workspace) => javascriptLayout(workspace).files, foldersLoadedBy);

/** The files of the same package that may load this one along with the rest of a folder. */
export function autoloadersOf(workspace: Workspace, file: string): string[] {
  const { directory } = javascriptLayout(workspace).packageOf(file);
  return ancestorsOf(file)
    .filter((folder) => folder !== directory && isInside(directory, folder))
    .flatMap((folder) => byFolderName.filesWith(workspace, posix.basename(folder)))
    .filter((loader) => loader !== file && isInside(directory, loader));
}
