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
const LISTS_A_FOLDER =
  /\breaddir(?:Sync)?\(\s*(?:\w+\.)?(?:join|resolve)\(\s*(?:__dirname|import\.meta\.dirname),\s*["']([^"']+)["']\s*\)/g;
const KEEPS_EXPORTS = /\b(const|let|var) [^=\n]+=\s*(require|await import)\((?!\s*["'][^"']*["']\s*\))/;
const BY_EXTENSION = /(\.filter\(\s*\(?\w+\)?\s*=>\s*\w+)?\.endsWith\(["']\.\w+["']\)/g;
const CHOOSES_FILES =
  /\.(filter|find|test|match|includes|indexOf|has|startsWith|endsWith|slice|pop)\(|\bcontinue\b|argv|(file|name)\w*\s*[!=]==?/i;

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

const byFolderName = fileIndex("autoloaded folders", (workspace) => javascriptLayout(workspace).files, foldersLoadedBy);

/** The files of the same package that may load this one along with the rest of a folder. */
export function autoloadersOf(workspace: Workspace, file: string): string[] {
  const { directory } = javascriptLayout(workspace).packageOf(file);
  return ancestorsOf(file)
    .filter((folder) => folder !== directory && isInside(directory, folder))
    .flatMap((folder) => byFolderName.filesWith(workspace, posix.basename(folder)))
    .filter((loader) => loader !== file && isInside(directory, loader));
}

/** It lists this very folder, chooses by nothing but the extension, and keeps what each file exports. */
function takesExportsFrom(workspace: Workspace, loader: string, folder: string): boolean {
  const text = workspace.read(loader) ?? "";
  const listed = [...text.matchAll(LISTS_A_FOLDER)].map(([, path = ""]) => posix.join(folderOf(loader), path, "."));
  return listed.includes(folder) && KEEPS_EXPORTS.test(text) && !CHOOSES_FILES.test(text.replace(BY_EXTENSION, ""));
}

/** Another file loads its whole folder, to call what the files there export. */
export function isLoadedForItsExports(workspace: Workspace, file: string): boolean {
  return autoloadersOf(workspace, file).some((loader) => takesExportsFrom(workspace, loader, folderOf(file)));
}
