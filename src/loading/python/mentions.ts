/** What the project's text says about a module, outside what can be resolved. Asked only before a report. */
import { posix } from "node:path";
import { fileIndex, type FileIndex } from "../../project/text-search.js";
import { stored, type Workspace } from "../../project/workspace.js";

const NAMES_MODULES = /(\.(py|md|rst|txt|toml|cfg|ini|ya?ml|sh|env|service|conf)|(^|\/)(\w*file|\.\w*env))$/i;
const BUILD_FILE =
  /(^|\/)(pyproject\.toml|setup\.(py|cfg)|\w*build\w*\.py|Cargo\.toml|meson\.build|CMakeLists\.txt|Makefile|[Jj]ustfile|BUILD(\.bazel)?)$/;
const DEPLOYMENT_FILE = /\.(ya?ml|sh)$|(^|\/)(Dockerfile|Containerfile|Makefile)[^/]*$/;

function wordsIn(name: string, files: RegExp, word: RegExp): FileIndex {
  return fileIndex(
    name,
    (workspace) => workspace.files().filter((file) => files.test(file)),
    (workspace, file) => [...(workspace.read(file)?.matchAll(word) ?? [])].map((match) => match.slice(1).join(".")),
  );
}

const dottedPairs = wordsIn("dotted pairs", NAMES_MODULES, /\b(\w+)(?:\.| import \(?\s*)(?=(\w+))/g);
const builtNames = wordsIn("built names", BUILD_FILE, /\b(\w+)[./](?=(\w+))/g);
const assignedAttributes = wordsIn("assigned attributes", /\.py$/, /\.(\w+) *=(?!=)/g);
const patchedObjects = wordsIn("patched objects", /\.py$/, /\bsetattr\(\s*(?:\w+\.)*(\w+)\s*,/g);
/** The first path of a container's volume, or of a command that copies or links one module. */
const relocatedPaths = wordsIn(
  "relocated paths",
  DEPLOYMENT_FILE,
  /(?:\b(?:COPY|ADD|cp|mv|ln) +(?:-\S+ +)*["']?(?=\S+\.py["']? )|(?:- +|-v +|--volume[= ])["']?(?=\S+\.py:\/))(\S+?)\.py\b/g,
);

/** Something says `owner.name`, or `from owner import name`. */
export function isWrittenAs(workspace: Workspace, owner: string, name: string): boolean {
  return dottedPairs.filesWith(workspace, `${owner}.${name}`).length > 0;
}

const hasNamedModule = stored("has a named module", (workspace, folder): boolean => {
  return [...workspace.entries(folder).keys()].some(
    (entry) =>
      (entry.endsWith(".py") || workspace.isDirectory(posix.join(folder, entry))) &&
      isWrittenAs(workspace, posix.basename(folder), entry.replace(/\.py$/, "")),
  );
});

/** Something names one of a folder's modules through the folder, which is then a package. */
export function isNamedAsPackage(workspace: Workspace, folder: string): boolean {
  return hasNamedModule(workspace, folder);
}

/** A build file names the module, as an extension or as a file to write. */
export function isNamedInBuild(workspace: Workspace, folder: string, name: string): boolean {
  const spellings = [`${posix.basename(folder)}.${name}`, `${name}.py`];
  return spellings.some((spelling) => builtNames.filesWith(workspace, spelling).length > 0);
}

/** The file is mounted or copied somewhere else, where it has other neighbours. */
export function isRelocated(workspace: Workspace, file: string): boolean {
  return [...relocatedPaths.all(workspace)].some(([written, sources]) => {
    const path = `${written.replace(/^\$[^/]*\//, "")}.py`;
    return [".", ...sources.map((source) => posix.dirname(source))].some((base) => posix.join(base, path) === file);
  });
}

/** Other code may give a module this attribute. */
export function mayBeSetFromOutside(workspace: Workspace, moduleName: string, name: string): boolean {
  const owner = moduleName.split(".").at(-1) ?? "";
  return assignedAttributes.filesWith(workspace, name).length + patchedObjects.filesWith(workspace, owner).length > 0;
}
