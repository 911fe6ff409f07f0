/** How Jest's own resolver differs from the compiler's. */
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { ancestorsOf, isInside } from "../../../project/paths.js";
import type { Workspace } from "../../../project/workspace.js";
import { majorInUse } from "../../../project/javascript/versions.js";
import { settingAt, textsOf } from "../../../runners/javascript/data.js";
import { readRunnerConfig } from "../../../loading/javascript/test-runs/config-values.js";
import { allPlans, plansAround } from "../../../loading/javascript/test-runs/plans.js";
import { specifiersThrough, type SearchPath } from "./search-path.js";

/** A list at the top of a config, as it is written. */
function writtenList(workspace: Workspace, configFile: string, name: string): string[] {
  const keys = posix.basename(configFile) === "package.json" ? ["jest", name] : [name];
  return textsOf(settingAt(readRunnerConfig(workspace, configFile), ...keys)).certain;
}

interface SearchedFolder {
  configFile: string;
  root: string;
  folder: string;
  /** Set for a relative entry, which is looked for in every folder above the importer, as `node_modules` is. */
  name?: string;
  /** It comes first only for importers below the root. */
  winsByNearness: boolean;
}

/** Jest 30 tries each entry everywhere before the next. Earlier ones try every entry in each folder, going up. */
function foldersBeforePackages(workspace: Workspace): SearchedFolder[] {
  return allPlans(workspace).flatMap(({ source, collector }) => {
    const { configFile = source, rootDirectory: root, moduleDirectories: directories = [] } = collector;
    if (directories.length === 0) return [];
    const packagesAt = directories.findIndex((folder) => posix.basename(folder) === "node_modules");
    const written = writtenList(workspace, configFile, "moduleDirectories");
    const goesByFolder =
      (majorInUse(workspace, root, "jest") ?? Infinity) < 30 && written[packagesAt] === "node_modules";
    return directories.flatMap((folder, index) => {
      const entry = written[index];
      const winsByNearness = index > packagesAt;
      if (posix.basename(folder) === "node_modules" || (winsByNearness && !(goesByFolder && entry))) return [];
      const name = entry !== undefined && posix.join(root, entry) === folder ? entry : undefined;
      return { configFile, root, folder, name, winsByNearness };
    });
  });
}

/** Where a file may be found, each with the folder whose files look there. */
function placesOf({ root, folder, name, winsByNearness }: SearchedFolder, file: string): [string, string][] {
  if (name === undefined) return [[folder, root]];
  return ancestorsOf(file)
    .filter((above) => isInside(root, above) && !(winsByNearness && above === root))
    .map((above) => [posix.join(above, name), above]);
}

function isRemapped(workspace: Workspace, configFile: string, importer: string, specifier: string): boolean {
  return plansAround(workspace, importer).some(
    ({ collector }) => collector.configFile === configFile && collector.remap?.(specifier) !== undefined,
  );
}

export function jestSearchPaths(workspace: Workspace, file: string): SearchPath[] {
  return workspace.get(foldersBeforePackages).flatMap((searched) =>
    placesOf(searched, file).flatMap(([folder, scope]) =>
      specifiersThrough("*", posix.join(folder, "*"), file)
        .filter((specifier) => !isBuiltin(specifier))
        .map((specifier): SearchPath => ({
          specifier,
          isNamed: /mocks?_*$|stubs?$/.test(folder),
          settingFor({ file: importer }) {
            const { configFile, root, winsByNearness } = searched;
            if (!isInside(scope, importer) || (winsByNearness && posix.dirname(importer) === root)) return undefined;
            if (isRemapped(workspace, configFile, importer, specifier)) return undefined;
            return `Jest's \`moduleDirectories\` in ${configFile}`;
          },
        })),
    ),
  );
}

/** Only Jest runs the tests here, and it is told to try this file's extension before the other's. */
export function jestPrefers(workspace: Workspace, file: string, other: string): boolean {
  const plans = plansAround(workspace, file);
  return (
    plans.length > 0 &&
    plans.every(({ runner, collector: { configFile } }) => {
      if (runner.name !== "jest" || configFile === undefined) return false;
      const first = writtenList(workspace, configFile, "moduleFileExtensions").find((extension) =>
        [file, other].some((each) => each.endsWith(`.${extension}`)),
      );
      return first !== undefined && file.endsWith(`.${first}`);
    })
  );
}
