/** What the project's text says about a module, outside what can be resolved. Asked only before a report. */
import { posix } from "node:path";
import { remember } from "../../model/cache.js";
import type { Workspace } from "../../project/workspace.js";

const NAMES_MODULES = /(\.(py|md|rst|txt|toml|cfg|ini|ya?ml|sh|env|service|conf)|(^|\/)(\w*file|\.\w*env))$/i;
const BUILD_FILE =
  /(^|\/)(pyproject\.toml|setup\.(py|cfg)|\w*build\w*\.py|Cargo\.toml|meson\.build|CMakeLists\.txt|Makefile|[Jj]ustfile|BUILD(\.bazel)?)$/;

function wordsIn(workspace: Workspace, files: RegExp, word: RegExp): Set<string> {
  const words = new Set<string>();
  for (const file of workspace.files().filter((each) => files.test(each))) {
    for (const match of workspace.read(file)?.matchAll(word) ?? []) words.add(match.slice(1).join("."));
  }
  return words;
}

const dottedPairs = (workspace: Workspace) =>
  wordsIn(workspace, NAMES_MODULES, /\b(\w+)(?:\.| import \(?\s*)(?=(\w+))/g);
const builtNames = (workspace: Workspace) => wordsIn(workspace, BUILD_FILE, /\b(\w+)[./](?=(\w+))/g);
const assignedAttributes = (workspace: Workspace) => wordsIn(workspace, /\.py$/, /\.(\w+) *=(?!=)/g);
const patchedObjects = (workspace: Workspace) => wordsIn(workspace, /\.py$/, /\bsetattr\(\s*(?:\w+\.)*(\w+)\s*,/g);
const namedFolders = (): Map<string, boolean> => new Map();

/** Something says `owner.name`, or `from owner import name`. */
export function isWrittenAs(workspace: Workspace, owner: string, name: string): boolean {
  return workspace.get(dottedPairs).has(`${owner}.${name}`);
}

/** Something names one of a folder's modules through the folder, which is then a package. */
export function isNamedAsPackage(workspace: Workspace, folder: string): boolean {
  return remember(workspace.get(namedFolders), folder, () =>
    [...workspace.entries(folder).keys()].some(
      (entry) =>
        (entry.endsWith(".py") || workspace.isDirectory(posix.join(folder, entry))) &&
        isWrittenAs(workspace, posix.basename(folder), entry.replace(/\.py$/, "")),
    ),
  );
}

/** A build file names the module, as an extension or as a file to write. */
export function isNamedInBuild(workspace: Workspace, folder: string, name: string): boolean {
  const names = workspace.get(builtNames);
  return names.has(`${posix.basename(folder)}.${name}`) || names.has(`${name}.py`);
}

/** Other code may give a module this attribute. */
export function mayBeSetFromOutside(workspace: Workspace, moduleName: string, name: string): boolean {
  const owner = moduleName.split(".").at(-1) ?? "";
  return workspace.get(assignedAttributes).has(name) || workspace.get(patchedObjects).has(owner);
}
