/** Which compiler config a file is compiled under. */
import { posix } from "node:path";
import { isComponent } from "../../syntax/javascript/components.js";
import { ancestorsOf } from "../paths.js";
import { perKey, perWorkspace, stored, type Workspace } from "../workspace.js";
import { compilerConfig, type CompilerConfig } from "./tsconfig.js";
import { filesMatching } from "../text-search.js";

const DEFAULT_NAMES = ["tsconfig.json", "jsconfig.json"];
const CONFIG_NAME = /(^|\/)[tj]sconfig([.-][^/]+)?\.json$/;

const configNamesIn = stored("compiler configs in a folder", (workspace, folder) =>
  [...workspace.entries(folder).keys()].filter((name) => CONFIG_NAME.test(name)),
);

/** Best first: a folder's default configs, what those reference, and then variants such as `tsconfig.build.json`. */
const configsIn = perKey((workspace, folder: string): CompilerConfig[] => {
  const names = configNamesIn(workspace, folder);
  const files = new Set(DEFAULT_NAMES.filter((name) => names.includes(name)).map((name) => posix.join(folder, name)));
  for (const file of files)
    for (const reference of compilerConfig(workspace, file)?.references ?? []) files.add(reference);
  for (const name of names) files.add(posix.join(folder, name));
  return [...files].flatMap((file) => compilerConfig(workspace, file) ?? []);
});

/** Every config that may bear on a path, best first. */
export function configsAround(workspace: Workspace, path: string): CompilerConfig[] {
  return ancestorsOf(path).flatMap((folder) => configsIn(workspace, folder));
}

/** The one that ts-jest, ts-node and bundlers would take, since they do not look at `include`. */
export function nearestConfig(workspace: Workspace, file: string): CompilerConfig | undefined {
  for (const folder of ancestorsOf(file)) {
    const configs = configsIn(workspace, folder).filter(({ directory }) => directory === folder);
    // A config that only lists references has no options worth having.
    const config = configs.find(({ inputs }) => inputs.length > 0) ?? configs[0];
    if (config) return config;
  }
  return undefined;
}

export const allConfigs = perWorkspace((workspace): CompilerConfig[] => {
  const files = filesMatching(workspace, CONFIG_NAME);
  return [...new Set(files.flatMap((file) => configsIn(workspace, posix.dirname(file))))];
});

/** The config that covers a file. Failing that the nearest, since a file that is left out still gets imported or run. */
export const configOf = perKey((workspace, file: string): CompilerConfig | undefined => {
  const nearest = nearestConfig(workspace, file);
  for (const folder of ancestorsOf(file)) {
    // A variant further out is a base for others, or serves another tool.
    const isNearest = folder === nearest?.directory;
    const covering = configsIn(workspace, folder).find(
      (config) =>
        (isNearest || config.directory !== folder || DEFAULT_NAMES.includes(posix.basename(config.file))) &&
        config.covers(file),
    );
    if (covering) return covering;
  }
  return isComponent(file) || nearest?.accepts(file) ? nearest : undefined;
});
