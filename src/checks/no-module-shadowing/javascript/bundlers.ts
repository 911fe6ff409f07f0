/** The folders that a bundler searches before `node_modules`. */
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { applyAliases } from "../../../project/javascript/bundlers/bundler.js";
import { bundlerLookups } from "../../../project/javascript/bundlers/index.js";
import { isInside } from "../../../project/paths.js";
import type { Workspace } from "../../../project/workspace.js";
import { specifiersThrough, type SearchPath } from "./search-path.js";

export function bundlerSearchPaths(workspace: Workspace, file: string): SearchPath[] {
  return bundlerLookups(workspace, file).flatMap(({ tool, config, aliases, searchPaths }) => {
    const folders = searchPaths.flatMap(({ folder, isBeforePackages }) => (isBeforePackages ? folder : []));
    if (folders.length === 0) return [];
    const text = workspace.read(config) ?? "";
    const triesExtension = file.endsWith(".js") || new RegExp(`["']\\${posix.extname(file)}["']`).test(text);
    // An external is never looked for.
    if (!triesExtension || /\bexternals\b/.test(text)) return [];
    return folders.flatMap((folder) =>
      specifiersThrough("*", posix.join(folder, "*"), file)
        .filter((specifier) => !isBuiltin(specifier) && applyAliases(aliases, specifier) === undefined)
        .map((specifier): SearchPath => ({
          specifier,
          isNamed: false,
          isForOneBundle: true,
          settingFor: (site) => (isInside(folder, site.file) ? `a search path of ${tool} in ${config}` : undefined),
        })),
    );
  });
}
